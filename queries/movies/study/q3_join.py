"""Joins the movies' means with their genres by RDD.join."""

from __future__ import annotations

from pyspark import RDD
from rdds import Params, Row, add_pairs, genre_pairs


def run(tables: dict[str, RDD[Row]], params: Params) -> list[tuple[str, float, int]]:
    means = (
        tables["ratings"]
        .filter(lambda row: row[1] != "" and row[2] != "")
        .map(lambda row: (int(row[1]), (float(row[2]), 1)))
        .reduceByKey(add_pairs)
        .mapValues(lambda total: total[0] / total[1])
    )
    totals = (
        means.join(genre_pairs(tables["movie_genres"]))
        .values()
        .map(lambda match: (match[1], (match[0], 1)))
        .reduceByKey(add_pairs)
    )
    return [(genre, total / movies, movies) for genre, (total, movies) in sorted(totals.collect())]
