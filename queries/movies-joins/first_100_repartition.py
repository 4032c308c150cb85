"""map:    rating or genre row -> (movie, (side, row))
reduce: pair each rating with each genre
"""

from __future__ import annotations

from first_100 import Answer, answer_row, first_genres, keyed_ratings
from joins import repartition_join
from pyspark import RDD
from rdds import Params, Row


def run(tables: dict[str, RDD[Row]], params: Params) -> RDD[Answer]:
    ratings = keyed_ratings(tables["ratings"])
    genres = first_genres(tables["movie_genres"])
    return repartition_join(ratings, genres).map(answer_row)
