from __future__ import annotations

from pyspark import RDD
from rdds import Row


def keyed_genre(movie_genres: RDD[Row], genre: str) -> RDD[tuple[str, str]]:
    return movie_genres.filter(lambda row: row[1] == genre and row[0] != "").map(lambda row: (row[0], genre))
