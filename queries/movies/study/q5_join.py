"""Joins every rating with its genres and its movie by RDD.join."""

from __future__ import annotations

from math import inf

from pyspark import RDD
from rdds import Params, Row, genre_pairs

# A movie as ties are settled: (-popularity, id, title).
Movie = tuple[float, int, str]
# A count, the favourite as (-rating, movie), and the least favourite as (rating, movie).
Activity = tuple[int, tuple[float, Movie], tuple[float, Movie]]
Leaders = list[tuple[int, Activity]]
Answer = tuple[str, int, int, str | None, float, str | None, float]


def keyed_movie(row: Row) -> tuple[int, Movie]:
    return int(row[0]), (-float(row[7]) if row[7] else inf, int(row[0]), row[1])


def activity(match: tuple[tuple[tuple[int, float], str], Movie]) -> tuple[tuple[str, int], Activity]:
    ((user, rating), genre), movie = match
    return (genre, user), (1, (-rating, movie), (rating, movie))


def leaders(a: Leaders, b: Leaders) -> Leaders:
    count_a, count_b = a[0][1][0], b[0][1][0]
    if count_a == count_b:
        return a + b
    return a if count_a > count_b else b


def run(tables: dict[str, RDD[Row]], params: Params) -> list[Answer]:
    ratings = (
        tables["ratings"]
        .filter(lambda row: "" not in row[:3])
        .map(lambda row: (int(row[1]), (int(row[0]), float(row[2]))))
    )
    movies = tables["movies"].filter(lambda row: row[0] != "").map(keyed_movie).reduceByKey(min)
    most_active = (
        ratings.join(genre_pairs(tables["movie_genres"]))
        .join(movies)
        .values()
        .map(activity)
        .reduceByKey(lambda a, b: (a[0] + b[0], min(a[1], b[1]), min(a[2], b[2])))
        .map(lambda one: (one[0][0], [(one[0][1], one[1])]))
        .reduceByKey(leaders)
    )
    return sorted(
        (genre, user, count, best[2] or None, -highest, worst[2] or None, lowest)
        for genre, tied in most_active.collect()
        for user, (count, (highest, best), (lowest, worst)) in tied
    )
