"""Runs steps as bench sends them. A cell that fails or times out loses its later steps; the others go on."""

import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from pyspark.sql import SparkSession

from sparkbench import outcome, steps
from sparkbench.execution import execute
from sparkbench.executors import check_python, wait_until_idle
from sparkbench.jvm.session import Session
from sparkbench.jvm.status import Compiler, is_alive
from sparkbench.messages import WorkerInput
from sparkbench.problem import describe

SETTLE_SECONDS = 15


@contextmanager
def _time_limit(spark: SparkSession, step: int, seconds: float, expired: threading.Event) -> Iterator[None]:
    done = threading.Event()

    def watch() -> None:
        if done.wait(min(seconds, threading.TIMEOUT_MAX)):
            return
        expired.set()
        outcome.record({"type": "timeout", "step": step})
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


def _report_idle(count: int) -> None:
    outcome.record({"type": "idle", "steps": count})


def run(spark: SparkSession, task: WorkerInput) -> None:
    if task["checkPython"]:
        check_python(spark)
    session = Session(spark)
    compiler = Compiler(spark)
    dropped = set()
    for index, step in steps.follow(outcome.path_of("steps.jsonl"), _report_idle):
        if step["cell"] in dropped:
            continue
        workload = task["cells"][step["cell"]]
        tables = {name: task["datasets"][workload["dataset"]][name] for name in workload["tables"]}
        print(f"sparkbench step {index}: {step['cell']} ({step['phase']})", file=sys.stderr, flush=True)
        outcome.record({"type": "started", "step": index})
        expired = threading.Event()
        problem = None
        try:
            compiled = compiler.seconds()
            with _time_limit(spark, index, task["timeoutSeconds"], expired):
                finished = execute(session, workload, tables, step, index)
            finished["compileSeconds"] = round(compiler.seconds() - compiled, 3)
        except (Exception, SystemExit) as error:
            traceback.print_exc()
            if not is_alive(spark):
                return  # bench reads the cause from the log
            problem = describe(error, workload)
        if not expired.is_set():
            if problem is None:
                outcome.record(finished)
                continue
            outcome.record({"type": "failed", "step": index, "problem": problem})
        dropped.add(step["cell"])
        spark.sparkContext.cancelAllJobs()
        out_of_memory = problem is not None and "OutOfMemoryError" in problem["message"]
        if out_of_memory or not wait_until_idle(spark, SETTLE_SECONDS):
            return  # this application is no longer fit to measure in
        outcome.record({"type": "settled", "step": index})
