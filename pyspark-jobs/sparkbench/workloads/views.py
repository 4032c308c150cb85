"""Gives a variant its tables as temporary views."""

from collections.abc import Callable

from sparkbench.jvm.session import Session
from sparkbench.messages import Workload
from sparkbench.tables import Table, is_csv, quoted, read_csv_inferred, read_only


def prepare_views(
    session: Session, workload: Workload, tables: dict[str, Table], on_view: Callable[[str], None]
) -> Callable[[], None]:
    """Registers the views now, or returns what does so in the sample, if schemas are to be inferred."""

    def register() -> None:
        for name, table in tables.items():
            if workload["inferSchema"] and is_csv(table):
                read_only(read_csv_inferred(session.spark, table)).createOrReplaceTempView(quoted(name))
            else:
                session.add_view(name, table, workload)
            on_view(name)

    if workload["inferSchema"]:
        return register
    register()
    return lambda: None
