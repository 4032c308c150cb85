"""map:  rating or genre row -> (movie, row)
join: Spark's own RDD.join, which shuffles both sides
"""

from __future__ import annotations

from first_100 import Answer, answer_row, first_genres, keyed_ratings
from pyspark import RDD
from rdds import Params, Row


def run(tables: dict[str, RDD[Row]], params: Params) -> RDD[Answer]:
    ratings = keyed_ratings(tables["ratings"])
    genres = first_genres(tables["movie_genres"])
    return ratings.join(genres).map(answer_row)
