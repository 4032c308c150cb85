"""Finds the comedies with a repartition join."""

from __future__ import annotations

from genres import keyed_genre
from joins import repartition_join
from pyspark import RDD
from rdds import Params, Row

Match = tuple[str, tuple[tuple[int, float, str], str]]


def by_year(match: Match) -> tuple[int, tuple[float, int, str]]:
    movie, ((year, popularity, title), _) = match
    return year, (-popularity, int(movie), title)


def run(tables: dict[str, RDD[Row]], params: Params) -> list[tuple[int, str | None, float]]:
    popular = (
        tables["movies"]
        .filter(lambda movie: int(movie[3] or 0) > 1995 and float(movie[7] or 0) > 0)
        .map(lambda movie: (movie[0], (int(movie[3]), float(movie[7]), movie[1])))
    )
    comedies = repartition_join(popular, keyed_genre(tables["movie_genres"], "Comedy"))
    best = comedies.map(by_year).reduceByKey(min).collect()
    return [(year, title or None, -popularity) for year, (popularity, _, title) in sorted(best)]
