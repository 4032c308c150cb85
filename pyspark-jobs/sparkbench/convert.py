"""Writes copies of tables: the Parquet of a prepared CSV, the CSV of a typed table, and layouts."""

import time
from typing import Any

from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame, SparkSession

from sparkbench.problem import BenchProblem, describe
from sparkbench.tables import read_table
from sparkbench.tables.exact import column_hashes
from sparkbench.tables.layout import check_layout, has_line_breaks, write_layout, write_plain_csv


def _inexact(frame: DataFrame, copy: DataFrame) -> list[str]:
    hashes = zip(frame.columns, column_hashes(frame), column_hashes(copy), strict=True)
    return [name for name, before, after in hashes if before != after]


def _write(spark: SparkSession, entry: dict[str, Any]) -> dict[str, Any]:
    form, to = entry["form"], entry["to"]
    start = time.monotonic()
    frame = read_table(spark, entry["table"])
    if form == "parquet":
        frame.write.parquet(to)
        return {"seconds": round(time.monotonic() - start, 3)}
    if form != "csv":
        check_layout(frame, form)
    multi_line = (form == "csv" or form["format"] == "csv") and has_line_breaks(frame)
    start = time.monotonic()
    table = (
        write_plain_csv(frame, to, multi_line) if form == "csv" else write_layout(frame, form, to, multi_line)
    )
    seconds = round(time.monotonic() - start, 3)
    return {"seconds": seconds, "table": table, "inexact": _inexact(frame, read_table(spark, table))}


def run(spark: SparkSession, task: dict[str, Any]) -> list[dict[str, Any]]:
    """Stops at the first copy that cannot be written as it was asked for."""
    # By default Spark 3 refuses to write dates before 1582 and timestamps before 1900.
    for kind in ("parquet.datetime", "parquet.int96", "avro.datetime"):
        spark.conf.set(f"spark.sql.{kind}RebaseModeInWrite", "CORRECTED")
    written = []
    for entry in task["tables"]:
        try:
            written.append(_write(spark, entry))
        except (AnalysisException, BenchProblem) as error:
            if entry["form"] == "parquet":
                raise
            return [*written, {"problem": describe(error)}]
    return written
