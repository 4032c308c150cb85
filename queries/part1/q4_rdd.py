"""broadcast: the ids of the comedies
map:       comedy after 1995 with a popularity -> (year, (-popularity, id, title))
reduce:    keep the smallest
"""

from __future__ import annotations

from pyspark import RDD
from rdds import Params, Row, movies_of_genre


def run(tables: dict[str, RDD[Row]], params: Params) -> list[tuple[int, str | None, float]]:
    movies = tables["movies"]
    comedies = movies.context.broadcast(movies_of_genre(tables["movie_genres"], "Comedy"))

    def candidate(movie: Row) -> list[tuple[int, tuple[float, int, str]]]:
        movie_id, title, _, release, _, _, _, popularity = movie
        if movie_id in comedies.value and int(release or 0) > 1995 and float(popularity or 0) > 0:
            return [(int(release), (-float(popularity), int(movie_id), title))]
        return []

    best = movies.flatMap(candidate).reduceByKey(min).collect()
    return [(year, title or None, -popularity) for year, (popularity, _, title) in sorted(best)]
