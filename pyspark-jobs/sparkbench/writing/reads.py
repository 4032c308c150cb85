"""Notices what an execution reads, which tells staging from what it makes for others."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import wraps
from typing import Any

from pyspark import SparkContext
from pyspark.sql import DataFrameReader, SparkSession

from sparkbench.jvm.parser import folded, parsed

_READERS = {
    DataFrameReader: ("load", "table", "parquet", "orc", "json", "csv", "text"),
    SparkSession: ("table",),
    SparkContext: ("textFile",),
}


class Reads:
    def __init__(self) -> None:
        self._places: list[str] = []
        self._statements: list[str] = []

    @contextmanager
    def noticed(self) -> Iterator[None]:
        def noting(original: Any, texts: list[str]) -> Any:
            @wraps(original)
            def method(owner: Any, *args: Any, **keywords: Any) -> Any:
                texts.extend(one for one in (*args, *keywords.values()) if isinstance(one, str))
                return original(owner, *args, **keywords)

            return method

        hooks = [(owner, name, self._places) for owner, names in _READERS.items() for name in names]
        with ExitStack() as stack:
            for owner, name, texts in [*hooks, (SparkSession, "sql", self._statements)]:
                stack.callback(setattr, owner, name, original := getattr(owner, name))
                setattr(owner, name, noting(original, texts))
            yield

    def forget(self) -> None:
        self._places.clear()
        self._statements.clear()

    def last_names(self, spark: SparkSession) -> set[str]:
        """In lower case: of each table without its database, and of each path without its folder."""
        names = [
            *self._places,
            *(part for place in self._places if "/" not in place for part in folded(place)[-1:]),
        ]
        for sql in set(self._statements):
            statement = parsed(spark, sql)
            # A MERGE names its source as it does its target, which comes first.
            is_dml = statement.label == "DmlStatement"
            names += [
                one.name[-1]
                for at, one in enumerate(statement.references)
                if one.is_read or (is_dml and at > 0)
            ]
        return {os.path.basename(name.rstrip("/")).lower() for name in names}
