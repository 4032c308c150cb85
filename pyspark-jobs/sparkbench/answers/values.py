"""One form for the values in an answer, whether SQL or an RDD produced them."""

import datetime
import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from pyspark.sql import Row


class Moment(str):
    """A timestamp, as the text by which an RDD receives it."""


class Single(float):
    """A 32-bit float."""


_SIMPLE = frozenset({type(None), bool, int, float, str, bytes, Decimal, Moment, Single})
_READY = _SIMPLE | {bytearray, datetime.date, datetime.datetime, datetime.time, datetime.timedelta}

# A longer sparse vector is kept as its size and entries, since a column of them would fill memory.
_LONGEST_DENSE = 1000

Values = tuple[Any, ...]


def moment(value: datetime.datetime) -> Moment:
    if value.tzinfo:
        value = value.astimezone(datetime.timezone.utc).replace(tzinfo=None)
    text = value.isoformat(" ")
    return Moment(text.rstrip("0") if value.microsecond else text)


def plain(value: Any) -> Any:
    """None, bool, int, float, Decimal, str, bytes, or a list, dict or Row of those."""
    if type(value) in _SIMPLE:
        return value
    if isinstance(value, datetime.datetime):
        return moment(value)
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return str(value)
    if isinstance(value, Row) and hasattr(value, "__fields__"):
        return Row(*value.__fields__)(*map(plain, value))
    if isinstance(value, Mapping):
        return {hashable(plain(key)): plain(item) for key, item in value.items()}
    if isinstance(value, bytearray | memoryview):
        return bytes(value)
    if isinstance(value, set | frozenset):
        raise TypeError("an answer cannot hold a set, which has no order: return sorted(...) instead")
    if type(value).__name__ == "float32":  # NumPy's
        return Single(value)
    if type(value).__name__ == "SparseVector" and value.size > _LONGEST_DENSE:
        return [
            value.size,
            {int(at): float(n) for at, n in zip(value.indices, value.values, strict=True) if n},
        ]
    for method in ("tolist", "toPython", "toArray"):  # NumPy's values, and Spark's variants and vectors
        if hasattr(value, method):
            return plain(getattr(value, method)())
    if hasattr(value, "getBytes"):  # Spark's geometries
        return [value.getSrid(), bytes(value.getBytes())]
    for kind in (int, float, str):
        if isinstance(value, kind):
            return kind(value)
    if isinstance(value, Iterable):
        return [plain(item) for item in value]
    raise TypeError(f"an answer cannot hold a {type(value).__name__}: return numbers, text, dates or lists")


def hashable(key: Any) -> Any:
    if isinstance(key, Row) and hasattr(key, "__fields__"):
        return Row(*key.__fields__)(*map(hashable, key))
    return tuple(map(hashable, key)) if isinstance(key, list | tuple) else key


def plain_row(row: Any) -> Values:
    """A bare value is a row of one column."""
    if not isinstance(row, tuple | list):
        return (plain(row),)
    return tuple(row) if _SIMPLE.issuperset(map(type, row)) else tuple(map(plain, row))


def is_lazy(value: Any) -> bool:
    """Whether reading it may compute something, as with a generator or a `map`."""
    if type(value) in _READY or isinstance(value, str | bytes) or hasattr(value, "tolist"):
        return False
    if isinstance(value, list | tuple):
        return not _READY.issuperset(map(type, value)) and any(map(is_lazy, value))
    if isinstance(value, dict):
        return any(map(is_lazy, value.values()))
    return isinstance(value, Iterable)


def number_text(number: int | float | Decimal) -> str:
    """3, 3.0 and Decimal("3.00") all give "3"."""
    if isinstance(number, int):
        return str(number)
    if not math.isfinite(number):
        return repr(float(number))
    if number == int(number):
        return str(int(number))
    text = str(number)
    return (format(Decimal(text), "f") if "e" in text or "E" in text else text).rstrip("0")


def canonical(value: Any, floats: list[float] | None = None) -> str:
    """Equal for equal values. With `floats`, finite floats are moved there and leave a mark.

    Stored digests are of this text, so it never changes. jvm/Digest.java writes the same.
    """
    if isinstance(value, (str, bytes, bool)) or value is None:
        return ascii(value)
    if floats is not None and isinstance(value, float) and math.isfinite(value):
        floats.append(value)
        return "#"
    if isinstance(value, (int, float, Decimal)):
        return number_text(value)
    if isinstance(value, dict):
        return "{" + ",".join(canonical(entry, floats) for entry in sorted_entries(value)) + "}"
    return "[" + ",".join([canonical(item, floats) for item in value]) + "]"


def sorted_entries(mapping: dict[Any, Any]) -> list[tuple[Any, Any]]:
    return sorted(mapping.items(), key=lambda entry: canonical(entry[0]))
