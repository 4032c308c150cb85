"""map:    movie with a year and a revenue -> (year, (revenue, 1))
reduce: add, then divide
"""

from __future__ import annotations

from pyspark import RDD
from rdds import Params, Row, add_pairs


def revenue_of(movie: Row) -> list[tuple[int, tuple[float, int]]]:
    year, revenue = int(movie[3] or 0), int(movie[6] or 0)
    return [(year, (revenue, 1))] if year > 0 and revenue > 0 else []


def run(tables: dict[str, RDD[Row]], params: Params) -> list[tuple[int, float]]:
    totals = tables["movies"].flatMap(revenue_of).reduceByKey(add_pairs).collect()
    return [(year, total / count) for year, (total, count) in sorted(totals, reverse=True)]
