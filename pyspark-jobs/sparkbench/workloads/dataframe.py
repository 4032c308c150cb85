"""A Python variant that is given DataFrames."""

from collections.abc import Callable
from contextlib import ExitStack

from sparkbench.jvm.session import Session
from sparkbench.messages import Workload
from sparkbench.tables import Table, quoted
from sparkbench.workloads.python import Tables, load_run
from sparkbench.workloads.views import prepare_views


def prepare(
    session: Session, workload: Workload, tables: dict[str, Table], stack: ExitStack
) -> Callable[[], object]:
    run = load_run(session.spark.sparkContext, workload, stack)
    frames = Tables()

    def add_frame(name: str) -> None:
        frames[name] = session.spark.table(quoted(name))

    finish_views = prepare_views(session, workload, tables, on_view=add_frame)

    def build() -> object:
        finish_views()
        return run(frames)

    return build
