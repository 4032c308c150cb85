"""Runs a job's steps in order. A cell that fails or times out loses its later steps, and the others go on."""

import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pyspark.sql import SparkSession

from sparkbench import outcome
from sparkbench.execution import execute
from sparkbench.executors import check_python, wait_until_idle
from sparkbench.problem import describe
from sparkbench.session import Session

SETTLE_SECONDS = 15


@contextmanager
def _time_limit(spark: SparkSession, step: int, seconds: float, expired: threading.Event) -> Iterator[None]:
    done = threading.Event()

    def watch() -> None:
        if done.wait(min(seconds, threading.TIMEOUT_MAX)):
            return
        expired.set()
        outcome.record("timeout", step=step)
        # Again and again, since the variant may start further jobs. bench ends one that never gives up.
        while not done.is_set():
            spark.sparkContext.cancelAllJobs()
            done.wait(0.2)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()


def _is_alive(spark: SparkSession) -> bool:
    try:
        context: Any = spark.sparkContext._jsc
        return not context.sc().isStopped()
    except Exception:
        return False


def run(spark: SparkSession, task: dict[str, Any]) -> None:
    if task["checkPython"]:
        check_python(spark)
    session = Session(spark)
    dropped = set()
    for index, step in enumerate(task["steps"]):
        if step["cell"] in dropped:
            continue
        cell = task["cells"][step["cell"]]
        tables = {name: task["datasets"][cell["dataset"]][name] for name in cell["tables"]}
        print(f"sparkbench step {index}: {step['cell']} ({step['phase']})", file=sys.stderr, flush=True)
        outcome.record("started", step=index)
        expired = threading.Event()
        problem = None
        try:
            with _time_limit(spark, index, task["timeoutSeconds"], expired):
                report = execute(session, cell, tables, step, f"step-{index}")
        except (Exception, SystemExit) as error:
            traceback.print_exc()
            if not _is_alive(spark):
                return  # bench reads the cause from the log
            problem = describe(error, cell)
        if not expired.is_set():
            if problem is None:
                outcome.record("finished", step=index, **report)
                continue
            outcome.record("failed", step=index, problem=problem)
        dropped.add(step["cell"])
        spark.sparkContext.cancelAllJobs()
        out_of_memory = problem is not None and "OutOfMemoryError" in problem["message"]
        if out_of_memory or not wait_until_idle(spark, SETTLE_SECONDS):
            return  # this application is no longer fit to measure in
        outcome.record("settled", step=index)
