import pytest

from sparkbench.isolation.places import is_inside, overlaps


@pytest.mark.parametrize(
    ("target", "table", "expected"),
    [
        ("file:/data/t/new", "file:///data/t", True),
        ("file:/data", "/data/t.csv", True),
        ("file:/data/t2", "/data/t", False),
        ("s3a://b/logs/2024/x", "s3a://b/logs/20*/", True),
        ("s3a://b/logs/out", "s3a://b/logs/20*/", False),
        ("s3a://c/logs", "s3a://b/logs", False),
        ("hdfs://nn:8020/t", "webhdfs://nn:9870/t", True),
    ],
)
def test_a_write_reaches_a_table_from_inside_or_above(target, table, expected):
    assert overlaps(target, table) == expected


def test_a_link_out_of_scratch_is_not_scratch(tmp_path):
    (tmp_path / "scratch").mkdir()
    (tmp_path / "scratch/link").symlink_to(tmp_path)
    assert is_inside(f"file:{tmp_path}/scratch/a", f"{tmp_path}/scratch")
    assert not is_inside(f"file:{tmp_path}/scratch/link/a", f"{tmp_path}/scratch")
