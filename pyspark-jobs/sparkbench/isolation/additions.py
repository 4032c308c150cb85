"""Spark cannot take back a file or a jar. So cells share an application only if they add the same ones."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager

from pyspark.sql import SparkSession

from sparkbench.isolation.inputs import TableChanged
from sparkbench.jvm.fence import additions_guard
from sparkbench.problem import BenchProblem, Unfit


class Misplaced(BenchProblem):
    """The execution does not count. Cells that were turned away with the same `lane` may fit together."""

    def __init__(self, additions: str) -> None:
        super().__init__(
            "it does not add the same files and jars to Spark as the cells that it ran with",
            "Run it by itself, with --query and --variant.",
        )
        self.lane = hashlib.sha256(additions.encode()).hexdigest()[:8]


class Additions:
    """The first cell to execute decides what the application holds."""

    def __init__(self, spark: SparkSession) -> None:
        self._watch, self._take = additions_guard(spark)
        self._held: list[str] = []
        self._members: set[str] = set()

    def holds_any(self) -> bool:
        return bool(self._held)

    @contextmanager
    def watched(self, cell: str) -> Iterator[None]:
        is_alone = self._members <= {cell}
        self._watch(None if is_alone else "\n".join(self._held))
        try:
            yield
        except (TableChanged, Unfit):
            raise
        except (Exception, SystemExit):
            # Another cell's file, or an addition that was stopped, may be the cause.
            self._admit(cell, is_alone)
            raise
        self._admit(cell, is_alone)

    def _admit(self, cell: str, is_alone: bool) -> None:
        added = self._take()
        if is_alone:
            self._held += [one for one in added.splitlines() if one not in self._held]
        elif added.splitlines() != self._held:
            self._members.discard(cell)
            raise Misplaced(added)
        self._members.add(cell)
