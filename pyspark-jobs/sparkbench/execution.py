"""One execution of a cell: the untimed set-up, the timed query, and the untimed answer."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Any

from pyspark import RDD
from pyspark.sql import DataFrame

from sparkbench import answer
from sparkbench.hints import Hint, apply_hints, ignored_hints
from sparkbench.modules import loaded
from sparkbench.problem import BenchProblem
from sparkbench.session import Session
from sparkbench.tables import Table, read_csv_inferred, read_rdd


class Tables(dict[str, Any]):
    def __missing__(self, name: str) -> Any:
        raise LookupError(f"there is no table {name!r}; this variant has {', '.join(self) or 'none'}")


def _checked(result: Any) -> answer.Result:
    if isinstance(result, DataFrame | RDD | list):
        return result
    if isinstance(result, Iterator):
        return list(result)
    raise BenchProblem(
        f"run() returned {'None' if result is None else f'a {type(result).__name__}'}",
        "Return an RDD of tuples, a DataFrame, or a list of tuples.",
    )


def _builder(
    session: Session, cell: dict[str, Any], tables: dict[str, Table], stack: ExitStack
) -> Callable[[], Any]:
    """Does the untimed set-up, and returns what builds the query."""
    spark = session.spark
    if cell["kind"] != "sql":
        run = getattr(stack.enter_context(loaded(spark.sparkContext, cell)), "run", None)
        if not callable(run):
            raise BenchProblem("the file defines no function run", "Define run(tables, params).")
    if cell["kind"] == "rdd":
        rdds = Tables({name: read_rdd(spark, table) for name, table in tables.items()})
        for rdd in rdds.values():
            rdd.getNumPartitions()  # lists the files
        return lambda: run(rdds, dict(cell["params"]))  # type: ignore[misc]

    frames = Tables()

    def register(read: Callable[[Table], DataFrame]) -> None:
        for name, table in tables.items():
            quoted = "`" + name.replace("`", "``") + "`"
            read(table).createOrReplaceTempView(quoted)
            if cell["kind"] == "dataframe":
                frames[name] = spark.table(quoted)

    if not cell["inferSchema"]:
        register(lambda table: session.frame(table, cell))

    def build() -> Any:
        if cell["inferSchema"]:
            register(lambda table: read_csv_inferred(spark, table))
        if cell["kind"] == "sql":
            return spark.sql(cell["source"], args=cell["params"] or None)
        return run(frames, dict(cell["params"]))  # type: ignore[misc]

    return build


def execute(
    session: Session, cell: dict[str, Any], tables: dict[str, Table], step: dict[str, Any], group: str
) -> dict[str, Any]:
    spark = session.spark
    with ExitStack() as stack:
        stack.enter_context(session.isolated(cell["conf"]))
        spark.sparkContext.setJobGroup(f"{group}-setup", step["cell"], interruptOnCancel=True)
        build = _builder(session, cell, tables, stack)
        spark.sparkContext.setJobGroup(group, step["cell"], interruptOnCancel=True)

        start_ms, start = time.time() * 1000, time.perf_counter()
        result = _checked(build())
        hints: list[Hint] = []
        if cell["hints"] and isinstance(result, DataFrame):
            # Editing the plan from Python is bench's work, so the clock stops for it.
            paused = time.perf_counter()
            result, hints = apply_hints(spark, result, cell["hints"])
            lost = time.perf_counter() - paused
            start_ms, start = start_ms + lost * 1000, start + lost
        take = step.get("take")
        report: dict[str, Any] = {}
        if step["phase"] == "spill":
            answer.distributed_rows(spark, result, cell["ordered"]).saveAsPickleFile(step["spillTo"], 1000)
        elif take == "digest":
            report["answer"] = answer.take_digest(spark, result, cell["ordered"])
        elif take == "rows" or cell["sink"] == "collect":
            collected = answer.collect(result)
        else:
            answer.discard(result)
        report.update(startMs=start_ms, seconds=time.perf_counter() - start)

        if take == "rows":
            report["answer"] = answer.take_rows(result, collected, cell["ordered"], f"{group}.arrow")
        if take and cell["hints"]:
            report["ignoredHints"] = (
                ignored_hints(spark, result, hints)
                if isinstance(result, DataFrame)
                else ["a hint can be applied only to a variant that returns a DataFrame"]
            )
        return report
