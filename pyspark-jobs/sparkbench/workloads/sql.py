"""A variant that is a file of SQL statements."""

import re
import time
from contextlib import ExitStack

from pyspark.sql import DataFrame, SparkSession

from sparkbench.jvm.parser import COMMENTS, STRINGS, blanked, gives_rows
from sparkbench.jvm.session import Session
from sparkbench.messages import Code, Scalar, ScriptFacts, Workload
from sparkbench.problem import blamed_on
from sparkbench.tables import Table
from sparkbench.text.quoting import sql_text
from sparkbench.workloads.prepared import Prepared, Ran
from sparkbench.workloads.views import prepare_views

# After a name or a bracket, a colon is part of a cast, a struct's field or a path.
_OUTPUT = re.compile(r"(?<![\w:`)\]]):output\b")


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


def run_script(
    spark: SparkSession, code: Code, workload: Workload, ran: list[Ran], *, answers: bool
) -> DataFrame | None:
    """Adds each statement that it finishes to `ran`. If the last one `answers`, it is left to the sink."""
    statements = code["statements"]
    for statement in statements:
        start = time.perf_counter()
        with blamed_on(code, statement):
            # So that Spark counts lines as the file does.
            result = _submit(spark, "\n" * (statement["line"] - 1) + statement["text"], workload)
            if answers and statement is statements[-1]:
                return result
            has_rows = gives_rows(result)
            # Spark runs a command at once, and a query only when its rows are asked for.
            if has_rows and not result.isLocal():
                result.write.format("noop").mode("overwrite").save()
        ran.append(Ran(time.perf_counter() - start, has_rows))
    return None


def prepare(session: Session, workload: Workload, tables: dict[str, Table], stack: ExitStack) -> Prepared:
    finish_views = prepare_views(session, workload, tables, on_view=lambda name: None)
    ran: list[Ran] = []

    def build() -> object:
        finish_views()
        return run_script(session.spark, workload, workload, ran, answers="output" not in workload)

    return Prepared(build, statements=ran)


def script_facts(workload: Workload, prepared: Prepared, result: object, seconds: float) -> ScriptFacts:
    """For when the clock has stopped at `seconds`. Empty for any other kind of variant."""
    facts: ScriptFacts = {}
    if len(workload["statements"]) > 1:
        earlier = prepared.statements[: len(workload["statements"]) - 1]
        times = [one.seconds for one in earlier]
        # The last statement has what is left, which includes taking its rows.
        facts["statements"] = [*times, seconds - sum(times)]
        facts["dropsRows"] = any(one.has_rows for one in earlier)
    if workload["kind"] == "sql" and isinstance(result, DataFrame) and not gives_rows(result):
        facts["noQuery"] = True
    return facts
