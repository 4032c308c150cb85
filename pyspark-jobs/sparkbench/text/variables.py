"""Fills ${name} as spark-sql --hivevar does, but never with empty text for a name that has no value."""

import re

from pyspark.sql import SparkSession

from sparkbench.jvm.parser import COMMENTS, blanked, substituted
from sparkbench.problem import BenchProblem

_PLACEHOLDER = re.compile(r"\$\{(?:(?:hivevar|hiveconf|spark|sparkconf):|(?!\w+:))(\S+?)\}")


def _check_values(spark: SparkSession, text: str, seen: set[str]) -> None:
    for name in set(_PLACEHOLDER.findall(text)) - seen:
        value = spark.conf.get(name, None)
        if value is None:
            raise BenchProblem(f"${{{name}}} has no value", f"Add --var {name}=VALUE.")
        _check_values(spark, value, seen | {name})


def filled(spark: SparkSession, sql: str) -> str:
    if "${" not in sql:
        return sql
    _check_values(spark, blanked(spark, sql, COMMENTS), set())
    return substituted(spark, sql)
