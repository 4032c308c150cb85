"""Runs steps as bench sends them. A cell that fails or times out loses its later steps; the others go on."""

import sys
import threading
import time
import traceback
from contextlib import nullcontext

from pyspark.sql import SparkSession

from sparkbench import outcome, steps
from sparkbench.answers import diff
from sparkbench.execution import CellState, execute
from sparkbench.executors import check_python, wait_until_idle
from sparkbench.isolation.additions import Additions, Misplaced
from sparkbench.isolation.inputs import TableChanged
from sparkbench.isolation.pools import Pools
from sparkbench.isolation.probe import probing
from sparkbench.isolation.sandbox import Sandbox
from sparkbench.jvm import digest
from sparkbench.jvm.status import Compiler, is_alive
from sparkbench.markers import with_secrets
from sparkbench.messages import Failed, Finished, Step, WorkerInput, Workload
from sparkbench.problem import Unfit, describe
from sparkbench.workloads.modules import forget_imports, ignore_bytecode
from sparkbench.workloads.opens import Opens

SETTLE_SECONDS = 15
# Starting workers takes about a second, which is lost in the noise of an execution that is longer than this.
_LONG_SECONDS = 60
# Seldom enough not to disturb a sample, and too soon for a user to notice.
_UNWANTED_POLL_SECONDS = 0.2


class _TimeLimit:
    """Cancels a step's jobs when it has taken too long."""

    def __init__(self, spark: SparkSession, step: int, seconds: float, limit: float) -> None:
        self.expired = False
        self._spark = spark
        self.step = step
        self._seconds = min(seconds, threading.TIMEOUT_MAX)
        self._limit = min(limit, self._seconds)
        self._answering = False
        self._done = False
        self._news = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)

    def _watch(self) -> None:
        while self._news.wait(self._seconds if self._answering else self._limit):
            self._news.clear()
            if self._done:
                return
        self.expired = True
        outcome.record({"type": "timeout", "step": self.step, "answering": self._answering})
        # Again and again, since the variant may start further jobs. bench ends one that never gives up.
        while not self._done:
            self._spark.sparkContext.cancelAllJobs()
            self._news.wait(0.2)

    def start_answering(self) -> None:
        """Taking a large answer computes it again, and has as long again."""
        if not self.expired:
            self._answering = True
            outcome.record({"type": "answering", "step": self.step})
            self._news.set()

    def expire(self) -> None:
        self._limit = self._seconds = 0
        self._news.set()

    def __enter__(self) -> None:
        self._watcher.start()

    def __exit__(self, *_: object) -> None:
        self._done = True
        self._news.set()
        self._watcher.join()


class _Worker:
    def __init__(self, spark: SparkSession, task: WorkerInput) -> None:
        self.sandbox = Sandbox(spark, task)
        self._spark = spark
        self._compiler = Compiler(spark)
        self._additions = Additions(spark)
        self._pools = Pools(spark.sparkContext, task["pools"])
        self._repeats_starts = task["repeatsStarts"]
        self._limit: _TimeLimit | None = None
        self._unwanted = outcome.path_of("unwanted.txt")
        self._opens = Opens() if task.get("renewable") else None
        self._define(task)
        if task.get("renewable"):
            ignore_bytecode()
            threading.Thread(target=self._cancel_unwanted, daemon=True).start()

    def _define(self, task: WorkerInput) -> None:
        self.sandbox.declare(task["datasets"])
        self._timeout = task["timeoutSeconds"]
        self._cells = {
            cell: CellState(one, {name: task["datasets"][one["dataset"]][name] for name in one["tables"]})
            for cell, one in task["cells"].items()
        }

    def _cancel_unwanted(self) -> None:
        while True:
            time.sleep(_UNWANTED_POLL_SECONDS)
            limit = self._limit
            if limit and not limit.expired and limit.step < steps.unwanted(self._unwanted):
                limit.expire()

    def renew(self, task: WorkerInput) -> bool:
        """Replaces all cells. Returns whether the application is fit for the new ones."""
        self.sandbox.inputs.check(surely=True)
        holds_files = self._additions.holds_any()
        if not holds_files:
            forget_imports()
            self._pools.renew()
            _ready_executors(self._spark, task)
            self._define(task)
        next_job = self.sandbox.session.next_job()
        outcome.record({"type": "renewed", "nextJob": next_job, "holdsFiles": holds_files})
        return not holds_files

    def _execute(self, owner: str, cell: CellState, index: int, step: Step, limit: _TimeLimit) -> Finished:
        if step["phase"] == "diff":
            return diff.execute(self._spark, step["diff"], index)

        def once() -> Finished:
            with self._additions.watched(owner), self._pools.given_to(owner, cell.workload):
                return execute(self.sandbox, cell, step, index, self._compiler, limit.start_answering)

        if self._opens:
            self._opens.take()
        trees = cell.workload["trees"]
        with probing(trees["own"]) if trees and step.get("screens") == "probe" else nullcontext():
            finished = once()
        if self._opens and "imported" in finished:
            finished["opened"] = self._opens.take()
        # Warm-ups in blocks count towards a ratio.
        counts = self._repeats_starts and (step["phase"] == "sample" or "block" in step)
        if not (counts and self._pools.have_just_started() and finished["seconds"] < _LONG_SECONDS):
            return finished
        limit.start_answering()
        return {**finished, **once()}

    def take(self, index: int, step: Step) -> bool:
        """Returns whether the application is still fit to measure in."""
        spark = self._spark
        if "like" in step and step["cell"] not in self._cells:
            like = step["like"]
            model = self._cells[like["cell"]]
            workload: Workload = {**model.workload, "conf": like["conf"], "varied": like["varied"]}
            self._cells[step["cell"]] = CellState(workload, model.tables)
        cell = self._cells.get(step["cell"])
        if cell is None or index < steps.unwanted(self._unwanted):
            return True
        print(f"sparkbench step {index}: {step['cell']} ({step['phase']})", file=sys.stderr, flush=True)
        outcome.record({"type": "started", "step": index})
        owner = step["like"]["cell"] if "like" in step else step["cell"]
        # Starting its workers again does not put a cell behind.
        seconds = self._timeout if self._pools.were_ended(owner) else step.get("limitSeconds", self._timeout)
        limit = self._limit = _TimeLimit(spark, index, self._timeout, seconds)
        problem = None
        fit = True
        try:
            with limit:
                finished = self._execute(owner, cell, index, step, limit)
        except TableChanged:
            raise
        except (Exception, SystemExit) as error:
            traceback.print_exc()
            sys.stderr.flush()
            if not isinstance(error, Unfit) and not is_alive(spark):
                return False  # bench reads the cause from the log
            problem = describe(error.cause if isinstance(error, Unfit) else error, cell.workload)
            fit = not isinstance(error, Unfit) and "OutOfMemoryError" not in problem["message"]
            failed: Failed = {"type": "failed", "step": index, "problem": problem}
            if isinstance(error, Misplaced):
                failed["lane"] = error.lane
        if not limit.expired:
            if problem is None:
                outcome.record(finished)
                return True
            outcome.record(failed)
        del self._cells[step["cell"]]
        if not is_alive(spark):
            return False
        spark.sparkContext.cancelAllJobs()
        if not fit or not wait_until_idle(spark, SETTLE_SECONDS):
            return False
        outcome.record({"type": "settled", "step": index})
        return True


def _report_idle(count: int) -> None:
    outcome.record({"type": "idle", "steps": count})


def _digests_in_jvm(workload: Workload) -> bool:
    return "output" in workload or (workload["sink"] != "collect" and workload["kind"] != "rdd")


def _ready_executors(spark: SparkSession, task: WorkerInput) -> None:
    if task["checkPython"]:
        check_python(spark)
    if any(map(_digests_in_jvm, task["cells"].values())):
        digest.install(spark.sparkContext)  # executors fetch it with their next task, so before any sample


def run(spark: SparkSession, task: WorkerInput) -> None:
    _ready_executors(spark, task)
    worker = _Worker(spark, task)
    try:
        for index, command in steps.follow(outcome.path_of("steps.jsonl"), _report_idle):
            if command["type"] == "renew":
                is_fit = worker.renew(with_secrets(command["input"]))
            else:
                is_fit = worker.take(index, command)
            if not is_fit:
                return
        worker.sandbox.inputs.check(surely=True)
    except TableChanged as changed:
        outcome.record({"type": "changed", "dataset": changed.dataset, "table": changed.table})
    finally:
        worker.sandbox.remove()
