"""Brings every Spark type to Python exactly.

PySpark cannot collect most intervals, dates outside the years 2 to 9999, or a map whose keys are lists,
and it replaces bytes that are not UTF-8. Such a frame is collected as simpler types, and read back here.
Types are Spark's JSON, since PySpark 3.5 has no class for some of them.
"""

import datetime
from collections.abc import Callable
from typing import Any

from pyspark.sql import DataFrame, Row

from sparkbench.answers.values import Moment, Single, Values, hashable, moment, plain, plain_row

Type = str | dict[str, Any]
Field = dict[str, Any]
Reader = Callable[[Any], Any]

_EPOCH = datetime.datetime(1970, 1, 1)
_MICROS_A_DAY = 86_400_000_000
# The calendar repeats every 400 years.
_DAYS_A_CYCLE = 146_097


def _kind(of: Type) -> str:
    if isinstance(of, dict):
        return str(of["type"])
    return "months" if of.startswith(("interval year", "interval month")) else of.split(" collate")[0]


def _inner(of: Type) -> list[Type]:
    if isinstance(of, str):
        return []
    if "fields" in of:
        return [field["type"] for field in of["fields"]]
    return [of[key] for key in ("elementType", "keyType", "valueType") if key in of]


def _holds(of: Type, test: Callable[[Type], bool]) -> bool:
    return test(of) or any(_holds(inner, test) for inner in _inner(of))


def _is_awkward(of: Type) -> bool:
    if _kind(of) == "map":
        return _kind(_inner(of)[0]) in ("array", "struct", "binary")
    return _kind(of) in ("months", "interval")


def needs_simpler_types(fields: list[Field]) -> bool:
    return any(_holds(field["type"], _is_awkward) for field in fields)


def holds_calendar_interval(fields: list[Field]) -> bool:
    return any(_holds(field["type"], lambda of: of == "interval") for field in fields)


def holds_only(fields: list[Field], kinds: tuple[str, ...]) -> bool:
    def is_other(of: Type) -> bool:
        return _kind(of).partition("(")[0] not in (*kinds, "array", "map", "struct")

    return not any(_holds(field["type"], is_other) for field in fields)


def _simpler(sql: str, of: Type, depth: int = 0) -> str:
    kind, inner, item = _kind(of), _inner(of), f"v{depth}"
    if kind == "array":
        return f"transform({sql}, {item} -> {_simpler(item, inner[0], depth + 1)})"
    if kind == "map":
        key, value = (
            _simpler(f"{item}.{part}", inner[at], depth + 1) for at, part in enumerate(("key", "value"))
        )
        return f"transform(map_entries({sql}), {item} -> named_struct('k', {key}, 'v', {value}))"
    if kind == "struct" and isinstance(of, dict) and inner:
        names = [field["name"] for field in of["fields"]]
        if len({name.lower() for name in names}) < len(names):
            return sql  # SQL cannot tell its fields apart
        parts = [
            _simpler(f"{sql}.`{n.replace('`', '``')}`", t, depth) for n, t in zip(names, inner, strict=True)
        ]
        members = ", ".join(f"'f{at}', {part}" for at, part in enumerate(parts))
        return f"IF({sql} IS NULL, NULL, named_struct({members}))"
    return {
        "string": f"CAST({sql} AS BINARY)",
        "timestamp": f"unix_micros({sql})",
        "timestamp_ntz": f"CAST({sql} AS STRING)",
        "date": f"CAST({sql} AS STRING)",
        "months": f"CAST(CAST({sql} AS INTERVAL MONTH) AS INT)",
        "interval": f"CAST({sql} AS STRING)",
    }.get(kind, sql)


def with_simpler_types(frame: DataFrame, fields: list[Field]) -> DataFrame:
    renamed = frame.toDF(*(f"c{at}" for at in range(len(fields))))
    return renamed.selectExpr(*(f"{_simpler(f'c{at}', f['type'])} AS c{at}" for at, f in enumerate(fields)))


def _text(raw: bytes) -> str | bytes:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return bytes(raw)


def _from_micros(micros: int) -> Moment:
    cycles, rest = divmod(micros, _DAYS_A_CYCLE * _MICROS_A_DAY)
    near = _EPOCH + datetime.timedelta(microseconds=rest)
    year = near.year + 400 * cycles
    sign = "-" if year < 0 else "+" if year > 9999 else ""
    return Moment(f"{sign}{abs(year):04}{moment(near)[4:]}")


_READERS: dict[str, Reader] = {
    "string": _text,
    "timestamp": _from_micros,
    "timestamp_ntz": Moment,
    "months": lambda months: f"{months} months",
}


def _reader(of: Type, simpler: bool) -> Reader:
    kind, inner = _kind(of), [_reader(one, simpler) for one in _inner(of)]
    read: Reader = _READERS.get(kind, plain) if simpler else plain
    if kind == "float":
        read = Single
    elif kind == "array":
        read = lambda items: [inner[0](item) for item in items]  # noqa: E731
    elif kind == "map":
        read = lambda entries: {  # noqa: E731
            hashable(inner[0](key)): inner[1](item)
            for key, item in (entries.items() if isinstance(entries, dict) else entries)
        }
    elif kind == "struct" and isinstance(of, dict):
        names = [field["name"] for field in of["fields"]]
        if len({name.lower() for name in names}) < len(names):
            inner = [_reader(one, False) for one in _inner(of)]
        read = lambda row: Row(*names)(*(one(v) for one, v in zip(inner, row, strict=True)))  # noqa: E731
    return lambda value: None if value is None else read(value)


def row_reader(fields: list[Field], simpler: bool) -> Callable[[Any], Values]:
    """Gives plain values for a row of the frame or, with `simpler`, for one of `with_simpler_types`."""
    if not simpler and not any(_holds(field["type"], lambda of: of == "float") for field in fields):
        return plain_row
    readers = [_reader(field["type"], simpler) for field in fields]
    return lambda row: tuple([read(value) for read, value in zip(readers, row, strict=True)])


def has_replaced_bytes(value: Any) -> bool:
    if isinstance(value, str):
        return "\ufffd" in value
    if isinstance(value, dict):
        return has_replaced_bytes(list(value.items()))
    return isinstance(value, (list, tuple)) and any(map(has_replaced_bytes, value))
