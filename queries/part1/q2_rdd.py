"""collect: the ids of the movies with this title
map:     rating of one of them -> (movie, (rating, 1))
reduce:  add, then divide
"""

from __future__ import annotations

from pyspark import RDD
from rdds import Params, Row, add_pairs


def run(tables: dict[str, RDD[Row]], params: Params) -> list[tuple[int, int, float]]:
    title = params["title"]
    titled = tables["movies"].filter(lambda movie: movie[1] == title and "" not in movie[:2])
    ids = set(titled.map(lambda movie: movie[0]).collect())
    totals = (
        tables["ratings"]
        .filter(lambda rating: rating[1] in ids and rating[2] != "")
        .map(lambda rating: (int(rating[1]), (float(rating[2]), 1)))
        .reduceByKey(add_pairs, numPartitions=1)
    )
    return sorted((movie, count, total / count) for movie, (total, count) in totals.collect())
