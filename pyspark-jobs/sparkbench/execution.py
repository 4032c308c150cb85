"""One execution of a cell: the untimed set-up, the timed query, and the untimed answer."""

import time
from collections.abc import Iterator
from contextlib import ExitStack

from pyspark import RDD
from pyspark.sql import DataFrame

from sparkbench import answer, workloads
from sparkbench.jvm.hints import Hint, apply_hints, ignored_hints
from sparkbench.jvm.session import Session
from sparkbench.messages import Finished, Step, Workload
from sparkbench.problem import BenchProblem
from sparkbench.tables import Table


def _checked(result: object) -> answer.Result:
    if isinstance(result, DataFrame | RDD | list):
        return result
    if isinstance(result, Iterator):
        return list(result)
    raise BenchProblem(
        f"run() returned {'None' if result is None else f'a {type(result).__name__}'}",
        "Return an RDD of tuples, a DataFrame, or a list of tuples.",
    )


def execute(
    session: Session, workload: Workload, tables: dict[str, Table], step: Step, index: int
) -> Finished:
    spark = session.spark
    group = f"step-{index}"
    ordered = workload["ordered"]
    with ExitStack() as stack:
        stack.enter_context(session.isolated(workload["conf"]))
        spark.sparkContext.setJobGroup(f"{group}-setup", step["cell"], interruptOnCancel=True)
        build = workloads.prepare(session, workload, tables, stack)
        spark.sparkContext.setJobGroup(group, step["cell"], interruptOnCancel=True)

        start_ms, start = time.time() * 1000, time.perf_counter()
        result = _checked(build())
        hints: list[Hint] = []
        if workload["hints"] and isinstance(result, DataFrame):
            # Editing the plan from Python is bench's work, so the clock stops for it.
            paused = time.perf_counter()
            result, hints = apply_hints(spark, result, workload["hints"])
            lost = time.perf_counter() - paused
            start_ms, start = start_ms + lost * 1000, start + lost
        take = step.get("take")
        if step["phase"] == "save":
            answer.distributed_rows(spark, result, ordered).saveAsPickleFile(step["saveTo"], 1000)
        elif take == "digest":
            digest = answer.take_digest(spark, result, ordered)
        elif take == "rows" or workload["sink"] == "collect":
            collected = answer.collect(result)
        else:
            answer.discard(result)
        seconds = time.perf_counter() - start

        finished: Finished = {"type": "finished", "step": index, "startMs": start_ms, "seconds": seconds}
        if take == "digest":
            finished["answer"] = digest
        if take == "rows":
            finished["answer"] = answer.take_rows(result, collected, ordered, f"{group}.arrow")
        if take and workload["hints"]:
            finished["ignoredHints"] = (
                ignored_hints(spark, result, hints)
                if isinstance(result, DataFrame)
                else ["a hint can be applied only to a variant that returns a DataFrame"]
            )
        return finished
