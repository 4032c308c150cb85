"""The untimed code that makes the state from which a variant starts."""

from contextlib import ExitStack
from typing import cast

from sparkbench.jvm.session import Session
from sparkbench.messages import Code, Workload
from sparkbench.problem import blamed_on
from sparkbench.tables import Table
from sparkbench.workloads import dataframe
from sparkbench.workloads.prepared import Prepared
from sparkbench.workloads.sql import run_script
from sparkbench.workloads.views import prepare_views


def run_setup(session: Session, setup: Code, variant: Workload, tables: dict[str, Table]) -> None:
    workload = cast(Workload, {**variant, **setup, "inferSchema": False})
    with blamed_on(setup), ExitStack() as stack:
        if setup["kind"] == "sql":
            prepare_views(session, workload, tables, on_view=lambda name: None)
            run_script(session.spark, setup, workload, Prepared(build=list), answers=False)
        else:
            dataframe.prepare(session, workload, tables, stack).build()
