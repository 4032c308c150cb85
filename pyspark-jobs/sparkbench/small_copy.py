"""Writes the Parquet of small prepared tables with PyArrow, in the form that Spark would. It starts no JVM.

DuckDB cannot do this: it pads short pages in a way that Spark 3.5.10 refuses.
"""

import json
import sys
from pathlib import Path
from typing import Any

import pyarrow as pa
from pyarrow import compute, csv, parquet

# Spark's own limit, which decides how many rows a filter can pass over.
ROWS_PER_PAGE = 20_000

SCHEMA_NAMES = {"tinyint": "byte", "smallint": "short", "int": "integer", "bigint": "long"}


def _arrow_type(kind: str) -> Any:
    if kind.startswith("decimal"):
        return pa.decimal128(*map(int, kind.removeprefix("decimal(").removesuffix(")").split(",")))
    aliases = {
        "tinyint": "int8",
        "smallint": "int16",
        "int": "int32",
        "bigint": "int64",
        "date": "date32",
        "timestamp": "timestamp[us]",
    }
    return pa.type_for_alias(aliases.get(kind, kind))


def _read(path: str, columns: list[dict[str, str]]) -> Any:
    schema = pa.schema([(column["name"], _arrow_type(column["type"])) for column in columns])
    size = Path(path).stat().st_size
    if size == 0:
        return schema.empty_table()
    return csv.read_csv(
        pa.OSFile(path),
        csv.ReadOptions(column_names=schema.names, block_size=size + 1),
        csv.ParseOptions(newlines_in_values=True),
        csv.ConvertOptions(column_types=schema, null_values=[""], strings_can_be_null=True),
    )


def _gains_by_dictionary(column: Any) -> bool:
    """Spark keeps a column's dictionary only then."""
    values = column.drop_null()
    unique = values.unique()
    return bool(unique.nbytes + len(values) * len(unique).bit_length() / 8 < values.nbytes)


def _has_nan(column: Any) -> bool:
    return bool(pa.types.is_floating(column.type) and compute.any(compute.is_nan(column)).as_py())


def _footer(columns: list[dict[str, str]], version: str) -> dict[str, str]:
    """Without a version, Spark 3 cannot tell a file's calendar, and refuses old dates."""
    fields = [
        {**column, "type": SCHEMA_NAMES.get(column["type"], column["type"]), "nullable": True, "metadata": {}}
        for column in columns
    ]
    schema = json.dumps({"type": "struct", "fields": fields}, separators=(",", ":"))
    return {"org.apache.spark.version": version, "org.apache.spark.sql.parquet.row.metadata": schema}


def _write(entry: dict[str, Any], version: str) -> None:
    table = _read(entry["path"], entry["columns"])
    Path(entry["to"]).mkdir(parents=True)
    with (
        Path(entry["to"], "part-00000.snappy.parquet").open("wb") as file,
        parquet.ParquetWriter(
            file,
            table.schema,
            compression="snappy",
            use_dictionary=[name for name in table.column_names if _gains_by_dictionary(table[name])],
            # To Spark NaN is the greatest value, so a filter would lose rows by a maximum without it.
            write_statistics=[name for name in table.column_names if not _has_nan(table[name])],
            write_page_index=True,
            max_rows_per_page=ROWS_PER_PAGE,
            use_deprecated_int96_timestamps=True,
            store_decimal_as_integer=True,
            store_schema=False,
        ) as writer,
    ):
        if table.num_rows > 0:
            writer.write_table(table)
        writer.add_key_value_metadata(_footer(entry["columns"], version))


if __name__ == "__main__":
    task = json.load(sys.stdin.buffer)
    for one in task["tables"]:
        _write(one, task["version"])
