import pytest

from sparkbench.isolation.places import is_inside, overlaps
from sparkbench.isolation.statements import targets_of


@pytest.mark.parametrize(
    ("sql", "tables", "paths"),
    [
        ("insert overwrite table `a.b`.c select 1", [["a.b", "c"]], []),
        ("WITH x AS (SELECT 1) INSERT /* new */ INTO t SELECT * FROM x", [["t"]], []),
        ("FROM s INSERT INTO a SELECT 1 INSERT INTO b SELECT 2", [["a"], ["b"]], []),
        ("MERGE INTO t USING s ON a WHEN MATCHED THEN UPDATE SET a = 1", [["t"]], []),
        ("-- why\nDELETE FROM db.t", [["db", "t"]], []),
        ("INSERT OVERWRITE DIRECTORY '/a--b' USING csv SELECT 1", [], ["/a--b"]),
        ("CREATE TABLE IF NOT EXISTS t USING csv OPTIONS ('path' = '/p') AS SELECT 1", [["t"]], ["/p"]),
        ("INSERT INTO IDENTIFIER(:name) VALUES (1)", [[]], []),
    ],
)
def test_a_write_is_found_with_its_targets(sql, tables, paths):
    found = targets_of(sql)
    assert (found.writes_rows, found.tables, found.paths) == (True, tables, paths)


@pytest.mark.parametrize(
    "sql",
    [
        "SELECT 'insert into t' /* merge into t */",
        "SELECT CASE WHEN a THEN update ELSE delete END FROM t",
        "SELECT `insert into t` FROM u",
        "EXPLAIN INSERT INTO t VALUES (1)",
        "CREATE TABLE t USING parquet LOCATION '/data'",
    ],
)
def test_nothing_else_writes_rows(sql):
    assert not targets_of(sql).writes_rows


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
