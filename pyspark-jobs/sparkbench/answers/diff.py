"""Compares large results with tolerance, on the executors."""

import time
from collections.abc import Callable, Iterable

from pyspark import RDD
from pyspark.sql import SparkSession

from sparkbench.answers.changes import changed_columns, row_changes
from sparkbench.answers.close import Split, close, gap_between, sort_key, tolerant_columns
from sparkbench.answers.shape import ORDER_MARK
from sparkbench.answers.values import Values, canonical
from sparkbench.messages import Diff, Differences, Finished, Tolerance

# More than are shown, so that bench can put each beside the row that it is most like.
SHOWN = 50
# This many rows can be tried against each other on the driver.
MOST_UNPAIRED = 1000


def _surplus(left: RDD[Values], right: RDD[Values]) -> RDD[tuple[Values, int]]:
    """Each row that is not equally often on both sides, with how many more the left has."""

    def counted(rows: RDD[Values], sign: int) -> RDD[tuple[str, tuple[Values, int]]]:
        return rows.map(lambda row: (canonical(row), (row, sign)))

    both = counted(left, 1).union(counted(right, -1))
    totals = both.reduceByKey(lambda a, b: (a[0], a[1] + b[1]), left.getNumPartitions())
    return totals.values().filter(lambda entry: entry[1] != 0)


def _unpaired_in_order(
    surplus: RDD[tuple[Values, int]], key: Callable[[Values], Split], tolerance: Tolerance
) -> tuple[list[tuple[Values, int]], tuple[float, int]]:
    """Sorts both sides, and gives the first rows that differ from the other side's row in the same place."""

    def numbered(sign: int) -> RDD[tuple[int, tuple[Values, int]]]:
        rows = surplus.flatMap(lambda entry: [entry[0]] * (sign * entry[1]))
        in_order = rows.sortBy(key)  # type: ignore[type-var]
        return in_order.zipWithIndex().map(lambda entry: (entry[1], (entry[0], sign)))

    def unpaired(entry: tuple[int, Iterable[tuple[Values, int]]]) -> bool:
        keys = [key(row) for row, _ in entry[1]]
        return len(keys) == 1 or not close(keys[0], keys[1], tolerance)

    def gap(entry: tuple[int, Iterable[tuple[Values, int]]]) -> tuple[float, int]:
        a, b = (row for row, _ in entry[1])
        return gap_between(a, b, tolerance)

    places = numbered(1).union(numbered(-1)).groupByKey(surplus.getNumPartitions())
    first = places.filter(unpaired).takeOrdered(MOST_UNPAIRED, key=lambda entry: entry[0])  # type: ignore[type-var]
    largest = (0.0, 0) if first else places.map(gap).fold((0.0, 0), max)
    return [entry for _, place in first for entry in place], largest


def _differences(left: RDD[Values], right: RDD[Values], tolerance: Tolerance) -> Differences:
    """The first rows of each side that have no partner on the other, as the text of each value."""
    surplus = _surplus(left, right).cache()
    count, tolerant = surplus.map(lambda entry: (abs(entry[1]), tolerant_columns(entry[0], tolerance))).fold(
        (0, frozenset()), lambda a, b: (a[0] + b[0], a[1] | b[1])
    )

    def key(row: Values) -> Split:
        return sort_key(row, tolerant)

    rest, largest = (
        (surplus.collect(), (0.0, 0))
        if count <= MOST_UNPAIRED
        else _unpaired_in_order(surplus, key, tolerance)
    )
    surplus.unpersist()
    only_left = []
    only_right = [(key(row), row) for row, more in rest for _ in range(-more)]
    for wanted, row in [(key(row), row) for row, more in rest for _ in range(more)]:
        partners = (at for at, (found, _) in enumerate(only_right) if close(wanted, found, tolerance))
        if (partner := next(partners, None)) is None:
            only_left.append(row)
        else:
            largest = max(largest, gap_between(row, only_right.pop(partner)[1], tolerance))
    if len(rest) == 2 * MOST_UNPAIRED and not only_left and not only_right:
        raise ValueError("too many rows differ only in their floats to be paired")
    extra, missing = (
        [[canonical(value) for value in row] for row in sorted(rows, key=key)[:SHOWN]]
        for rows in (only_left, [row for _, row in only_right])
    )
    found: Differences = {"extra": extra, "missing": missing}
    if largest[0] > 0:
        found["largest"] = {"size": largest[0], "column": largest[1]}
    return found


def _without_order(rows: RDD[Values], order: str) -> RDD[Values]:
    if order == "whole":
        return rows.map(lambda row: row[1:])
    return rows.filter(lambda row: row[0] != ORDER_MARK) if order == "keys" else rows


def execute(spark: SparkSession, task: Diff, index: int) -> Finished:
    start = time.time()
    left, right = (spark.sparkContext.pickleFile(uri) for uri in task["uris"])
    found = _differences(left, right, task["tolerance"])
    if found["extra"] or found["missing"]:
        left, right = (_without_order(rows, task["order"]) for rows in (left, right))
        if changes := row_changes(left, right, task["key"], task["tolerance"]):
            found["changes"] = changes
        found["columns"] = changes["columns"] if changes else changed_columns(left, right)
    seconds = time.time() - start
    return {
        "type": "finished",
        "step": index,
        "startMs": start * 1000,
        "seconds": seconds,
        "differences": found,
    }
