"""A digest of an answer that does not depend on the order of its rows, so executors can each take a part."""

import hashlib
import sys
from collections.abc import Callable, Iterable
from itertools import zip_longest
from typing import Any, TypedDict

from sparkbench.answers.shape import Shape
from sparkbench.answers.values import Values, canonical, number_text
from sparkbench.messages import Answer

_MODULUS = 2**128

# What `canonical` gives for the commonest types, without its cost.
_TEXT: dict[type, Callable[[Any], str]] = {int: str, str: ascii, bool: str, type(None): str}


class Part(TypedDict):
    rows: int
    hasValue: bool
    exact: int
    rest: int
    sums: list[float]
    magnitudes: list[float]


def _hash(texts: list[str]) -> int:
    return int.from_bytes(hashlib.blake2b(",".join(texts).encode(), digest_size=16).digest(), "big")


def _add(part: Part, row: Values) -> None:
    texts = []
    with_floats = []
    for column, value in enumerate(row):
        if text_of := _TEXT.get(type(value)):
            texts.append(text_of(value))
            continue
        floats: list[float] = []
        texts.append(canonical(value, floats))
        if floats:
            with_floats.append((column, floats))
    rest = _hash(texts)
    part["rest"] += rest
    sums, magnitudes = part["sums"], part["magnitudes"]
    while len(sums) < len(row):
        sums.append(0.0)
        magnitudes.append(0.0)
    if not with_floats:
        part["exact"] += rest
        return
    # Weighted by the rest of its row, so that a float that moves to another row shows.
    weight = 1 + rest / _MODULUS
    for column, floats in with_floats:
        texts[column] = number_text(floats[0]) if texts[column] == "#" else canonical(row[column])
        sums[column] += weight * sum(floats)
        magnitudes[column] += weight * sum(map(abs, floats))
    part["exact"] += _hash(texts)


def digest_part(rows: Iterable[tuple[int, Values]], shape: Shape) -> Part:
    """`rows` come with their positions."""
    part: Part = {"rows": 0, "hasValue": False, "exact": 0, "rest": 0, "sums": [], "magnitudes": []}
    for position, row in rows:
        part["rows"] += 1
        part["hasValue"] = part["hasValue"] or any(value is not None for value in shape.without_ignored(row))
        for compared in shape.compared(position, row):
            _add(part, compared)
    return part


def _totals(lists: Iterable[list[float]]) -> list[float]:
    """Kept finite, for JSON."""
    totals = map(sum, zip_longest(*lists, fillvalue=0.0))
    return [total if abs(total) <= sys.float_info.max else sys.float_info.max for total in totals]


def combine(parts: list[Part]) -> Answer:
    answer: Answer = {
        "rows": sum(part["rows"] for part in parts),
        "digest": f"{sum(part['exact'] for part in parts) % _MODULUS:032x}",
        "floats": {
            "restDigest": f"{sum(part['rest'] for part in parts) % _MODULUS:032x}",
            "sums": _totals(part["sums"] for part in parts),
            "magnitudes": _totals(part["magnitudes"] for part in parts),
        },
    }
    if answer["rows"] > 0 and not any(part["hasValue"] for part in parts):
        answer["onlyNulls"] = True
    return answer
