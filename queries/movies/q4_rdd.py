"""broadcast: the ids of the dramas
map:       drama from 2000 to 2019 with a summary -> (period, (words, 1))
reduce:    add, then divide
"""

from __future__ import annotations

from pyspark import RDD
from rdds import Params, Row, add_pairs, movies_of_genre
from release import year_of


def run(tables: dict[str, RDD[Row]], params: Params) -> list[tuple[str, float]]:
    movies = tables["movies"]
    dramas = movies.context.broadcast(movies_of_genre(tables["movie_genres"], "Drama"))

    def length(movie: Row) -> list[tuple[int, tuple[float, int]]]:
        if movie[0] not in dramas.value or not 2000 <= (year := year_of(movie[3])) <= 2019:
            return []
        # Bytes split at ASCII white space only; text would split at a no-break space too.
        words = len(movie[2].encode().split())
        return [(year // 5 * 5, (words, 1))] if words else []

    totals = movies.flatMap(length).reduceByKey(add_pairs).collect()
    return [(f"{first}-{first + 4}", words / count) for first, (words, count) in sorted(totals)]
