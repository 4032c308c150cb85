"""Notices work that goes on after a variant has returned, and so escapes the clock."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from sparkbench.isolation.process import GRACE_SECONDS, wait_for_threads
from sparkbench.jvm.session import Session
from sparkbench.jvm.status import is_alive
from sparkbench.problem import BenchProblem, Unfit

# A thread that has done its work needs a moment to end.
_NOTABLE_SECONDS = 0.1


def _end_jobs(session: Session) -> None:
    """Adaptive execution can leave a stage running that it no longer needs. It would slow the next sample."""
    deadline = time.monotonic() + GRACE_SECONDS
    while session.has_running_jobs() and time.monotonic() < deadline:
        session.spark.sparkContext.cancelAllJobs()
        time.sleep(0.01)


@contextmanager
def watched(session: Session, folders: list[str], warnings: list[str]) -> Iterator[None]:
    before = set(threading.enumerate())
    try:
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
