"""Finds the dramas by RDD.join."""

from __future__ import annotations

from pyspark import RDD
from rdds import Params, Row, add_pairs, genre_pairs
from release import year_of


def length(movie: tuple[int, str]) -> list[tuple[int, tuple[float, int]]]:
    year, summary = movie
    # Bytes split at ASCII white space only; text would split at a no-break space too.
    words = len(summary.encode().split())
    return [(year // 5 * 5, (words, 1))] if words else []


def run(tables: dict[str, RDD[Row]], params: Params) -> list[tuple[str, float]]:
    movies = (
        tables["movies"]
        .filter(lambda movie: movie[0] != "" and 2000 <= year_of(movie[3]) <= 2019)
        .map(lambda movie: (int(movie[0]), (year_of(movie[3]), movie[2])))
    )
    dramas = genre_pairs(tables["movie_genres"]).filter(lambda pair: pair[1] == "Drama")
    totals = movies.join(dramas).flatMap(lambda match: length(match[1][0])).reduceByKey(add_pairs).collect()
    return [(f"{first}-{first + 4}", words / count) for first, (words, count) in sorted(totals)]
