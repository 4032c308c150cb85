"""What the worker tells the fence in the driver's JVM, and what it asks of it."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

from pyspark import SparkContext
from pyspark.sql import SparkSession

from sparkbench.answers.portable import Field
from sparkbench.jvm.scala import items

Where = Literal["scratch", "outside"]


@dataclass
class FileWrite:
    """One write of Spark's to a folder that is no table."""

    folder: str
    format: str
    options: dict[str, str]
    # The columns in its files, which are not those of its partitions.
    fields: list[Field]


def _file_write(command: Any) -> FileWrite:
    partitions = {column.name() for column in items(command.partitionColumns())}
    fields = json.loads(command.query().schema().json())["fields"]
    named = zip(fields, items(command.outputColumnNames()), strict=True)
    return FileWrite(
        folder=command.outputPath().toString(),
        format=command.fileFormat().getClass().getSimpleName().removesuffix("FileFormat").lower(),
        options={pair._1().lower(): pair._2() for pair in items(command.options().toList())},
        fields=[{**field, "name": name} for field, name in named if name not in partitions],
    )


class Fence:
    def __init__(self, spark: SparkSession) -> None:
        jvm: Any = spark._jvm
        self._take_writes = jvm.sparkbench.fence.Notes.takeWrites
        self._take_touched = jvm.sparkbench.fence.Notes.takeTouched
        self._take_file_writes = jvm.sparkbench.fence.Notes.takeFileWrites
        self._stand_ins = jvm.sparkbench.fence.StandIns
        self._protect = jvm.sparkbench.fence.Statements.protect

    def protect(self, inputs: list[str]) -> None:
        """No table can be made or changed under one of these names."""
        self._protect([name.lower() for name in inputs])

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

    def take_file_writes(self, *, keep: bool) -> list[FileWrite]:
        """Those since the last call, if that asked to `keep` them."""
        return [_file_write(command) for command in self._take_file_writes(keep)]

    def take_touched(self) -> bool:
        """Whether a file or a catalog may have changed since the last call."""
        return bool(self._take_touched())


def embedded_catalogs(spark: SparkSession) -> list[str]:
    """The folders of the catalogs that are local files, such as Derby's."""
    jvm: Any = spark._jvm
    return list(jvm.sparkbench.fence.Embedded.folders())


def stop_drivers_pools(context: SparkContext) -> None:
    """Ends the Python workers of the driver's JVM, which under `local` are all."""
    jvm: Any = context._jvm
    jvm.sparkbench.fence.cells.Pools.stopAllBut("")


def additions_guard(spark: SparkSession) -> tuple[Callable[[str | None], None], Callable[[], str]]:
    """One function limits the files and jars that may be added, and the other gives those that were."""
    jvm: Any = spark._jvm
    guard = jvm.sparkbench.fence.cells.Additions
    return guard.watch, guard.take
