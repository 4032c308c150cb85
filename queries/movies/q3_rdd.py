"""map:    rating -> (movie, (rating, 1))
reduce: add, then divide
join:   with genres -> (genre, (the movie's mean, 1))
reduce: add, then divide
"""

from __future__ import annotations

from joins import broadcast_join
from pyspark import RDD
from rdds import Params, Row, add_pairs, genre_pairs


def run(tables: dict[str, RDD[Row]], params: Params) -> list[tuple[str, float, int]]:
    means = (
        tables["ratings"]
        .filter(lambda row: row[1] != "" and row[2] != "")
        .map(lambda row: (row[1], (float(row[2]), 1)))
        .reduceByKey(add_pairs)
        .map(lambda movie: (int(movie[0]), movie[1][0] / movie[1][1]))
    )
    totals = (
        broadcast_join(means, genre_pairs(tables["movie_genres"]))
        .values()
        .map(lambda match: (match[1], (match[0], 1)))
        .reduceByKey(add_pairs, numPartitions=1)
    )
    return [(genre, total / movies, movies) for genre, (total, movies) in sorted(totals.collect())]
