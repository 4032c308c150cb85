"""Lists the settings that this Spark knows, and which of the SQL ones it reads only at start-up."""

from pyspark.sql import SparkSession

from sparkbench.jvm.status import known_settings


def run(spark: SparkSession, task: object) -> dict[str, list[str]]:
    settings = known_settings(spark)
    return {"known": list(settings), "startup": [key for key, at_startup in settings.items() if at_startup]}
