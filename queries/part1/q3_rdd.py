"""broadcast: the ids of the animations
filter:    animation of 1995 with a revenue
reduce:    keep the highest revenue, then the smallest id
"""

from __future__ import annotations

from typing import Any

from pyspark import RDD
from rdds import Params, Row, movies_of_genre


def richest_first(movie: tuple[int, int, str]) -> Any:
    return -movie[0], movie[1]


def run(tables: dict[str, RDD[Row]], params: Params) -> list[tuple[str | None, int]]:
    movies = tables["movies"]
    animations = movies.context.broadcast(movies_of_genre(tables["movie_genres"], "Animation"))

    def candidate(movie: Row) -> list[tuple[int, int, str]]:
        movie_id, title, _, release, _, _, revenue, _ = movie
        if release == "1995" and movie_id in animations.value and revenue and int(revenue) > 0:
            return [(int(revenue), int(movie_id), title)]
        return []

    best = movies.flatMap(candidate).takeOrdered(1, key=richest_first)
    return [(title or None, revenue) for revenue, _, title in best]
