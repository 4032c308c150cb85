"""What the worker tells the fence in the driver's JVM, and what it asks of it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal

from pyspark.sql import SparkSession

Where = Literal["scratch", "outside"]


class Fence:
    def __init__(self, spark: SparkSession, inputs: list[str]) -> None:
        """No table can be made or changed under one of the names in `inputs`."""
        jvm: Any = spark._jvm
        self._take_writes = jvm.sparkbench.fence.Notes.takeWrites
        self._take_touched = jvm.sparkbench.fence.Notes.takeTouched
        self._stand_ins = jvm.sparkbench.fence.StandIns
        jvm.sparkbench.fence.Statements.protect([name.lower() for name in inputs])

    def stand_in(self, spark: SparkSession, views: list[str]) -> None:
        """Each of these views goes once a table of the scratch database has replaced it."""
        self._stand_ins.are(spark._jsparkSession.sessionState().catalog(), [name.lower() for name in views])

    @contextmanager
    def setting_up(self) -> Iterator[None]:
        self._stand_ins.settingUp(True)
        try:
            yield
        finally:
            self._stand_ins.settingUp(False)

    def take_writes(self) -> Where | None:
        """Where rows, or changes that the user allowed, have gone since the last call."""
        where: Where | None = self._take_writes()
        return where

    def take_touched(self) -> bool:
        """Whether a file or a catalog may have changed since the last call."""
        return bool(self._take_touched())
