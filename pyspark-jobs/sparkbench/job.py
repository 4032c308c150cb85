"""The entry point of every generated job: start Spark, run one task, record how it ended."""

import importlib
import sys
import time
import traceback
from pathlib import Path
from typing import Any

from pyspark import cloudpickle
from pyspark.sql import SparkSession

import sparkbench
from sparkbench import outcome
from sparkbench.executors import wait_for_executors
from sparkbench.problem import describe


def main(job: dict[str, Any], folder: Path) -> None:
    outcome.open_in(folder)
    # Functions travel with their tasks, so the executors need nothing but PySpark.
    cloudpickle.register_pickle_by_value(sparkbench)  # type: ignore[no-untyped-call]
    spark = None
    try:
        spark = SparkSession.builder.appName(f"sparkbench {folder.name}").getOrCreate()
        if job["task"] == "measure":
            wait_for_executors(spark)
        outcome.record("ready", atMs=time.time() * 1000)
        task = importlib.import_module(f"sparkbench.{job['task']}")
        outcome.record("result", value=task.run(spark, job["input"]))
    except Exception as error:
        traceback.print_exc()
        outcome.record("fatal", problem=describe(error))
        sys.exit(1)
    finally:
        if spark is not None:
            spark.stop()
