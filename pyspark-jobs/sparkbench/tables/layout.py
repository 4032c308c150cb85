"""Writes a table in a layout, or as a prepared CSV, and says how to read it."""

import re
from typing import Any

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from sparkbench.jvm.files import Files
from sparkbench.jvm.frames import schema_json
from sparkbench.problem import BenchProblem
from sparkbench.tables import Table, quoted

MOST_PARTITIONS = 10_000

# By default Spark's text formats drop microseconds, and its CSV trims values.
_TIMES = {
    "timestampFormat": "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
    "timestampNTZFormat": "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
}
_CSV = {
    "escape": '"',
    "ignoreLeadingWhiteSpace": "false",
    "ignoreTrailingWhiteSpace": "false",
    "lineSep": "\n",
}


def has_line_breaks(frame: DataFrame) -> bool:
    texts = [F.col(quoted(name)) for name, kind in frame.dtypes if kind == "string"]
    return bool(texts) and not frame.where(F.concat_ws("", *texts).rlike("[\r\n]")).isEmpty()


def check_layout(frame: DataFrame, layout: dict[str, Any]) -> None:
    if by := layout.get("partitionBy"):
        found = frame.select(*map(quoted, by)).distinct().limit(MOST_PARTITIONS + 1).count()
        if found * (layout.get("files") or layout.get("buckets") or 1) > MOST_PARTITIONS:
            raise BenchProblem(
                f"it could have over {MOST_PARTITIONS:,} files", "Partition it by a column with fewer values."
            )


def _arranged(frame: DataFrame, layout: dict[str, Any]) -> DataFrame:
    partitions, order, buckets = (
        [quoted(name) for name in layout.get(key, [])] for key in ("partitionBy", "sortBy", "bucketBy")
    )
    files = layout.get("files")
    if buckets:
        # Spark chooses a row's bucket as it does its partition, so each task writes one bucket.
        frame = frame.repartition(layout["buckets"], *buckets)
    elif files:
        frame = frame.repartitionByRange(files, *order) if order else frame.repartition(files)
    elif partitions:
        # With no number, Spark would leave a small table's many files to one task.
        tasks = max(frame.sparkSession.sparkContext.defaultParallelism, frame.rdd.getNumPartitions())
        frame = frame.repartition(tasks, *partitions)
    elif order:
        frame = frame.repartitionByRange(*order)
    return frame.sortWithinPartitions(*partitions, *order) if order else frame


def _name_buckets(files: Files, folder: str) -> None:
    """Spark's own way to write buckets needs a table in a catalog, which may be the user's."""
    for path, *_ in files.listing(folder, glob=False):
        named = re.sub(r"/(part-(\d+)-[^/.]*)([^/]*)$", r"/\1_\2\3", path)
        if named != path:
            files.rename(path, named)


def write_layout(frame: DataFrame, layout: dict[str, Any], to: str, multi_line: bool) -> Table:
    kind = layout["format"]
    csv = {**_CSV, "header": str("header" in layout)}
    options = {"csv": {**csv, **_TIMES}, "json": _TIMES}.get(kind, {})
    writer = _arranged(frame, layout).write.format(kind).options(**options)
    if codec := layout.get("compression"):
        writer = writer.option("compression", "uncompressed" if (kind, codec) == ("avro", "none") else codec)
    writer.partitionBy(*layout.get("partitionBy", [])).save(to)
    table: Table = {"kind": "files", "format": kind, "literal": True, "uris": [to], "options": {}}
    if kind != "delta":
        table["schema"] = schema_json(frame)
    if kind == "csv":
        table["options"] = {**csv, "multiLine": str(multi_line)}
    if "buckets" in layout:
        _name_buckets(Files(frame.sparkSession), to)
        table["buckets"] = {
            "count": layout["buckets"],
            "by": layout["bucketBy"],
            "sortedBy": layout.get("sortBy", []),
        }
    # Spark would move the partitions' columns to the end.
    return {**table, "select": [{"name": name, "from": name} for name in frame.columns]}


def write_plain_csv(frame: DataFrame, to: str, multi_line: bool) -> Table:
    texts = [F.col(quoted(name)).cast("string") for name in frame.columns]
    # Readers skip a blank line, so a lone null is written as "".
    lone = len(texts) == 1
    rows = frame.select(F.coalesce(texts[0], F.lit(""))) if lone else frame.select(texts)
    # They also drop a byte-order mark that starts a file, unless a quote stands before it.
    quote_all = lone or not frame.where(texts[0].startswith("\ufeff")).isEmpty()
    rows.toDF(*(f"c{at}" for at in range(len(texts)))).write.options(**_CSV, quoteAll=quote_all).csv(to)
    columns = [{"name": name, "type": kind} for name, kind in frame.dtypes]
    return {"kind": "prepared", "columns": columns, "csv": {"uri": to, "multiLine": multi_line}}
