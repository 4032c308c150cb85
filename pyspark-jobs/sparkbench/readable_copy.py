"""Writes DuckDB's Parquet files again, in place. DuckDB pads short pages, which Spark 3.5.10 refuses."""

import json
import re
import sys
from pathlib import Path

from pyarrow import parquet

# PyArrow would drop these types, and Spark 3 reads none of them.
NOT_KEPT = re.compile(r" \((Variant|Interval|Geometry|Geography|Undefined)\b")


def rewrite(path: Path) -> None:
    whole = path.with_name(f".{path.name}.new")
    with path.open("rb") as old:
        source = parquet.ParquetFile(old)
        if NOT_KEPT.search(str(source.schema)):
            return
        groups = [source.metadata.row_group(at) for at in range(source.num_row_groups)]
        chunks = [group.column(at) for group in groups for at in range(group.num_columns)]
        # DuckDB gives no maximum where there is a NaN. By PyArrow's, a filter in Spark would lose that row.
        unbounded = {
            chunk.path_in_schema
            for chunk in chunks
            if chunk.physical_type in ("FLOAT", "DOUBLE")
            and not (chunk.statistics and chunk.statistics.has_min_max)
        }
        with (
            whole.open("wb") as new,
            parquet.ParquetWriter(
                new,
                source.schema_arrow,
                use_dictionary=list({chunk.path_in_schema for chunk in chunks if chunk.has_dictionary_page}),
                write_statistics=list({chunk.path_in_schema for chunk in chunks} - unbounded),
                store_decimal_as_integer=True,
                store_schema=False,
            ) as writer,
        ):
            for at in range(source.num_row_groups):
                writer.write_table(source.read_row_group(at))
    whole.replace(path)


if __name__ == "__main__":
    for file in list(Path(json.load(sys.stdin.buffer)["folder"]).rglob("part-*.parquet")):
        rewrite(file)
