"""Answers bench's questions on tables: which files a URI has, what a table holds, and its state."""

import base64
import re
import traceback
from typing import Any
from urllib.parse import unquote

from pyspark.sql import DataFrame, SparkSession

from sparkbench import outcome, problem, steps
from sparkbench.jvm.files import Files
from sparkbench.jvm.frames import columns_of
from sparkbench.jvm.status import is_alive
from sparkbench.jvm.version import version_of
from sparkbench.markers import with_secrets
from sparkbench.tables import Table, read_stored, with_declared_columns
from sparkbench.tables.exact import selection
from sparkbench.tables.json_rows import json_reading

# Joining makes a file large, so the largest are those to look at.
_ORC_FILES_CHECKED = 200
# Writers differ on whether the three letters that start a file count. No file is this short.
_ORC_SLACK_BYTES = 16


def _qualified(spark: SparkSession, name: str) -> str:
    """An execution has a current database of its own."""
    return name if "." in re.sub(r"`[^`]*`", "", name) else f"{spark.catalog.currentDatabase()}.{name}"


def _refuse_joined_orc(frame: DataFrame, files: Files) -> None:
    sizes = frame.select("_metadata.file_path", "_metadata.file_size").distinct()
    for uri, size in sizes.orderBy("file_size", ascending=False).take(_ORC_FILES_CHECKED):
        if size - files.orc_bytes(uri) > _ORC_SLACK_BYTES:
            raise problem.BenchProblem(
                f"{unquote(uri)} is several ORC files joined end to end, and Spark would read only one",
                "Give the folder of the files that it was made from.",
            )


def _describe(spark: SparkSession, files: Files, question: dict[str, Any]) -> dict[str, Any]:
    found: Table = {}
    kind = question["table"].get("format")
    if question["table"]["kind"] == "catalog":
        found["name"] = _qualified(spark, question["table"]["name"])
    elif kind == "json":
        found = json_reading(spark, question["table"], question["columns"])
    table = {**question["table"], **found}
    frame = read_stored(spark, table)
    if kind == "orc":
        _refuse_joined_orc(frame, files)
    if question["columns"] and (selected := selection(frame, question["columns"], question["ranges"])):
        found["select"] = selected
    columns = columns_of(with_declared_columns(frame, {**table, **found}))
    facts: dict[str, Any] = {"rows": frame.count()} if question["count"] else {}
    if question["external"]:
        facts["version"], roots = version_of(frame, files)
        if table["kind"] == "catalog":
            found["sources"] = roots
    return {"found": found, "columns": columns, **facts}


def _answer(spark: SparkSession, files: Files, question: dict[str, Any]) -> object:
    if question["type"] == "describe":
        return _describe(spark, files, question)
    if question["type"] == "read":
        return base64.b64encode(files.read(question["file"], question["offset"], question["length"])).decode()
    return files.entries(question["file"], glob=question["type"] == "expand")


def run(spark: SparkSession, _: object) -> None:
    files = Files(spark)
    question: Any
    for _, question in steps.follow(outcome.path_of("steps.jsonl"), lambda _: None):
        try:
            reply = {"value": _answer(spark, files, with_secrets(question))}
        except Exception as error:
            if not is_alive(spark):
                raise
            traceback.print_exc()
            reply = {
                "problem": problem.describe(error),
                "unread": not isinstance(error, problem.BenchProblem),
            }
        outcome.record({"type": "result", "value": reply})
