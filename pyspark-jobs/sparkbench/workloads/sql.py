"""A variant that is a file of SQL statements."""

import re
import time
from contextlib import ExitStack

from pyspark.sql import DataFrame, SparkSession

from sparkbench.isolation.statements import targets_of, with_literal
from sparkbench.jvm.session import Session
from sparkbench.messages import Code, Scalar, Workload
from sparkbench.problem import blamed_on
from sparkbench.tables import Table
from sparkbench.workloads.prepared import Prepared
from sparkbench.workloads.views import prepare_views


def _submit(spark: SparkSession, sql: str, workload: Workload) -> DataFrame:
    params: dict[str, Scalar] = workload["params"]
    if "format" in workload.get("output", {}):
        # Before 4.1, Spark takes no parameter where a path stands.
        sql = with_literal(sql, "output", str(params["output"]))
    # Some commands refuse arguments, even those that they do not use.
    used = {name: value for name, value in params.items() if re.search(rf":{re.escape(name)}\b", sql)}
    return spark.sql(sql, args=used or None)


def run_script(
    spark: SparkSession, code: Code, workload: Workload, seconds: list[float], *, answers: bool
) -> DataFrame | None:
    """Adds each statement's time to `seconds`. If the last one `answers`, it is left to the sink."""
    statements = code["statements"]
    for statement in statements:
        start = time.perf_counter()
        with blamed_on(code, statement):
            # So that Spark counts lines as the file does.
            result = _submit(spark, "\n" * (statement["line"] - 1) + statement["text"], workload)
            if answers and statement is statements[-1]:
                return result
            # Spark runs a command at once, and a query only when its rows are asked for.
            if not targets_of(statement["text"]).is_command:
                result.write.format("noop").mode("overwrite").save()
        seconds.append(time.perf_counter() - start)
    return None


def prepare(session: Session, workload: Workload, tables: dict[str, Table], stack: ExitStack) -> Prepared:
    finish_views = prepare_views(session, workload, tables, on_view=lambda name: None)
    seconds: list[float] = []

    def build() -> object:
        finish_views()
        return run_script(session.spark, workload, workload, seconds, answers="output" not in workload)

    return Prepared(build, statement_seconds=seconds)
