"""The state that each execution starts from."""

import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pyspark.sql import SparkSession

from sparkbench.isolation import process, writes
from sparkbench.isolation.inputs import Inputs, places_of
from sparkbench.isolation.places import is_inside
from sparkbench.isolation.statements import name_parts, targets_of
from sparkbench.jvm.catalog import Catalog
from sparkbench.jvm.files import Files
from sparkbench.jvm.session import Session
from sparkbench.jvm.status import is_alive, temporary_folder
from sparkbench.messages import WorkerInput, Workload
from sparkbench.problem import BenchProblem, Unfit, describe


class Sandbox:
    def __init__(self, spark: SparkSession, task: WorkerInput) -> None:
        self.session = Session(spark, task["countsLocalReads"])
        self._first = spark
        self._files = Files(spark)
        self._own = temporary_folder(spark.sparkContext)
        self._folder = self._own / "scratch"
        # Where executors on other machines can write too, if there is such a place.
        self._shared = task["scratch"].get("uri")
        database = task["scratch"]["database"]
        location = f"{self._shared or f'file:{self._own}'}/{database}"
        self._catalog = Catalog(spark, database, location, self.is_scratch)
        self.inputs = Inputs(self._files, task["datasets"])
        self._declared: dict[str, list[str]] = {}
        self._in_catalogs: dict[str, list[str]] = {}
        for tables in task["datasets"].values():
            for name, table in tables.items():
                places = self._declared.setdefault(name, [])
                places += [place for place in places_of(table) if place not in places]
                if table["kind"] == "catalog":
                    self._in_catalogs[name] = name_parts(table["name"].lower())
        # Names of the user's tables that a variant computes, and so were not found in its source.
        self._computed_names: set[str] = set()
        self.warnings: list[str] = []
        process.empty_folder(self._folder)
        self._files.work_in(self._folder)
        writes.install()

    def is_scratch(self, uri: str) -> bool:
        roots = [str(self._own), self._shared, self._catalog.scratch_location]
        return any(is_inside(uri, root) for root in roots if root)

    def _enter_database(self, spark: SparkSession, workload: Workload) -> None:
        if not self._catalog.is_users(spark):
            return self._catalog.enter_own(spark)
        # A query makes nothing, so it runs where the user's names are.
        if workload["kind"] == "sql" and not targets_of(workload["source"]).is_command:
            return None
        words = set(re.findall(r"\w+", f"{workload['source']} {workload['params']}".lower()))
        declared = {name.lower() for name in workload["tables"]}
        try:
            self._catalog.enter_users(spark, (words | self._computed_names) - declared)
        except Exception as error:
            self.warnings.append(
                f"it has no scratch database, so tables that it makes are kept: {describe(error)['message']}"
            )
        return None

    def learn_name(self, error: BaseException) -> bool:
        """Whether the error is only that one of the user's tables lacked its unqualified name."""
        found = re.search(
            r"\[TABLE_OR_VIEW_NOT_FOUND\] The table or view `([^`]+)` cannot", describe(error)["message"]
        )
        if not found or found[1].lower() not in self._catalog.users_tables() - self._computed_names:
            return False
        self._computed_names.add(found[1].lower())
        return True

    @contextmanager
    def entered(self, workload: Workload) -> Iterator[writes.Writes]:
        """Gives `session` a new Spark session in empty scratch space."""
        self.warnings = []
        self.session.renew(workload["conf"])
        spark: Any = self.session.spark
        written = writes.Writes(
            spark, self._catalog, self._files, self.is_scratch, self._declared, self._in_catalogs
        )
        try:
            self._enter_database(spark, workload)
            with process.restored(self._folder):
                yield written
        finally:
            if is_alive(self._first):
                self._clear(written.ran_command)

    def _clear(self, ran_command: bool) -> None:
        try:
            self.session.stop_streams()
            self.session.clear_shared()
            self._catalog.empty(ran_command)
            process.empty_folder(self._folder)
        except Exception as error:
            # The next cell would meet what is left, so it gets a new application.
            message = f"what it left behind could not be cleared: {describe(error)['message']}"
            raise Unfit(BenchProblem(message, "Make it a submit variant, which shares nothing.")) from error

    def remove(self) -> None:
        if not is_alive(self._first):
            return
        try:
            self._catalog.remove()
            if self._shared:
                self._files.remove(self._shared)
        except Exception:
            traceback.print_exc()  # the storage may be what has failed
