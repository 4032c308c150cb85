"""Writes an answer as Arrow. Types come from the values, since an RDD has no schema."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate
from pathlib import Path
from typing import Any

import pyarrow as pa
from pyspark.sql import Row

from sparkbench.answers.values import Moment, Single, Values, sorted_entries

_TYPES = {
    bool: pa.bool_(),
    int: pa.int64(),
    Single: pa.float32(),
    str: pa.string(),
    # Arrow's timestamps cannot hold every year, so this type of text marks them.
    Moment: pa.large_string(),
    bytes: pa.binary(),
}
_MOST_DIGITS = 76


def _kind(value: Any) -> Any:
    """Values of one kind fit one Arrow type."""
    if isinstance(value, int) and not -(2**63) <= value < 2**63:
        value = Decimal(value)
    if isinstance(value, Decimal):
        if not value.is_finite():
            return float
        whole, _, fraction = format(value.copy_abs(), "f").partition(".")
        return (Decimal, len(fraction)) if len(whole) + len(fraction) <= _MOST_DIGITS else float
    if isinstance(value, Row):
        return (Row, *value.__fields__)
    return list if isinstance(value, tuple) else type(value)


def _lists(values: Sequence[Any]) -> tuple[Any, list[Any], Any]:
    offsets = pa.array(accumulate((len(value or ()) for value in values), initial=0), pa.int32())
    return offsets, [item for value in values for item in value or ()], _nulls(values)


def _nulls(values: Sequence[Any]) -> Any:
    return pa.array([value is None for value in values], pa.bool_())


def _of_one_kind(kind: Any, values: Sequence[Any]) -> Any:
    if kind is float:
        return pa.array([None if value is None else float(value) for value in values], pa.float64())
    if kind in _TYPES:
        return pa.array(values, _TYPES[kind])
    if kind is list:
        offsets, items, nulls = _lists(values)
        return pa.ListArray.from_arrays(offsets, _array(items), mask=nulls)
    if kind is dict:
        offsets, entries, nulls = _lists(
            [None if value is None else sorted_entries(value) for value in values]
        )
        keys, items = _array([key for key, _ in entries]), _array([item for _, item in entries])
        # Arrow's map type allows no null key, so the entries are a list, marked by its field's name.
        pairs = pa.StructArray.from_arrays([keys, items], ["key", "value"])
        return pa.ListArray.from_arrays(offsets, pairs, pa.list_(pa.field("entries", pairs.type)), mask=nulls)
    if kind[0] is Decimal:
        return pa.array(values, pa.decimal256(_MOST_DIGITS, kind[1]))
    fields = [_array([None if row is None else row[at] for row in values]) for at in range(len(kind) - 1)]
    return pa.StructArray.from_arrays(fields, kind[1:], mask=_nulls(values))


def _array(values: Sequence[Any]) -> Any:
    kinds = [None if value is None else _kind(value) for value in values]
    distinct = [kind for kind in dict.fromkeys(kinds) if kind is not None]
    if len(distinct) <= 1:
        return _of_one_kind(distinct[0] if distinct else str, values)
    children = [
        _of_one_kind(
            wanted, [value if kind == wanted else None for value, kind in zip(values, kinds, strict=True)]
        )
        for wanted in distinct
    ]
    codes = pa.array([0 if kind is None else distinct.index(kind) for kind in kinds], pa.int8())
    return pa.UnionArray.from_sparse(codes, children)


def write_arrow(path: Path, columns: list[str], rows: list[Values]) -> None:
    table = pa.Table.from_arrays([_array([row[at] for row in rows]) for at in range(len(columns))], columns)
    with path.open("wb") as file, pa.ipc.new_file(file, table.schema) as writer:
        writer.write_table(table)
