"""A Python variant that is given DataFrames."""

from contextlib import ExitStack

from sparkbench.jvm.session import Session
from sparkbench.messages import Workload
from sparkbench.tables import Table, quoted
from sparkbench.workloads.prepared import Prepared
from sparkbench.workloads.python import Tables, load
from sparkbench.workloads.views import prepare_views


def prepare(session: Session, workload: Workload, tables: dict[str, Table], stack: ExitStack) -> Prepared:
    frames = Tables()

    def add_frame(name: str) -> None:
        frames[name] = session.spark.table(quoted(name))

    def finished_frames() -> Tables:
        finish_views()
        return frames

    # Loaded first, so that the top of its file cannot reach the tables.
    prepared = load(session, workload, stack, finished_frames)
    finish_views = prepare_views(session, workload, tables, on_view=add_frame)
    return prepared
