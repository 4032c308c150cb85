"""What the driver's JVM can tell about itself and its executors."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from pyspark import SparkContext
from pyspark.sql import SparkSession

from sparkbench.jvm.scala import scala_object


def is_alive(spark: SparkSession) -> bool:
    try:
        context: Any = spark.sparkContext._jsc
        return not context.sc().isStopped()
    except Exception:
        return False


def running_tasks(spark: SparkSession) -> list[int]:
    """One count for each executor. The driver is one of them."""
    context: Any = spark.sparkContext._jsc
    return [executor.numRunningTasks() for executor in context.sc().statusTracker().getExecutorInfos()]


def temporary_folder(context: SparkContext) -> Path:
    """Spark removes it when the application ends."""
    return Path(context._temp_dir)


def sql_settings(spark: SparkSession) -> dict[str, bool]:
    """Each SQL setting that this Spark knows, and whether it is read only at start-up."""
    jvm: Any = spark._jvm
    conf = scala_object(jvm.org.apache.spark.sql.internal, "SQLConf")
    with suppress(Exception):
        # Loading this class registers Hive's settings, in a Spark that was built with Hive.
        jvm.org.apache.spark.sql.hive.HiveUtils.builtinHiveVersion()
    keys = sorted(entry.key() for entry in conf.getConfigEntries().toArray())
    return {key: conf.isStaticConfigKey(key) for key in keys}


class Compiler:
    """The JVM's just-in-time compiler."""

    def __init__(self, spark: SparkSession) -> None:
        jvm: Any = spark._jvm
        self._bean = jvm.java.lang.management.ManagementFactory.getCompilationMXBean()

    def seconds(self) -> float:
        """How long its threads have worked so far. A JVM that only interprets has none."""
        return 0.0 if self._bean is None else float(self._bean.getTotalCompilationTime()) / 1000
