"""A variant that is one SQL statement."""

from contextlib import ExitStack

from sparkbench.jvm.session import Session
from sparkbench.messages import Workload
from sparkbench.tables import Table
from sparkbench.workloads.prepared import Prepared
from sparkbench.workloads.views import prepare_views


def prepare(session: Session, workload: Workload, tables: dict[str, Table], stack: ExitStack) -> Prepared:
    finish_views = prepare_views(session, workload, tables, on_view=lambda name: None)

    def build() -> object:
        finish_views()
        return session.spark.sql(workload["source"], args=workload["params"] or None)

    return Prepared(build)
