"""map:    movie after 1995 with a cost and a revenue -> (year, revenue - cost)
reduce: gather each year's profits, and sort them
"""

from __future__ import annotations

from pyspark import RDD
from rdds import Params, Row


def profit(movie: Row) -> list[tuple[int, int]]:
    _, _, _, release, _, cost, revenue, _ = movie
    if release and cost and revenue and int(release) > 1995 and int(cost) > 0 and int(revenue) > 0:
        return [(int(release), int(revenue) - int(cost))]
    return []


def run(tables: dict[str, RDD[Row]], params: Params) -> list[tuple[int, list[int]]]:
    # Every profit is part of the answer, so there is nothing to combine before the shuffle.
    by_year = tables["movies"].flatMap(profit).groupByKey().mapValues(lambda profits: sorted(profits))
    return sorted(by_year.collect())
