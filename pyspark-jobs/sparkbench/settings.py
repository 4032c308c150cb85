"""Lists the SQL settings that this Spark knows, and which of them it reads only at start-up."""

from contextlib import suppress
from typing import Any

from pyspark.sql import SparkSession

from sparkbench.jvm import scala_object


def run(spark: SparkSession, task: dict[str, Any]) -> dict[str, list[str]]:
    jvm: Any = spark._jvm
    conf = scala_object(jvm.org.apache.spark.sql.internal, "SQLConf")
    with suppress(Exception):
        # Loading this class registers Hive's settings, in a Spark that was built with Hive.
        jvm.org.apache.spark.sql.hive.HiveUtils.builtinHiveVersion()
    known = sorted(entry.key() for entry in conf.getConfigEntries().toArray())
    return {"known": known, "startup": [key for key in known if conf.isStaticConfigKey(key)]}
