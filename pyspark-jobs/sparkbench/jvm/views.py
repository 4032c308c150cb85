"""A session's temporary views, without the queries that spark.catalog would run to list them."""

from pyspark.sql import SparkSession


def is_temporary_view(spark: SparkSession, name: str) -> bool:
    return bool(spark._jsparkSession.sessionState().catalog().getRawTempView(name).isDefined())


def temporary_views(spark: SparkSession) -> list[str]:
    names = spark._jsparkSession.sessionState().catalog().getTempViewNames().mkString("\0")
    return [name for name in names.split("\0") if name]


def has_caches(spark: SparkSession) -> bool:
    return not spark._jsparkSession.sharedState().cacheManager().isEmpty()
