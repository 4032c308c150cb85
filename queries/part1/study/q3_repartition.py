"""Finds the animations with a repartition join."""

from __future__ import annotations

from typing import Any

from genres import keyed_genre
from joins import repartition_join
from pyspark import RDD
from rdds import Params, Row


def run(tables: dict[str, RDD[Row]], params: Params) -> list[tuple[str | None, int]]:
    earners = (
        tables["movies"]
        .filter(lambda movie: movie[3] == "1995" and int(movie[6] or 0) > 0)
        .map(lambda movie: (movie[0], (int(movie[6]), movie[1])))
    )
    # PySpark's annotations do not know that tuples are ordered.
    ranked: RDD[Any] = repartition_join(earners, keyed_genre(tables["movie_genres"], "Animation")).map(
        lambda match: (-match[1][0][0], int(match[0]), match[1][0][1])
    )
    return [(title or None, -loss) for loss, _, title in ranked.takeOrdered(1)]
