"""A variant that is a file of SQL statements."""

import re
import time
from contextlib import ExitStack
from itertools import compress
from typing import Literal

from pyspark.sql import DataFrame, SparkSession

from sparkbench.jvm.parser import COMMENTS, STRINGS, blanked, gives_rows, parsed
from sparkbench.jvm.session import Session
from sparkbench.messages import Code, Scalar, Statement, Workload
from sparkbench.problem import blamed_on
from sparkbench.tables import Table
from sparkbench.text.quoting import sql_text
from sparkbench.workloads.prepared import Prepared, Ran
from sparkbench.workloads.views import prepare_views

Main = Literal["rows", "description", "none"]

# After a name or a bracket, a colon is part of a cast, a struct's field or a path.
_OUTPUT = re.compile(r"(?<![\w:`)\]]):output\b")
# Labels in Spark's grammar. A BEGIN ... END block starts with a terminal.
_WITH_ROWS_AT_HAND = ("StatementDefault", "Set", "Terminal", "VisitExecuteImmediate")


def _with_output(spark: SparkSession, sql: str, folder: str) -> str:
    """Strings, comments and quoted names are left as they are."""
    if ":output" not in sql:
        return sql
    code = blanked(spark, sql, (*COMMENTS, *STRINGS, "BACKQUOTED_IDENTIFIER"))
    for marker in reversed(list(_OUTPUT.finditer(sql))):
        if code[marker.start()] == ":":
            sql = sql[: marker.start()] + sql_text(folder) + sql[marker.end() :]
    return sql


def _submit(spark: SparkSession, sql: str, workload: Workload) -> DataFrame:
    params: dict[str, Scalar] = workload["params"]
    if "format" in workload.get("output", {}):
        # Before 4.1, Spark takes no parameter where a path stands.
        sql = _with_output(spark, sql, str(params["output"]))
    # Some commands refuse arguments, even those that they do not use.
    used = {name: value for name, value in params.items() if re.search(rf":{re.escape(name)}\b", sql)}
    return spark.sql(sql, args=used or None)


def _gives_answer(spark: SparkSession, statement: Statement, result: DataFrame) -> bool:
    """What MERGE, OPTIMIZE or CALL returns is only a receipt."""
    if not gives_rows(result):
        return False
    return not result.isLocal() or parsed(spark, statement["text"]).label.startswith(_WITH_ROWS_AT_HAND)


def _description(spark: SparkSession, statement: Statement) -> str | None:
    """The name of a result whose text follows Spark's version and scratch space, and so is not compared."""
    label = parsed(spark, statement["text"]).label
    return next((word.upper() for word in ("Explain", "Describe", "Show") if label.startswith(word)), None)


def run_script(
    spark: SparkSession, code: Code, workload: Workload, script: Prepared, *, answers: bool
) -> DataFrame | None:
    """If the last statement `answers`, it is left to the sink."""
    statements = code["statements"]
    for statement in statements:
        start = time.perf_counter()
        with blamed_on(code, statement):
            # So that Spark counts lines as the file does.
            result = _submit(spark, "\n" * (statement["line"] - 1) + statement["text"], workload)
            if answers and statement is statements[-1]:
                return result
            has_rows = gives_rows(result)
            if has_rows and script.on_query:
                if _gives_answer(spark, statement, result) and not _description(spark, statement):
                    script.on_query(result)
            # Spark runs a command at once, and a query only when its rows are asked for.
            elif has_rows and not result.isLocal():
                result.write.format("noop").mode("overwrite").save()
        script.statements.append(Ran(time.perf_counter() - start, has_rows))
    return None


def prepare(session: Session, workload: Workload, tables: dict[str, Table], stack: ExitStack) -> Prepared:
    finish_views = prepare_views(session, workload, tables, on_view=lambda name: None)

    def build() -> object:
        finish_views()
        return run_script(session.spark, workload, workload, script, answers="output" not in workload)

    script = Prepared(build)
    return script


def statement_seconds(workload: Workload, script: Prepared, seconds: float) -> list[float]:
    """For when the clock has stopped at `seconds`. The last has the rest, with taking its rows."""
    earlier = [one.seconds for one in script.statements[: len(workload["statements"]) - 1]]
    return [*earlier, seconds - sum(earlier)]


def descriptions(spark: SparkSession, workload: Workload, script: Prepared, main: Main) -> list[str]:
    have_rows = [*(one.has_rows for one in script.statements), main == "description"]
    statements = compress(workload["statements"], have_rows)
    named = ((_description(spark, statement), statement["line"]) for statement in statements)
    return [f"the {word} in line {line}" for word, line in named if word]


def last_result(spark: SparkSession, workload: Workload, result: DataFrame) -> Main:
    """Python too may return what `spark.sql` gave for a command."""
    if not result.isLocal():
        return "rows"
    if not workload["statements"]:
        return "rows" if result.columns else "none"
    statement = workload["statements"][-1]
    if _description(spark, statement):
        return "description"
    return "rows" if _gives_answer(spark, statement, result) else "none"
