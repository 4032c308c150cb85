"""Says what tables hold: their format, their columns, and what tells one state of them from another."""

import re
import traceback
from typing import Any

from pyspark.sql import SparkSession

from sparkbench import problem
from sparkbench.jvm.files import Files
from sparkbench.jvm.status import is_alive
from sparkbench.tables import Table, read_stored, with_declared_columns
from sparkbench.tables.exact import selection
from sparkbench.tables.find import located, version_of

_NEED_A_JAR = ("avro", "delta", "iceberg")


def _qualified(spark: SparkSession, name: str) -> str:
    """An execution has a current database of its own."""
    return name if "." in re.sub(r"`[^`]*`", "", name) else f"{spark.catalog.currentDatabase()}.{name}"


def _describe(spark: SparkSession, entry: dict[str, Any], formats: list[str]) -> dict[str, Any]:
    files = Files(spark)
    found: Table = {}
    if entry["table"]["kind"] == "catalog":
        found["name"] = _qualified(spark, entry["table"]["name"])
    elif entry["external"]:
        found = located(files, entry["table"], entry["detect"])
    table = {**entry["table"], **found}
    kind = table.get("format")
    if kind in _NEED_A_JAR and kind not in formats:
        return {"needs": kind}
    frame = read_stored(spark, table)
    if kind == "json":
        found["schema"] = frame._jdf.schema().json()
    if entry["columns"] and (selected := selection(frame, entry["columns"], entry["ranges"])):
        found["select"] = selected
    columns = with_declared_columns(frame, {**table, **found})._jdf.schema().fields()
    described = {"columns": [{"name": one.name(), "type": one.dataType().catalogString()} for one in columns]}
    facts: dict[str, Any] = {"rows": frame.count()} if entry["count"] else {}
    if entry["external"]:
        facts["version"], roots = version_of(frame, files)
        if table["kind"] == "catalog":
            found["sources"] = roots
    return {"found": found, **described, **facts}


def run(spark: SparkSession, task: dict[str, Any]) -> list[dict[str, Any]]:
    answers = []
    for entry in task["tables"]:
        try:
            answers.append(_describe(spark, entry, task["formats"]))
        except Exception as error:
            if not is_alive(spark):
                raise
            traceback.print_exc()
            answers.append(
                {"problem": problem.describe(error), "unread": not isinstance(error, problem.BenchProblem)}
            )
    return answers
