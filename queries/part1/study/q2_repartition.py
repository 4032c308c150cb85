"""Averages the ratings of every movie, and only then joins them with the title."""

from __future__ import annotations

from joins import repartition_join
from pyspark import RDD
from rdds import Params, Row, add_pairs


def run(tables: dict[str, RDD[Row]], params: Params) -> list[tuple[int, int, float]]:
    title = params["title"]
    titled = (
        tables["movies"]
        .filter(lambda movie: movie[1] == title and "" not in movie[:2])
        .map(lambda movie: (movie[0], title))
    )
    totals = (
        tables["ratings"]
        .filter(lambda rating: rating[2] != "")
        .map(lambda rating: (rating[1], (float(rating[2]), 1)))
        .reduceByKey(add_pairs)
    )
    # A set, since a movie may be listed twice.
    matches = set(repartition_join(totals, titled).collect())
    return sorted((int(movie), count, total / count) for movie, ((total, count), _) in matches)
