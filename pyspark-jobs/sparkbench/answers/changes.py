"""Counts how the rows of a large result have changed. src/answer/changes.ts does it for rows at hand."""

import zlib
from collections import Counter
from collections.abc import Iterable, Iterator

from pyspark import RDD

from sparkbench.answers.close import close, sort_key, tolerant_columns
from sparkbench.answers.values import Values, canonical
from sparkbench.messages import RowChanges, Tolerance

# A key is looked for in this many rows, and then tried on them all.
_SAMPLE = 2000
_MOST_KEYS_TRIED = 3
_MOST_KEY_COLUMNS = 4


def _key_text(row: Values, key: list[int]) -> str:
    return canonical([row[at] for at in key])


def _likely_keys(rows: list[Values], tolerance: Tolerance) -> list[list[int]]:
    """A query's keys come first, and a table's may be anywhere."""
    tolerant = {at for row in rows for at in tolerant_columns(row, tolerance)}
    exact = [at for at in range(len(rows[0])) if at not in tolerant]
    leading = [exact[:count] for count in range(1, min(len(exact), _MOST_KEY_COLUMNS) + 1)]
    keys: list[list[int]] = []
    for key in leading[:1] + [[at] for at in exact[1:]] + leading[1:]:
        is_unique = len({_key_text(row, key) for row in rows}) == len(rows)
        if is_unique and len(key) < len(rows[0]) and not any(set(one) <= set(key) for one in keys):
            keys.append(key)
    return keys[:_MOST_KEYS_TRIED]


def _by_key(left: RDD[Values], right: RDD[Values], key: list[int], tolerance: Tolerance) -> RowChanges | None:
    def facts(sides: tuple[Iterable[Values], Iterable[Values]]) -> Iterator[str | int]:
        found, wanted = map(list, sides)
        if len(found) > 1 or len(wanted) > 1:
            yield "repeated"
        elif not found or not wanted:
            yield "added" if found else "removed"
        else:
            split = [[sort_key((value,), frozenset({0})) for value in row] for row in (found[0], wanted[0])]
            columns = [at for at, (a, b) in enumerate(zip(*split, strict=True)) if not close(a, b, tolerance)]
            if columns:
                yield "changed"
                yield from columns

    keyed = [rows.keyBy(lambda row: _key_text(row, key)) for rows in (left, right)]
    counts = Counter(keyed[0].cogroup(keyed[1]).values().flatMap(facts).countByValue())
    if counts["repeated"]:
        return None
    columns = sorted(fact for fact in counts if isinstance(fact, int))
    return {
        "key": key,
        "added": counts["added"],
        "removed": counts["removed"],
        "changed": counts["changed"],
        "columns": columns,
    }


def row_changes(
    left: RDD[Values], right: RDD[Values], declared: list[int], tolerance: Tolerance
) -> RowChanges | None:
    """By the declared key, or else by the one that pairs most rows. None if there is none."""
    first, sample = left.take(1), right.take(_SAMPLE)
    if not first or len(sample) < 2 or len(first[0]) != len(sample[0]):
        return None
    found = []
    for key in [declared] if declared else _likely_keys(sample, tolerance):
        if changes := _by_key(left, right, key, tolerance):
            found.append(changes)
            if min(changes["added"], changes["removed"]) == 0:
                break
    return min(found, key=lambda changes: changes["added"] + changes["removed"], default=None)


def changed_columns(left: RDD[Values], right: RDD[Values]) -> list[int]:
    """Those whose values differ, whichever rows they are in. Floats are rounded, to leave out their noise."""

    def hashed(rows: Iterable[Values]) -> Iterator[Counter[int]]:
        sums: Counter[int] = Counter()
        for row in rows:
            for at, value in enumerate(row):
                floats: list[float] = []
                text = canonical(value, floats) + "".join(f"{one:.6g}" for one in floats)
                sums[at] += zlib.crc32(text.encode())
        yield sums

    a, b = (sum(rows.mapPartitions(hashed).collect(), Counter()) for rows in (left, right))
    return sorted(at for at in a.keys() & b.keys() if a[at] != b[at])
