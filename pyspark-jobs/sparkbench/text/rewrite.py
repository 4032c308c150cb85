"""Applies variables and tables' names to whatever a variant hands to Spark, from SQL or from Python."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import wraps
from typing import Any

from pyspark.sql import DataFrameReader, SparkSession

from sparkbench.messages import Workload
from sparkbench.text.names import Names
from sparkbench.text.variables import filled


def _changing(original: Any, keyword: str, change: Callable[[str], str]) -> Any:
    @wraps(original)
    def method(self: Any, *args: Any, **keywords: Any) -> Any:
        first = args[0] if args else keywords.pop(keyword)
        return original(self, change(first), *args[1:], **keywords)

    return method


@contextmanager
def rewriting(spark: SparkSession, workload: Workload) -> Iterator[None]:
    variables = workload.get("variables", {})
    for name, value in variables.items():
        spark.conf.set(name, value)
    names = Names(spark, workload["tables"])

    def statement(sql: str) -> str:
        return names.renamed(filled(spark, sql) if variables else sql)

    hooks = [
        (SparkSession, "sql", "sqlQuery", statement),
        (SparkSession, "table", "tableName", names.view_of),
        (DataFrameReader, "table", "tableName", names.view_of),
    ]
    is_needed = variables or any("." in name for name in workload["tables"])
    with ExitStack() as stack:
        for owner, name, keyword, change in hooks if is_needed else []:
            stack.callback(setattr, owner, name, original := getattr(owner, name))
            setattr(owner, name, _changing(original, keyword, change))
        yield
