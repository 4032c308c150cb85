"""Gives each cell Python workers of its own. Spark keeps a pool of them for each environment."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pyspark import SparkContext

from sparkbench.jvm.fence import stop_drivers_pools
from sparkbench.messages import Workload
from sparkbench.workloads.modules import moved_paths

# Pools.java reads both.
_VARIABLE = "SPARKBENCH_POOL"
_KEPT = "sparkbench.pools"


class _Environment(dict[str, str]):
    """PySpark reads it only to send a function to workers."""

    was_read = False

    def keys(self) -> Any:
        self.was_read = True
        return super().keys()


class Pools:
    def __init__(self, context: SparkContext, most: int) -> None:
        """Only the `most` cells that used workers last keep them."""
        self._context: Any = context
        self._most = most
        self._first_environment = dict(context.environment)
        self._first_includes = list(context._python_includes or [])
        self._names: dict[str, str] = {}
        self._earlier_names = 0
        # Each cell that has used workers, the latest last.
        self._users: list[str] = []
        self._environment = _Environment()
        self._had_workers = False

    def renew(self) -> None:
        """No worker that has imported a cell's earlier code gets another task."""
        stop_drivers_pools(self._context)
        # Other JVMs still have their workers. Spark keeps a thread for each name, so only they get new ones.
        if self._context.master.partition("[")[0] != "local":
            self._earlier_names += len(self._names)
        self._names = {}
        self._users = []

    def were_ended(self, cell: str) -> bool:
        return cell in self._users[: -self._most]

    def have_just_started(self) -> bool:
        """Whether the cell that was given them last has had to start its workers."""
        return self._environment.was_read and not self._had_workers

    @contextmanager
    def given_to(self, cell: str, workload: Workload) -> Iterator[None]:
        context = self._context
        self._environment = _Environment(self._first_environment)
        if workload["kind"] == "sql" and "setup" not in workload:
            yield
            return
        self._had_workers = cell in self._users[-self._most :]
        users = [*(other for other in self._users if other != cell), cell]
        name = str(self._earlier_names + len(self._names))
        self._environment[_VARIABLE] = self._names.setdefault(cell, name)
        if moved := moved_paths(workload):
            # Workers put these ahead of the PYTHONPATH that they inherit.
            given = self._first_environment.get("PYTHONPATH")
            self._environment["PYTHONPATH"] = os.pathsep.join([*moved, given] if given else moved)
        context.environment = self._environment
        context.setLocalProperty(_KEPT, " ".join(self._names[one] for one in users[-self._most :]))
        try:
            yield
        finally:
            if self._environment.was_read:
                self._users = users
            context.environment = dict(self._first_environment)
            context._python_includes = list(self._first_includes)
