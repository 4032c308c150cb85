"""The state that each execution starts from."""

import os
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pyspark.sql import SparkSession

from sparkbench.isolation import process
from sparkbench.isolation.inputs import Inputs, places_of
from sparkbench.isolation.places import is_inside, overlaps
from sparkbench.jvm.catalog import SESSION_CATALOG, Catalog
from sparkbench.jvm.fence import Fence
from sparkbench.jvm.files import Files
from sparkbench.jvm.iceberg import is_iceberg
from sparkbench.jvm.session import Session
from sparkbench.jvm.status import is_alive
from sparkbench.messages import WorkerInput, Workload
from sparkbench.problem import BenchProblem, Unfit, describe
from sparkbench.tables import Table, quoted
from sparkbench.text.rewrite import has_only_queries

_OF_DELTA = re.compile(r"provider 'delta'|\bDELTA_[A-Z]|Delta table")


def measures_writing(workload: Workload) -> bool:
    return "output" in workload or workload["sink"] not in ("collect", "discard")


class Sandbox:
    def __init__(self, spark: SparkSession, task: WorkerInput) -> None:
        self.session = Session(spark, task["countsLocalReads"])
        self._first = spark
        self._files = Files(spark)
        # launch.py has made these.
        self._own = Path(os.environ["SPARKBENCH_SCRATCH"])
        self._folder, self._local_tables = self._own / "work", self._own / "tables"
        # Where executors on other machines can write too, if there is such a place.
        self._shared = task["scratch"].get("uri")
        self._tables = f"{self._shared}/tables" if self._shared else f"file:{self._local_tables}"
        self._temporary = process.TemporaryFolder()
        self._used = 0
        self._catalog = Catalog(spark, task["scratch"]["database"], self.tables_folder, self.is_scratch)
        self.inputs = Inputs(self._files)
        self._declared: dict[str, list[str]] = {}
        self.fence = Fence(spark)
        # Names of the user's tables that a variant computes, and so were not found in its source.
        self._computed_names: set[str] = set()
        self.warnings: list[str] = []
        if self._shared:
            self._files.make_temporary(self._shared)
        self._files.work_in(self._folder)

    def declare(self, datasets: dict[str, dict[str, Table]]) -> None:
        """Tables that were declared earlier stay so."""
        self.inputs.add(datasets)
        for tables in datasets.values():
            for name, table in tables.items():
                places = self._declared.setdefault(name, [])
                places += [place for place in places_of(table) if place not in places]
        self.fence.protect(list(self._declared))

    def tables_folder(self) -> str:
        """No two executions write to the same one, since Delta remembers a table by its path."""
        return f"{self._tables}/written-{self._used}"

    def work_folder(self) -> Path:
        """Where relative paths lead."""
        return self._folder

    def made_tables(self) -> dict[str, str]:
        return self._catalog.made_tables()

    def output_folder(self, workload: Workload) -> str:
        output = workload.get("output", {})
        # Spark makes an Iceberg table only through a catalog, which puts one named output here.
        inside = f"/{self._catalog.database}" if output.get("format") == "iceberg" else ""
        return output.get("folder") or f"{self.tables_folder()}{inside}/output"

    def with_output(self, workload: Workload) -> Workload:
        """Tells it where to write, once it has been entered."""
        output, spark = workload.get("output", {}), self.session.spark
        if "format" not in output:
            return workload
        place = self.output_folder(workload)
        if output["format"] == "iceberg" and "folder" not in output and self._catalog.is_users(spark):
            catalog = spark.catalog.currentCatalog()
            if is_iceberg(spark, catalog):
                # The user's catalog chooses the folder, and only its name leads to such a table.
                place = f"{quoted(catalog)}.{self._catalog.database}.output"
                output = {"table": "output"}
        return {**workload, "output": output, "params": {**workload["params"], "output": place}}

    def is_scratch(self, uri: str) -> bool:
        roots = [str(self._own), self._shared, self._catalog.scratch_location]
        return any(is_inside(uri, root) for root in roots if root)

    def is_own(self, uri: str) -> bool:
        """Whether it lies where this execution's results are looked for."""
        return is_inside(uri, str(self._folder)) or is_inside(uri, self.tables_folder())

    def _enter_database(self, spark: SparkSession, workload: Workload) -> None:
        if not self._catalog.is_users(spark):
            return self._catalog.enter_own(spark)
        # A query makes nothing, so it runs where the user's names are.
        setup = workload["setup"]["source"] if "setup" in workload else ""
        is_plain = workload["kind"] == "sql" and not (setup or "output" in workload)
        if is_plain and has_only_queries(spark, workload):
            return None
        words = set(re.findall(r"\w+", f"{workload['source']} {setup} {workload['params']}".lower()))
        own = [*workload["tables"], workload.get("output", {}).get("table", "")]
        if "use" in words:
            own += [name.rpartition(".")[2] for name in workload["tables"]]
        declared = {name.lower() for name in own}
        try:
            views = self._catalog.enter_users(spark, (words | self._computed_names) - declared)
            self.fence.stand_in(spark, views)
        except Exception as error:
            if setup or "table" in workload.get("output", {}):
                raise BenchProblem(
                    f"it needs a scratch database, and none could be made: {describe(error)['message']}",
                    "Run as a user who may create one in that catalog.",
                ) from error
            self.warnings.append(
                f"it has no scratch database, so it cannot make tables: {describe(error)['message']}"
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

    def lacked_deltas_catalog(self, workload: Workload, error: BaseException) -> bool:
        """Code can name both formats and use only Delta, whose catalog has made way for Iceberg's."""
        if not workload.get("iceberg") or not is_alive(self._first):
            return False
        plugin = str(self._first.conf.get(f"spark.sql.catalog.{SESSION_CATALOG}", ""))
        # On Spark 3.5 the message says nothing, and the trace shows Iceberg making another format's table.
        is_foreign = "RollbackStagedTable" in traceback.format_exc()
        return "DeltaCatalog" in plugin and (is_foreign or bool(_OF_DELTA.search(describe(error)["message"])))

    @contextmanager
    def entered(self, workload: Workload) -> Iterator[None]:
        """Gives `session` a new Spark session in empty scratch space."""
        self.warnings = []
        self.session.renew(workload["conf"])
        if workload.get("iceberg") and not self._catalog.is_users(self.session.spark):
            self.session.renew({**workload["conf"], **self._catalog.iceberg_settings()})
        try:
            if "setup" in workload or measures_writing(workload):
                self._check_apart()
            self._enter_database(self.session.spark, workload)
            # What bench has done so far does not count.
            self.fence.take_writes()
            self.fence.take_touched()
            with process.restored(self._folder):
                yield
        finally:
            if is_alive(self._first):
                self._clear()

    def _check_apart(self) -> None:
        for table, places in self._declared.items():
            if any(overlaps(self.tables_folder(), place) for place in places):
                raise BenchProblem(
                    f"the scratch folder {self.tables_folder()} lies inside table {table}",
                    "Move it with --conf spark.local.dir, or in HDFS with another folder in --hdfs.",
                )

    def _clear(self) -> None:
        try:
            self.session.stop_streams()
            self.session.clear_shared()
            touched = self.fence.take_touched()
            self._catalog.empty(touched)
            process.empty_folder(self._folder)
            process.empty_folder(self._local_tables)
            self._temporary.renew()
            if touched:
                if self._shared:
                    self._files.remove(self._tables)
                self._used += 1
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
