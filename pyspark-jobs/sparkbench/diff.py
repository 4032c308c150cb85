"""Compares large answers with tolerance, on the executors."""

import math
from decimal import Decimal
from operator import add, or_
from typing import Any

from pyspark import RDD
from pyspark.sql import SparkSession

from sparkbench.values import Values, canonical, sorted_entries

SHOWN = 3
# Rows that sorting failed to pair get a second chance on the driver, if they are this few.
MOST_UNPAIRED = 1000

Split = tuple[str, list[Any]]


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


def _float_columns(row: Values) -> frozenset[int]:
    floats: list[list[float]] = [[] for _ in row]
    for value, found in zip(row, floats, strict=True):
        canonical(value, found)
    return frozenset(column for column, found in enumerate(floats) if found)


def sort_key(row: Values, tolerant: frozenset[int]) -> Split:
    numbers: list[Any] = []
    texts = [_split(value, numbers) if at in tolerant else canonical(value) for at, value in enumerate(row)]
    return ",".join(texts), numbers


def close(a: Split, b: Split, tolerance: dict[str, float]) -> bool:
    return a[0] == b[0] and all(
        math.isclose(x, y, rel_tol=tolerance["relative"], abs_tol=tolerance["absolute"])
        if isinstance(x, float) or isinstance(y, float)
        else x == y
        for x, y in zip(a[1], b[1], strict=True)
    )


def _without_shared(left: RDD[Values], right: RDD[Values]) -> tuple[RDD[Values], RDD[Values]]:
    def counted(rows: RDD[Values], sign: int) -> RDD[tuple[str, tuple[Values, int]]]:
        return rows.map(lambda row: (canonical(row), (row, sign)))

    surplus = (
        counted(left, 1).union(counted(right, -1)).reduceByKey(lambda a, b: (a[0], add(a[1], b[1]))).values()
    )
    return surplus.flatMap(lambda e: [e[0]] * e[1]), surplus.flatMap(lambda e: [e[0]] * -e[1])


def differing_rows(left: RDD[Values], right: RDD[Values], tolerance: dict[str, float]) -> list[list[str]]:
    """The first rows of each side that have no partner on the other."""
    left, right = _without_shared(left, right)
    tolerant = left.union(right).map(_float_columns).fold(frozenset(), or_)

    def key(row: Values) -> Split:
        return sort_key(row, tolerant)

    def numbered(rows: RDD[Values]) -> RDD[tuple[int, Values]]:
        in_order = rows.sortBy(key)  # type: ignore[type-var]
        return in_order.zipWithIndex().map(lambda entry: (entry[1], entry[0]))

    def unpaired(entry: tuple[int, tuple[Values | None, Values | None]]) -> bool:
        a, b = entry[1]
        return a is None or b is None or not close(key(a), key(b), tolerance)

    joined = numbered(left).fullOuterJoin(numbered(right)).filter(unpaired)
    first = joined.takeOrdered(MOST_UNPAIRED, key=lambda entry: entry[0])  # type: ignore[type-var]
    pairs = [pair for _, pair in first]
    only_left = []
    only_right = [(key(b), b) for _, b in pairs if b is not None]
    for wanted, a in [(key(a), a) for a, _ in pairs if a is not None]:
        partner = next(
            (at for at, (found, _) in enumerate(only_right) if close(wanted, found, tolerance)), None
        )
        if partner is None:
            only_left.append(a)
        else:
            del only_right[partner]
    if len(pairs) == MOST_UNPAIRED and not only_left and not only_right:
        raise ValueError(
            "too many rows differ only in their floats to be paired: add a key column to the answer"
        )
    return [[canonical(row) for row in rows[:SHOWN]] for rows in (only_left, [b for _, b in only_right])]


def run(spark: SparkSession, task: dict[str, Any]) -> list[list[list[str]]]:
    read = spark.sparkContext.pickleFile
    return [differing_rows(read(left), read(right), task["tolerance"]) for left, right in task["pairs"]]
