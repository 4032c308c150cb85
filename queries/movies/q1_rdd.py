"""map:    movie from 2000 with a cost and a revenue -> (year, (-profit, id, title))
reduce: keep the smallest
"""

from __future__ import annotations

from pyspark import RDD
from rdds import Params, Row
from release import year_of


def candidate(movie: Row) -> list[tuple[int, tuple[float, float, str]]]:
    year = year_of(movie[3])
    if year < 2000:
        return []
    cost, revenue = int(movie[5] or 0), int(movie[6] or 0)
    if cost == 0 or revenue == 0:
        return []
    return [(year, (-((revenue - cost) / cost * 100), float(movie[0] or "inf"), movie[1]))]


def run(tables: dict[str, RDD[Row]], params: Params) -> list[tuple[int, str | None, float]]:
    best = tables["movies"].flatMap(candidate).reduceByKey(min).collect()
    return [(year, title or None, -loss) for year, (loss, _, title) in sorted(best)]
