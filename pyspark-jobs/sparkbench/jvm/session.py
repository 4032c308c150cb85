"""Gives each execution a new Spark session, and clears what sessions share."""

import json
from typing import Any

from pyspark.sql import SparkSession, SQLContext

from sparkbench.jvm.scala import members
from sparkbench.messages import Workload
from sparkbench.tables import Table, quoted, read_table


def _private(owner: Any, method: str, gateway: Any) -> Any:
    """Calls a method of Hadoop's Configuration that is not public."""
    jvm = gateway.jvm
    found = jvm.java.lang.Class.forName("org.apache.hadoop.conf.Configuration").getDeclaredMethod(
        method, gateway.new_array(jvm.java.lang.Class, 0)
    )
    found.setAccessible(True)
    return found.invoke(owner, gateway.new_array(jvm.java.lang.Object, 0))


class _View:
    """A view of files, taken apart so that a few calls put it together for another session."""

    def __init__(self, view: Any, jvm: Any) -> None:
        self._view, self._projection = view, view.plan().get()
        self._scan = self._projection.child()
        self._files = self._scan.relation()
        self._some = jvm.scala.Some
        self._facts, self._columns = view.tableMeta(), self._projection.projectList()
        self._scan_members, self._files_members = members(self._scan), members(self._files)

    @classmethod
    def of(cls, view: Any, jvm: Any) -> "_View | None":
        """None for any other plan, as when the user's settings choose another kind of scan."""
        plan = view.plan().get()
        is_scan = plan.nodeName() == "Project" and plan.child().nodeName() == "LogicalRelation"
        return cls(view, jvm) if is_scan else None

    def moved_to(self, session: Any) -> Any:
        # The files take the size of their splits from their own session.
        scan = self._scan.copy(self._files.copy(*self._files_members, session), *self._scan_members[1:])
        return self._view.copy(self._facts, self._some(self._projection.copy(self._columns, scan)))


class Session:
    """`spark` is the present execution's. Settings, views, functions and variables end with it."""

    def __init__(self, first: SparkSession, counts_local_reads: bool) -> None:
        self.spark = first
        self._first = first
        self._counts_local_reads = counts_local_reads
        self._views: dict[str, _View | None] = {}
        self._listings: set[int] = set()
        context: Any = first.sparkContext
        self._shared: Any = first._jsparkSession.sharedState()
        self._context = context._jsc.sc()
        self._scheduler = self._context.dagScheduler()
        self._hadoop = context._jsc.hadoopConfiguration()
        # What was set in code, as against read from files.
        self._hadoop_settings = _private(self._hadoop, "getOverlay", context._gateway)
        self._first_hadoop_settings = self._hadoop_settings.clone()
        self._first_properties = self._context.getLocalProperties().clone()
        self._first_checkpoints = self._context.checkpointDir()

    def renew(self, conf: dict[str, str]) -> None:
        # With none left, PySpark makes the next one the active and the default session, in the JVM too.
        SparkSession._instantiatedSession = SparkSession._activeSession = None
        SQLContext._instantiatedContext = None
        self.spark = self._first.newSession()
        for key, value in conf.items():
            self.spark.conf.set(key, value)
        # A session builds its parts when they are first used, which must not be inside a sample.
        self.spark._jsparkSession.emptyDataFrame().queryExecution().executedPlan()

    def add_view(self, name: str, table: Table, workload: Workload) -> None:
        """Files are listed once. A listing holds no data and no plan, so sharing it shares no work."""
        key = json.dumps([name, table, workload["conf"]])
        session = self.spark._jsparkSession
        catalog = session.sessionState().catalog()
        if view := self._views.get(key):
            catalog.createTempView(name, view.moved_to(session), True)
            return
        frame = read_table(self.spark, table, self._counts_local_reads)
        frame.createOrReplaceTempView(quoted(name))
        if table["kind"] != "catalog" and table.get("format") not in ("delta", "iceberg"):
            self._views[key] = _View.of(catalog.getRawTempView(name).get(), self.spark._jvm)
        elif key not in self._views:
            # These keep their own listings, Delta in a cached RDD, and must be read in each session anew.
            self._views[key] = None
            before = self._cached_rdds()
            frame.inputFiles()
            self._listings |= self._cached_rdds().keys() - before.keys()

    def _cached_rdds(self) -> dict[int, Any]:
        context: Any = self._first.sparkContext
        return {} if self._context.getPersistentRDDs().isEmpty() else dict(context._jsc.getPersistentRDDs())

    def next_job(self) -> int:
        """The id that the next job will have, whichever thread starts it."""
        return int(self._scheduler.nextJobId())

    def has_running_jobs(self) -> bool:
        return not self._scheduler.activeJobs().isEmpty()

    def stop_streams(self) -> bool:
        """Whether any was running, in any session."""
        running = self._shared.activeStreamingQueries()
        if running.isEmpty():
            return False
        for stream in list(running.values()):
            stream.stop()
        return True

    def clear_shared(self) -> None:
        self._shared.cacheManager().clearCache()
        self._shared.globalTempViewManager().clear()
        for number, rdd in self._cached_rdds().items():
            if number not in self._listings:
                rdd.unpersist(True)
        self._context.setLocalProperties(self._first_properties.clone())
        getattr(self._context, "checkpointDir_$eq")(self._first_checkpoints)
        if self._hadoop_settings.equals(self._first_hadoop_settings):
            return
        for key in list(self._hadoop_settings):
            self._hadoop_settings.remove(key)
        self._hadoop_settings.putAll(self._first_hadoop_settings)
        self._hadoop.reloadConfiguration()
