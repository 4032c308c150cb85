"""Converts prepared CSV tables to Parquet."""

import time
from typing import Any

from pyspark.sql import SparkSession

from sparkbench.tables import read_csv


def run(spark: SparkSession, task: dict[str, Any]) -> list[float]:
    """Writes each table to its folder, and returns the seconds that each took."""
    # By default Spark 3 refuses to write dates before 1582 and timestamps before 1900.
    for kind in ("datetime", "int96"):
        spark.conf.set(f"spark.sql.parquet.{kind}RebaseModeInWrite", "CORRECTED")
    seconds = []
    for entry in task["tables"]:
        start = time.monotonic()
        read_csv(spark, entry["table"]).write.parquet(entry["to"])
        seconds.append(round(time.monotonic() - start, 3))
    return seconds
