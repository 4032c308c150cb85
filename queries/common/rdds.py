"""What the RDD variants share. A row is a list of strings, with "" for null."""

from __future__ import annotations

from typing import Any

from pyspark import RDD

Row = list[str]
Params = dict[str, Any]


def add_pairs(a: tuple[float, int], b: tuple[float, int]) -> tuple[float, int]:
    """Adds two (sum, count) pairs, from which a mean follows."""
    return a[0] + b[0], a[1] + b[1]


def movies_of_genre(movie_genres: RDD[Row], genre: str) -> set[str]:
    """The ids of one genre's movies: few enough to broadcast."""
    return set(
        movie_genres.filter(lambda row: row[1] == genre and row[0] != "").map(lambda row: row[0]).collect()
    )


def genre_pairs(movie_genres: RDD[Row]) -> RDD[tuple[int, str]]:
    """Each (movie, genre) once."""
    return movie_genres.filter(all).map(lambda row: (int(row[0]), row[1])).distinct()


def int_or_null(field: str) -> int | None:
    return int(field) if field else None
