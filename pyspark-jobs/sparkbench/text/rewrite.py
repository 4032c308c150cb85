"""Applies variables and tables' names to whatever a variant hands to Spark, from SQL or from Python."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import wraps
from typing import Any

from pyspark.sql import DataFrameReader, SparkSession

from sparkbench.jvm.parser import is_query, substituted
from sparkbench.messages import Workload
from sparkbench.text.names import Names
from sparkbench.text.variables import filled


def _changing(original: Any, keyword: str, change: Callable[[str], str]) -> Any:
    @wraps(original)
    def method(self: Any, *args: Any, **keywords: Any) -> Any:
        first = args[0] if args else keywords.pop(keyword)
        return original(self, change(first), *args[1:], **keywords)

    return method


def _set_variables(spark: SparkSession, workload: Workload) -> dict[str, str]:
    variables = workload.get("variables", {})
    for name, value in variables.items():
        spark.conf.set(name, value)
    return variables


def has_only_queries(spark: SparkSession, workload: Workload) -> bool:
    """Whether every statement is a query, once its variables are filled in."""
    texts = [statement["text"] for statement in workload["statements"]]
    if _set_variables(spark, workload):
        texts = [substituted(spark, text) for text in texts]
    return all(is_query(spark, text) for text in texts)


@contextmanager
def rewriting(spark: SparkSession, workload: Workload) -> Iterator[None]:
    variables = _set_variables(spark, workload)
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
