"""What the two kinds of Python variant share: a function to call, by default `run(tables, params)`."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from sparkbench.jvm.session import Session
from sparkbench.messages import Workload
from sparkbench.problem import BenchProblem
from sparkbench.workloads.arguments import bound
from sparkbench.workloads.modules import loaded
from sparkbench.workloads.prepared import Prepared


class Tables(dict[str, Any]):
    def __missing__(self, name: str) -> Any:
        raise LookupError(f"there is no table {name!r}; this variant has {', '.join(self) or 'none'}")


def load(session: Session, workload: Workload, stack: ExitStack, tables_of: Callable[[], Tables]) -> Prepared:
    """`tables_of` is called inside the sample."""
    first_job, start = session.next_job(), time.perf_counter()
    name = workload["function"] or "run"
    run = getattr(stack.enter_context(loaded(session.spark.sparkContext, workload)), name, None)
    if not callable(run):
        raise BenchProblem(f"the file defines no function {name}", f"Define {name}(tables, params).")
    call = bound(run, session.spark, workload) if workload["function"] else None
    return Prepared(
        build=lambda: call(tables_of()) if call else run(tables_of(), dict(workload["params"])),
        seconds=time.perf_counter() - start,
        jobs=[first_job, session.next_job()],
    )
