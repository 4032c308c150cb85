"""Keeps one execution's settings, views and caches from reaching the next."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pyspark.sql import DataFrame, SparkSession

from sparkbench.messages import Workload
from sparkbench.tables import Table, read_frame


class Session:
    def __init__(self, spark: SparkSession) -> None:
        self.spark = spark
        self._jvm_session: Any = spark._jsparkSession
        self._frames: dict[str, DataFrame] = {}
        self._settings = self._jvm_session.conf().getAll()

    def frame(self, table: Table, workload: Workload) -> DataFrame:
        """Listed once. It holds no data and no physical plan, so sharing it shares no work."""
        key = json.dumps([table, workload["format"], workload["conf"]])
        if key not in self._frames:
            self._frames[key] = read_frame(self.spark, table, workload["format"])
        return self._frames[key]

    def _restore_settings(self) -> None:
        now = self._jvm_session.conf().getAll()
        if now.equals(self._settings):
            return
        for key in {
            *now.keySet().mkString("\n").split("\n"),
            *self._settings.keySet().mkString("\n").split("\n"),
        }:
            before = self._settings.get(key)
            if before.isEmpty():
                self.spark.conf.unset(key)
            elif not before.equals(now.get(key)):
                self.spark.conf.set(key, before.get())

    @contextmanager
    def isolated(self, conf: dict[str, str]) -> Iterator[None]:
        try:
            for key, value in conf.items():
                self.spark.conf.set(key, value)
            yield
        finally:
            self._restore_settings()
            self._jvm_session.sharedState().cacheManager().clearCache()
            self._jvm_session.sessionState().catalog().clearTempTables()
            context: Any = self.spark.sparkContext._jsc
            for rdd in list(context.getPersistentRDDs().values()):
                rdd.unpersist(True)
