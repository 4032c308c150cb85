"""broadcast: movie -> its genres among the first 100 rows
map:       rating -> a row for each genre of its movie
"""

from __future__ import annotations

from first_100 import Answer, answer_row, first_genres, keyed_ratings
from joins import broadcast_join
from pyspark import RDD
from rdds import Params, Row


def run(tables: dict[str, RDD[Row]], params: Params) -> RDD[Answer]:
    ratings = keyed_ratings(tables["ratings"])
    genres = first_genres(tables["movie_genres"])
    return broadcast_join(ratings, genres).map(answer_row)
