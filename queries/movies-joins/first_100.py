"""The two sides of the join, keyed by movie, and the row that a match becomes."""

from __future__ import annotations

from typing import Any

from pyspark import RDD
from rdds import Row, genre_pairs, int_or_null

Rating = tuple[str, str, str]
Answer = tuple[int, str, int | None, float | None, int | None]


def keyed_ratings(ratings: RDD[Row]) -> RDD[tuple[str, Rating]]:
    # Few ratings find a match, so their fields stay text until they do.
    return ratings.map(lambda row: (row[1], (row[0], row[2], row[3])))


def first_genres(movie_genres: RDD[Row]) -> RDD[tuple[str, str]]:
    # PySpark's annotations do not know that tuples are ordered.
    pairs: RDD[Any] = genre_pairs(movie_genres)
    first = pairs.takeOrdered(100)
    return movie_genres.context.parallelize([(str(movie), genre) for movie, genre in first], 1)


def answer_row(match: tuple[str, tuple[Rating, str]]) -> Answer:
    movie, ((user, rating, timestamp), genre) = match
    return int(movie), genre, int_or_null(user), float(rating) if rating else None, int_or_null(timestamp)
