"""What the two kinds of Python variant share: a function `run(tables, params)`."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any

from pyspark import SparkContext

from sparkbench.messages import Workload
from sparkbench.problem import BenchProblem
from sparkbench.workloads.modules import loaded


class Tables(dict[str, Any]):
    def __missing__(self, name: str) -> Any:
        raise LookupError(f"there is no table {name!r}; this variant has {', '.join(self) or 'none'}")


def load_run(context: SparkContext, workload: Workload, stack: ExitStack) -> Callable[[Tables], object]:
    run = getattr(stack.enter_context(loaded(context, workload)), "run", None)
    if not callable(run):
        raise BenchProblem("the file defines no function run", "Define run(tables, params).")
    return lambda tables: run(tables, dict(workload["params"]))
