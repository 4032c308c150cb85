"""What the driver's JVM can tell about itself and its executors."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from pyspark import SparkContext
from pyspark.sql import SparkSession

from sparkbench.jvm.scala import items, scala_object

_DECLARERS = [
    *(
        f"internal.config.{name}"
        for name in ("Deploy", "Kryo", "Network", "Python", "Status", "Streaming", "UI")
    ),
    "deploy.yarn.config.package",
]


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


def known_settings(spark: SparkSession) -> dict[str, bool]:
    """Each setting that this Spark knows, and whether it is a SQL setting that is read only at start-up."""
    jvm: Any = spark._jvm
    conf = scala_object(jvm.org.apache.spark.sql.internal, "SQLConf")
    with suppress(Exception):
        # Loading this class registers Hive's settings, in a Spark that was built with Hive.
        jvm.org.apache.spark.sql.hive.HiveUtils.builtinHiveVersion()
    config = jvm.org.apache.spark.internal.config
    # A setting is registered when the object that declares it is loaded.
    for name in _DECLARERS:
        with suppress(Exception):
            jvm.java.lang.Class.forName(f"org.apache.spark.{name}$")
    entries = [
        *conf.getConfigEntries().toArray(),
        *scala_object(config, "ConfigEntry").knownConfigs().values(),
    ]
    keys = {key for entry in entries for key in [entry.key(), *items(entry.alternatives())]}
    return {key: conf.isStaticConfigKey(key) for key in sorted(keys)}


class Compiler:
    """The JVM's just-in-time compiler."""

    def __init__(self, spark: SparkSession) -> None:
        jvm: Any = spark._jvm
        self._bean = jvm.java.lang.management.ManagementFactory.getCompilationMXBean()

    def seconds(self) -> float:
        """How long its threads have worked so far. A JVM that only interprets has none."""
        return 0.0 if self._bean is None else float(self._bean.getTotalCompilationTime()) / 1000
