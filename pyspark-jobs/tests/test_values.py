import datetime
import random
from decimal import Decimal

import pyarrow as pa
import pytest
from pyspark.sql import Row

from sparkbench.answers.arrow import write_arrow
from sparkbench.answers.close import close, gap_between, sort_key
from sparkbench.answers.digest import combine, digest_part
from sparkbench.answers.shape import Shape
from sparkbench.answers.values import plain_row


def part(rows):
    return digest_part(enumerate(map(plain_row, rows)), Shape(False, [], [], []))


def digest(*rows):
    return combine([part(rows)])


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (3, 3.0),
        (Decimal("3.50"), 3.5),
        (Decimal("1E+2"), 100),
        (1e-7, Decimal("0.0000001")),
        (-0.0, 0),
        (float("nan"), Decimal("NaN")),
        (bytearray(b"a"), b"a"),
        (datetime.date(2020, 1, 2), "2020-01-02"),
        (datetime.datetime(2020, 1, 2, 3, 0, 0), "2020-01-02 03:00:00"),
        (Row(x=1, y=[2]), (1, (2,))),
        ({"a": 1, "b": 2}, {"b": 2, "a": 1}),
    ],
)
def test_equal_values_have_one_digest(a, b):
    assert digest((a,))["digest"] == digest((b,))["digest"]


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ((2**53 + 1,), (2**53,)),
        ((Decimal("1." + "0" * 35 + "1"),), (1,)),
        ((3,), ("3",)),
        ((1,), (True,)),
        ((None,), ("None",)),
        (("a,b",), ("a", "b")),
        (([1], 2), ([1, 2],)),
    ],
)
def test_different_rows_have_different_digests(a, b):
    assert digest(a)["digest"] != digest(b)["digest"]


def test_a_digest_ignores_order_and_partitions_but_not_repeats():
    rows = [(n % 7, str(n % 5)) for n in range(100)]
    shuffled = random.Random(1).sample(rows, len(rows))
    assert combine([part(shuffled[:30]), part([]), part(shuffled[30:])]) == digest(*rows)
    assert digest((1,), (1,), (2,))["digest"] != digest((3,), (3,), (2,))["digest"]


def test_sums_of_floats_notice_a_float_in_the_wrong_row():
    right, swapped = digest(("a", 1.5), ("b", 2.5))["floats"], digest(("a", 2.5), ("b", 1.5))["floats"]
    assert right["restDigest"] == swapped["restDigest"]
    assert right["sums"] != pytest.approx(swapped["sums"])


def test_a_set_is_refused_with_the_remedy():
    with pytest.raises(TypeError, match="sorted"):
        plain_row(({1, 2},))


def test_tolerance_is_for_floats_and_if_stated_for_decimals():
    def same(a, b, stated=False):
        tolerance = {"relative": 1e-9, "absolute": 1e-12, "stated": stated}
        return close(sort_key((a,), frozenset({0})), sort_key((b,), frozenset({0})), tolerance)

    assert same([0.1 + 0.2, 3], [0.3, 3.0])
    assert not same([0.3, 10**18 + 1], [0.3, 10**18], stated=True)
    assert [same(Decimal("1.0000000001"), 1, stated) for stated in (False, True)] == [False, True]
    assert [same(1798780906.0, 1798780907.0, stated) for stated in (False, True)] == [False, True]
    assert not same(2**53 + 1, float(2**53))
    assert same(1e17, 1e17 + 32)


def test_the_gap_is_what_the_default_tolerance_hides_beyond_the_last_digits():
    tolerance = {"relative": 1e-9, "absolute": 1e-12, "stated": False}
    assert gap_between((0.1 + 0.2, [1e10 + 0.5]), (0.3, [1e10 + 4.5]), tolerance) == (4, 1)
    assert gap_between((0.1 + 0.2,), (0.3,), tolerance)[0] == 0


def test_arrow_keeps_mixed_and_nested_values(tmp_path):
    rows = [(1, [1, 2.5], None), (2**70, None, None), ("x", [], None), (None, [None], None)]
    write_arrow(tmp_path / "a.arrow", ["a", "b", "c"], rows)
    table = pa.ipc.open_file(tmp_path / "a.arrow").read_all()
    assert [tuple(row.values()) for row in table.to_pylist()] == rows
