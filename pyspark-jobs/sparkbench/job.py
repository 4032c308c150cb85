"""The entry point of every generated job: start Spark, run one task, record how it ended."""

import importlib
import os
import sys
import threading
import time
import traceback
from pathlib import Path

from pyspark import SparkContext, cloudpickle
from pyspark.sql import SparkSession

import sparkbench
from sparkbench import outcome
from sparkbench.executors import wait_for_executors
from sparkbench.markers import with_secrets
from sparkbench.messages import Job
from sparkbench.problem import describe


def main(job: Job, folder: Path) -> None:
    outcome.open_in(folder)
    job = with_secrets(job)
    # Functions travel with their tasks, so the executors need nothing but PySpark.
    cloudpickle.register_pickle_by_value(sparkbench)  # type: ignore[no-untyped-call]
    spark = None
    code = 0
    try:
        spark = SparkSession(SparkContext(appName=f"sparkbench {folder.name}"))
        if job["task"] == "worker":
            wait_for_executors(spark)
        outcome.record({"type": "ready", "atMs": time.time() * 1000})
        task = importlib.import_module(f"sparkbench.{job['task']}")
        outcome.record({"type": "result", "value": task.run(spark, job["input"])})
    except Exception as error:
        traceback.print_exc()
        outcome.record({"type": "fatal", "problem": describe(error)})
        code = 1
    finally:
        if spark is not None:
            spark.stop()
    if any(not thread.daemon for thread in threading.enumerate() if thread is not threading.main_thread()):
        # Python would wait for a variant's stray thread.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(code)
    sys.exit(code)
