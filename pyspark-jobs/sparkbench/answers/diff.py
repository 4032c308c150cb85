"""Compares large answers with tolerance, on the executors."""

import math
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any, TypedDict

from pyspark import RDD
from pyspark.sql import SparkSession

from sparkbench.answers.values import Values, canonical, sorted_entries

# More than are shown, so that bench can put each beside the row that it is most like.
SHOWN = 50
# This many rows can be tried against each other on the driver.
MOST_UNPAIRED = 1000

Split = tuple[str, list[Any]]

# The gap between two 32-bit floats, as a share of their size.
SINGLE_PRECISION = 2**-23


class Tolerance(TypedDict):
    relative: float
    absolute: float
    # It was stated, and so covers decimals too.
    decimals: bool


def _split(value: Any, numbers: list[Any]) -> str:
    """Moves the finite numbers to `numbers`, and gives the text of what is left."""
    if isinstance(value, int | float | Decimal) and not isinstance(value, bool) and math.isfinite(value):
        numbers.append(value)
        return "#"
    if isinstance(value, dict):
        return "{" + _split(sorted_entries(value), numbers)
    if isinstance(value, list | tuple):
        return "[" + ",".join(_split(item, numbers) for item in value) + "]"
    return canonical(value)


def _is_tolerant(number: Any, tolerance: Tolerance) -> bool:
    if isinstance(number, Decimal):
        return tolerance["decimals"] and "." in format(number, "f")
    return isinstance(number, float)


def _tolerant_columns(row: Values, tolerance: Tolerance) -> frozenset[int]:
    numbers: list[list[Any]] = [[] for _ in row]
    for value, found in zip(row, numbers, strict=True):
        _split(value, found)
    return frozenset(
        at for at, found in enumerate(numbers) if any(_is_tolerant(one, tolerance) for one in found)
    )


def _equal(x: Any, y: Any, tolerance: Tolerance) -> bool:
    if not _is_tolerant(x, tolerance) and not _is_tolerant(y, tolerance):
        return bool(x == y)
    # By name, since each application that saved an answer had its own copy of the class.
    single = "Single" in (type(x).__name__, type(y).__name__)
    relative = max(tolerance["relative"], SINGLE_PRECISION if single else 0)
    if isinstance(x, float) or isinstance(y, float):
        return math.isclose(x, y, rel_tol=relative, abs_tol=tolerance["absolute"])
    return bool(abs(x - y) <= max(tolerance["absolute"], relative * float(max(abs(x), abs(y)))))


def sort_key(row: Values, tolerant: frozenset[int]) -> Split:
    numbers: list[Any] = []
    texts = [_split(value, numbers) if at in tolerant else canonical(value) for at, value in enumerate(row)]
    return ",".join(texts), numbers


def close(a: Split, b: Split, tolerance: Tolerance) -> bool:
    return a[0] == b[0] and all(_equal(x, y, tolerance) for x, y in zip(a[1], b[1], strict=True))


def _surplus(left: RDD[Values], right: RDD[Values]) -> RDD[tuple[Values, int]]:
    """Each row that is not equally often on both sides, with how many more the left has."""

    def counted(rows: RDD[Values], sign: int) -> RDD[tuple[str, tuple[Values, int]]]:
        return rows.map(lambda row: (canonical(row), (row, sign)))

    both = counted(left, 1).union(counted(right, -1))
    totals = both.reduceByKey(lambda a, b: (a[0], a[1] + b[1]), left.getNumPartitions())
    return totals.values().filter(lambda entry: entry[1] != 0)


def _unpaired_in_order(
    surplus: RDD[tuple[Values, int]], key: Callable[[Values], Split], tolerance: Tolerance
) -> list[tuple[Values, int]]:
    """Sorts both sides, and gives the first rows that differ from the other side's row in the same place."""

    def numbered(sign: int) -> RDD[tuple[int, tuple[Values, int]]]:
        rows = surplus.flatMap(lambda entry: [entry[0]] * (sign * entry[1]))
        in_order = rows.sortBy(key)  # type: ignore[type-var]
        return in_order.zipWithIndex().map(lambda entry: (entry[1], (entry[0], sign)))

    def unpaired(entry: tuple[int, Iterable[tuple[Values, int]]]) -> bool:
        keys = [key(row) for row, _ in entry[1]]
        return len(keys) == 1 or not close(keys[0], keys[1], tolerance)

    places = numbered(1).union(numbered(-1)).groupByKey(surplus.getNumPartitions()).filter(unpaired)
    first = places.takeOrdered(MOST_UNPAIRED, key=lambda entry: entry[0])  # type: ignore[type-var]
    return [entry for _, place in first for entry in place]


def differing_rows(left: RDD[Values], right: RDD[Values], tolerance: Tolerance) -> list[list[list[str]]]:
    """The first rows of each side that have no partner on the other, as the text of each value."""
    surplus = _surplus(left, right).cache()
    count, tolerant = surplus.map(lambda entry: (abs(entry[1]), _tolerant_columns(entry[0], tolerance))).fold(
        (0, frozenset()), lambda a, b: (a[0] + b[0], a[1] | b[1])
    )

    def key(row: Values) -> Split:
        return sort_key(row, tolerant)

    rest = surplus.collect() if count <= MOST_UNPAIRED else _unpaired_in_order(surplus, key, tolerance)
    surplus.unpersist()
    only_left = []
    only_right = [(key(row), row) for row, more in rest for _ in range(-more)]
    for wanted, row in [(key(row), row) for row, more in rest for _ in range(more)]:
        partners = (at for at, (found, _) in enumerate(only_right) if close(wanted, found, tolerance))
        if (partner := next(partners, None)) is None:
            only_left.append(row)
        else:
            del only_right[partner]
    if len(rest) == 2 * MOST_UNPAIRED and not only_left and not only_right:
        raise ValueError("too many rows differ only in their floats to be paired")
    sides = (only_left, [row for _, row in only_right])
    return [[[canonical(value) for value in row] for row in sorted(rows, key=key)[:SHOWN]] for rows in sides]


def run(spark: SparkSession, task: dict[str, Any]) -> list[dict[str, Any]]:
    """Compares each answer with the earlier distinct ones, until one is the same."""
    answers: list[RDD[Values]] = [spark.sparkContext.pickleFile(uri) for uri in task["answers"]]
    distinct: list[int] = []
    compared = []
    for at, rows in enumerate(answers):
        for other in distinct:
            extra, missing = differing_rows(rows, answers[other], task["tolerance"])
            compared.append({"pair": [at, other], "rows": [extra, missing]})
            if not extra and not missing:
                break
        else:
            distinct.append(at)
    return compared
