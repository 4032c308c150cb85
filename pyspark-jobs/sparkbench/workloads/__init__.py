"""One module for each kind of variant. Each has `prepare`, which does the untimed set-up."""

from contextlib import ExitStack

from sparkbench.jvm.session import Session
from sparkbench.messages import Workload
from sparkbench.tables import Table
from sparkbench.workloads import dataframe, rdd, sql
from sparkbench.workloads.prepared import Prepared

_KINDS = {"sql": sql.prepare, "dataframe": dataframe.prepare, "rdd": rdd.prepare}


def prepare(session: Session, workload: Workload, tables: dict[str, Table], stack: ExitStack) -> Prepared:
    """`stack` undoes the set-up."""
    if workload["kind"] == "submitted":
        # The application runs by itself. Only its setup and its output are the worker's.
        return Prepared(build=list)
    return _KINDS[workload["kind"]](session, workload, tables, stack)
