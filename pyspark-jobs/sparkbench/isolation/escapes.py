"""Notices work that goes on after a variant has returned, and so escapes the clock. Keeps Spark running."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pyspark import SparkContext
from pyspark.sql import SparkSession

from sparkbench.isolation.process import GRACE_SECONDS, wait_for_threads
from sparkbench.jvm.session import Session
from sparkbench.jvm.status import is_alive
from sparkbench.problem import BenchProblem, Unfit

# A thread that has done its work needs a moment to end.
_NOTABLE_SECONDS = 0.1

_STOPPABLE: list[Any] = [SparkSession, SparkContext]


def _end_jobs(session: Session) -> None:
    """Adaptive execution can leave a stage running that it no longer needs. It would slow the next sample."""
    deadline = time.monotonic() + GRACE_SECONDS
    while session.has_running_jobs() and time.monotonic() < deadline:
        session.spark.sparkContext.cancelAllJobs()
        time.sleep(0.01)


@contextmanager
def _kept_running() -> Iterator[None]:
    # Kept, since the variant may catch the exception.
    refusals: list[BenchProblem] = []

    def refuse(_: object) -> None:
        remedy = "Remove the call to stop(), or make it a submit variant, which has an application to itself."
        refusals.append(BenchProblem("it stops Spark, which all cells share", remedy))
        raise refusals[0]

    originals = {owner: owner.stop for owner in _STOPPABLE}
    for owner in originals:
        owner.stop = refuse
    try:
        yield
    finally:
        for owner, stop in originals.items():
            owner.stop = stop
    if refusals:
        raise refusals[0]


@contextmanager
def watched(session: Session, folders: list[str], warnings: list[str]) -> Iterator[None]:
    before = set(threading.enumerate())
    try:
        with _kept_running():
            yield
    except Exception as error:
        if wait_for_threads(before, folders) is None:
            raise Unfit(error) from error
        raise
    if not is_alive(session.spark):
        raise Unfit(BenchProblem("it stopped Spark, which all cells share", "Leave Spark running."))
    if session.stop_streams():
        raise BenchProblem(
            "it left a stream running, whose work would not be timed",
            "Wait for the stream with awaitTermination(), or stop it, before run() returns.",
        )
    last_job = session.next_job()
    waited = wait_for_threads(before, folders)
    remedy = "Wait for its threads with join() before run() returns."
    if waited is None:
        raise Unfit(BenchProblem("it left a thread running, whose work would not be timed", remedy))
    if session.next_job() > last_job:
        raise BenchProblem("one of its threads ran a Spark job after run() had returned", remedy)
    if waited > _NOTABLE_SECONDS:
        warnings.append(f"one of its threads goes on after run() returns, which is not timed. {remedy[:-1]}")
    _end_jobs(session)
