"""Says where the files of a catalog's tables are, or would be."""

from typing import Any

from pyspark.errors import AnalysisException, ParseException
from pyspark.sql import SparkSession

from sparkbench.jvm.fence import embedded_catalogs


def _location(spark: SparkSession, statement: str) -> str | None:
    try:
        rows = spark.sql(statement).collect()
    except (AnalysisException, ParseException):
        return None
    # The columns come first, and one may be named so too.
    return next((str(row[1]) for row in reversed(rows) if row[0] == "Location" and "/" in row[1]), None)


def _folder_of(spark: SparkSession, name: str) -> str | None:
    if found := _location(spark, f"DESCRIBE TABLE EXTENDED {name}"):
        return found
    database, _, table = name.rpartition(".")
    around = _location(spark, f"DESCRIBE NAMESPACE EXTENDED {database}")
    return around and f"{around}/{table.strip('`')}"


def run(spark: SparkSession, task: dict[str, list[str]]) -> dict[str, Any]:
    folders = {name: folder for name in task["names"] if (folder := _folder_of(spark, name))}
    return {"folders": folders, "catalogs": embedded_catalogs(spark)}
