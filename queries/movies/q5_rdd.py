"""broadcast: movie -> its genres, for the movies in the movies table
map:       rating -> ((genre, user), 1) for each genre
reduce:    add; then keep each genre's users with the highest count
map:       rating by one of those -> ((genre, user), (rating, movie))
reduce:    keep the highest and the lowest rated movie
"""

from __future__ import annotations

from collections import defaultdict
from math import inf
from operator import add

from pyspark import RDD
from rdds import Params, Row, genre_pairs

# A movie as ties are settled: (-popularity, id, title).
Movie = tuple[float, int, str]
Leaders = tuple[int, list[str]]
# The favourite as (-rating, movie), the least favourite as (rating, movie): the smaller always wins.
Picks = tuple[tuple[float, Movie], tuple[float, Movie]]
Answer = tuple[str, int, int, str | None, float, str | None, float]


def keyed_movie(row: Row) -> tuple[str, Movie]:
    return row[0], (-float(row[7]) if row[7] else inf, int(row[0]), row[1])


def leaders(a: Leaders, b: Leaders) -> Leaders:
    return (a[0], a[1] + b[1]) if a[0] == b[0] else max(a, b)


def run(tables: dict[str, RDD[Row]], params: Params) -> list[Answer]:
    ratings = tables["ratings"].filter(lambda row: row[0] != "" and row[2] != "")
    by_id = tables["movies"].filter(lambda row: row[0] != "").map(keyed_movie).reduceByKeyLocally(min)
    by_movie = defaultdict(list)
    for movie, genre in genre_pairs(tables["movie_genres"]).collect():
        if str(movie) in by_id:
            by_movie[str(movie)].append(genre)
    movies, genres = ratings.context.broadcast(by_id), ratings.context.broadcast(dict(by_movie))

    most_active = (
        ratings.flatMap(lambda row: [((genre, row[0]), 1) for genre in genres.value.get(row[1], ())])
        .reduceByKey(add)
        .map(lambda count: (count[0][0], (count[1], [count[0][1]])))
        .reduceByKeyLocally(leaders)
    )
    counts = {(genre, user): count for genre, (count, tied) in most_active.items() for user in tied}
    users = {user for _, user in counts}

    def picks(row: Row) -> list[tuple[tuple[str, str], Picks]]:
        user, movie, rating, _ = row
        return [
            ((genre, user), ((-float(rating), movies.value[movie]), (float(rating), movies.value[movie])))
            for genre in genres.value.get(movie, ())
            if (genre, user) in counts
        ]

    chosen = (
        ratings.filter(lambda row: row[0] in users)
        .flatMap(picks)
        .reduceByKeyLocally(lambda a, b: (min(a[0], b[0]), min(a[1], b[1])))
    )
    return sorted(
        (genre, int(user), counts[genre, user], best[2] or None, -highest, worst[2] or None, lowest)
        for (genre, user), ((highest, best), (lowest, worst)) in chosen.items()
    )
