"""Calls a function that was not written for bench, by the names of its arguments."""

import inspect
from collections.abc import Callable
from typing import Any

from pyspark.sql import SparkSession

from sparkbench.messages import Workload
from sparkbench.problem import BenchProblem

Call = Callable[[dict[str, Any]], object]

_SESSION = ("spark", "session", "spark_session")


def bound(function: Callable[..., object], spark: SparkSession, workload: Workload) -> Call:
    """What is returned takes the tables."""
    params = dict(workload["params"])
    wanted = [
        one
        for one in inspect.signature(function).parameters.values()
        if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)
    ]
    named = {**dict.fromkeys(_SESSION, spark), **params}
    if len(wanted) == 2 and not any(one.name in named or one.name in workload["tables"] for one in wanted):
        return lambda tables: function(tables, params)
    known = {*named, *workload["tables"], "tables", "params"}
    for one in wanted:
        if one.name not in known and one.default is one.empty:
            raise BenchProblem(
                f"{workload['function']} takes an argument {one.name}, and nothing has that name",
                "Declare a table or a parameter of that name. The session is `spark`.",
            )
        if one.name in params and one.name in workload["tables"]:
            raise BenchProblem(f"{one.name} is both a table and a parameter", "Rename one of the two.")

    def call(tables: dict[str, Any]) -> object:
        values = {"tables": tables, "params": params, **named, **tables}
        by_place = [values.get(one.name, one.default) for one in wanted if one.kind == one.POSITIONAL_ONLY]
        by_name = {one.name: values[one.name] for one in wanted[len(by_place) :] if one.name in values}
        return function(*by_place, **by_name)

    return call
