"""Inner joins of keyed RDDs, written by hand. Keys may repeat on both sides, as in RDD.join."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from itertools import product
from typing import Any, TypeVar

from pyspark import RDD

K = TypeVar("K", bound=Hashable)
L = TypeVar("L")
R = TypeVar("R")


def broadcast_join(large: RDD[tuple[K, L]], small: RDD[tuple[K, R]]) -> RDD[tuple[K, tuple[L, R]]]:
    """Sends the small side to every executor as a map, and probes it. Nothing is shuffled."""
    by_key: dict[K, list[R]] = {}
    for key, value in small.collect():
        by_key.setdefault(key, []).append(value)
    shared = large.context.broadcast(by_key)

    def probe(rows: Iterable[tuple[K, L]]) -> Iterator[tuple[K, tuple[L, R]]]:
        matches = shared.value
        for key, left in rows:
            for right in matches.get(key, ()):
                yield key, (left, right)

    return large.mapPartitions(probe)


def repartition_join(left: RDD[tuple[K, L]], right: RDD[tuple[K, R]]) -> RDD[tuple[K, tuple[L, R]]]:
    """Tags both sides, shuffles their union by key, and pairs up each key's rows."""

    def pair_up(tagged: Iterable[tuple[bool, Any]]) -> Iterator[tuple[L, R]]:
        lefts: list[L] = []
        rights: list[R] = []
        for is_left, value in tagged:
            (lefts if is_left else rights).append(value)
        return product(lefts, rights)

    both = left.mapValues(lambda value: (True, value)).union(right.mapValues(lambda value: (False, value)))
    return both.groupByKey().flatMapValues(pair_up)
