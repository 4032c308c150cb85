"""A digest of an answer that does not depend on the order of its rows, so executors can each take a part."""

import hashlib
import sys
from collections.abc import Iterable
from itertools import zip_longest
from typing import TypedDict

from sparkbench.messages import Answer
from sparkbench.values import Values, canonical

_MODULUS = 2**128


class Part(TypedDict):
    rows: int
    exact: int
    rest: int
    sums: list[float]
    magnitudes: list[float]


def _hash(text: str) -> int:
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=16).digest(), "big")


def digest_part(rows: Iterable[Values]) -> Part:
    count = exact = rest = 0
    sums: list[float] = []
    magnitudes: list[float] = []
    for row in rows:
        floats: list[list[float]] = [[] for _ in row]
        texts = [canonical(value, found) for value, found in zip(row, floats, strict=True)]
        rest_hash = _hash(",".join(texts))
        # Weighted by the rest of its row, so that a float that moves to another row shows.
        weight = 1 + rest_hash / _MODULUS
        padding = [0.0] * (len(row) - len(sums))
        sums += padding
        magnitudes += padding
        for column, found in enumerate(floats):
            if found:
                texts[column] = canonical(row[column])
                sums[column] += weight * sum(found)
                magnitudes[column] += weight * sum(map(abs, found))
        count += 1
        rest += rest_hash
        exact += _hash(",".join(texts))
    return {"rows": count, "exact": exact, "rest": rest, "sums": sums, "magnitudes": magnitudes}


def _totals(lists: Iterable[list[float]]) -> list[float]:
    """Kept finite, for JSON."""
    totals = map(sum, zip_longest(*lists, fillvalue=0.0))
    return [total if abs(total) <= sys.float_info.max else sys.float_info.max for total in totals]


def combine(parts: list[Part]) -> Answer:
    return {
        "rows": sum(part["rows"] for part in parts),
        "digest": f"{sum(part['exact'] for part in parts) % _MODULUS:032x}",
        "floats": {
            "restDigest": f"{sum(part['rest'] for part in parts) % _MODULUS:032x}",
            "sums": _totals(part["sums"] for part in parts),
            "magnitudes": _totals(part["magnitudes"] for part in parts),
        },
    }
