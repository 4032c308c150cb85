"""A Python variant that is given RDDs of text fields."""

from contextlib import ExitStack

from sparkbench.jvm.session import Session
from sparkbench.messages import Workload
from sparkbench.tables import Table, read_rdd
from sparkbench.workloads.prepared import Prepared
from sparkbench.workloads.python import Tables, load


def prepare(session: Session, workload: Workload, tables: dict[str, Table], stack: ExitStack) -> Prepared:
    prepared = load(session, workload, stack, lambda: rdds)
    rdds = Tables({name: read_rdd(session.spark, table) for name, table in tables.items()})
    for rdd in rdds.values():
        rdd.getNumPartitions()  # lists the files
    return prepared
