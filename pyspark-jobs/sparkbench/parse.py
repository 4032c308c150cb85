"""Says what Spark's parser finds in statements, and runs none of them."""

from typing import Any

from pyspark.errors import ParseException
from pyspark.sql import SparkSession

from sparkbench.jvm.parser import check_syntax, parsed
from sparkbench.problem import describe


def _parse(spark: SparkSession, sql: str) -> dict[str, Any]:
    try:
        check_syntax(spark, sql)
    except ParseException as error:
        return {"error": describe(error)["message"]}
    found = parsed(spark, sql)
    tables = [".".join(one.name) for one in found.references if one.is_read and not one.is_cte]
    return {"tables": tables, "params": found.parameters}


def run(spark: SparkSession, task: dict[str, list[str]]) -> list[dict[str, Any]]:
    return [_parse(spark, sql) for sql in task["statements"]]
