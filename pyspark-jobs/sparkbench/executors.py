"""What the driver can find out about its executors."""

import time
from collections.abc import Callable

from pyspark.sql import SparkSession

from sparkbench.jvm.status import running_tasks
from sparkbench.problem import BenchProblem, describe

# Counted from the last arrival, so that a slow cluster is waited for and a full one is not.
REGISTRATION_SECONDS = 90


def _wait(condition: Callable[[], bool], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.1)
    return True


def wait_for_executors(spark: SparkSession) -> None:
    conf = spark.sparkContext.getConf()
    if (
        str(conf.get("spark.master")).startswith("local")
        or conf.get("spark.dynamicAllocation.enabled") == "true"
    ):
        return
    for wanted in range(1, int(conf.get("spark.executor.instances") or 1) + 1):
        if not _wait(lambda n=wanted: len(running_tasks(spark)) > n, REGISTRATION_SECONDS):  # type: ignore[misc]
            break
    if len(running_tasks(spark)) < 2:
        raise BenchProblem(
            f"no executor registered in {REGISTRATION_SECONDS} s",
            "Check that the cluster has room for one, and can reach this machine (spark.driver.host).",
        )


def wait_until_idle(spark: SparkSession, seconds: float) -> bool:
    """A cancelled task that is still running would slow down the next sample."""
    return _wait(lambda: not any(running_tasks(spark)), seconds)


def check_python(spark: SparkSession) -> None:
    try:
        spark.sparkContext.parallelize([0], 1).map(abs).collect()
    except Exception as error:
        raise BenchProblem(
            f"the executors cannot run Python: {describe(error)['message']}",
            "They need the driver's minor version of Python. Set PYSPARK_PYTHON to one that they all have.",
        ) from error
