"""One execution of a cell: the untimed set-up, the timed query, and the untimed answer."""

import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field

from pyspark import RDD
from pyspark.sql import DataFrame

from sparkbench import applied, workloads
from sparkbench.answers.take import NeedsSimplerTypes, Result, Rows, Taken
from sparkbench.answers.values import is_lazy, plain
from sparkbench.isolation import escapes
from sparkbench.isolation.sandbox import Sandbox
from sparkbench.isolation.writes import Writes, watching
from sparkbench.jvm.hints import Hint, apply_hints, ignored_hints
from sparkbench.jvm.plan import files_read_by
from sparkbench.jvm.status import Compiler
from sparkbench.messages import Finished, Step, Workload
from sparkbench.problem import BenchProblem
from sparkbench.tables import Table
from sparkbench.workloads.modules import imported_files

# Loading a file for longer than this, when its libraries are loaded already, is work of its own.
_SLOW_LOAD_SECONDS = 0.5


@dataclass
class CellState:
    """A cell in one application."""

    workload: Workload
    tables: dict[str, Table]
    executions: int = 0
    taken: Taken = field(default_factory=Taken)


class _Clock:
    def __init__(self) -> None:
        self.start_ms = 0.0
        self.seconds = 0.0

    @contextmanager
    def running(self) -> Iterator[None]:
        # Pauses are bench's own work, so the execution is taken to have started that much later.
        self.start_ms = (time.time() - self.seconds) * 1000
        start = time.perf_counter()
        yield
        self.seconds += time.perf_counter() - start


def _checked(result: object, writes: Writes) -> Result:
    if isinstance(result, DataFrame | RDD | list):
        return result
    if isinstance(result, Iterator):
        return list(result)
    if result is None and writes.where:
        return []
    raise BenchProblem(
        f"run() returned {'None' if result is None else f'a {type(result).__name__}'}",
        "Return an RDD of tuples, a DataFrame, or a list of tuples.",
    )


def _reads_its_writes(result: Result, writes: Writes) -> bool:
    """Then what it wrote was only a stage on the way to its answer."""
    if writes.where != "scratch" or not isinstance(result, DataFrame):
        return False
    return any(map(writes.is_scratch, files_read_by(result)))


def _attempt(
    sandbox: Sandbox,
    cell: CellState,
    step: Step,
    index: int,
    compiler: Compiler,
    on_timed: Callable[[], None],
) -> Finished:
    workload, session = cell.workload, sandbox.session
    take = step.get("take")
    clock = _Clock()
    with ExitStack() as stack:
        writes = stack.enter_context(sandbox.entered(workload))
        raised = stack.enter_context(warnings.catch_warnings(record=True))
        spark = session.spark
        overridden = stack.enter_context(applied.overrides(spark, workload))

        def group(part: str) -> None:
            spark.sparkContext.setJobGroup(f"step-{index}{part}", step["cell"], interruptOnCancel=True)

        group("-setup")
        with escapes.watched(session, workload["imports"], sandbox.warnings), watching(writes):
            prepared = workloads.prepare(session, workload, cell.tables, stack)
            group("")
            first_job, compiled = session.next_job(), compiler.seconds()
            with clock.running():
                result = _checked(prepared.build(), writes)
            hints: list[Hint] = []
            if workload["hints"] and isinstance(result, DataFrame):
                result, hints = apply_hints(spark, result, workload["hints"])
            rows = Rows(spark, result, workload["rules"], cell.taken)
            collected = None
            if step["phase"] in ("warmup", "sample"):
                with clock.running():
                    if workload["sink"] == "collect":
                        collected = rows.collect()
                    else:
                        rows.discard()
            if isinstance(result, list):
                collected = result
            if collected and not isinstance(result, DataFrame) and is_lazy(collected):
                with clock.running():
                    collected[:] = [plain(row) if is_lazy(row) else row for row in collected]
            finished: Finished = {
                "type": "finished",
                "step": index,
                "startMs": clock.start_ms,
                "seconds": clock.seconds,
                "compileSeconds": round(compiler.seconds() - compiled, 3),
                "jobs": [first_job, session.next_job()],
            }

        group("-answer")
        if step["phase"] == "save":
            rows.save(step["saveTo"])
        elif take:
            if collected is None:
                on_timed()
            if take == "rows":
                collected = rows.collect() if collected is None else collected
            finished["answer"] = (
                rows.as_digest() if take == "digest" else rows.as_file(collected or [], f"step-{index}.arrow")
            )

        if writes.where:
            finished["writes"] = {"where": writes.where, "staged": _reads_its_writes(result, writes)}
        if prepared.jobs[1] > prepared.jobs[0]:
            finished["untimedJobs"] = prepared.jobs
        elif cell.executions > 0 and prepared.seconds > max(_SLOW_LOAD_SECONDS, clock.seconds):
            sandbox.warnings.append(
                "loading its file takes longer than run(), and is not timed. Move that work into run()"
            )
        if cell.executions == 0:
            finished["imported"] = imported_files(workload)
            if workload["hints"]:
                finished["ignoredHints"] = (
                    ignored_hints(spark, rows.executed, hints)
                    if isinstance(rows.executed, DataFrame)
                    else ["a hint can be applied only to a variant that returns a DataFrame"]
                )
        if problem := applied.not_applied(overridden(), workload, raised, sandbox.warnings):
            finished["notApplied"] = problem
    if sandbox.warnings:
        finished["warnings"] = sandbox.warnings
    return finished


def execute(
    sandbox: Sandbox,
    cell: CellState,
    step: Step,
    index: int,
    compiler: Compiler,
    on_timed: Callable[[], None],
) -> Finished:
    """`on_timed` is called if taking the answer must compute the result again."""
    while True:
        try:
            finished = _attempt(sandbox, cell, step, index, compiler, on_timed)
        except NeedsSimplerTypes:
            continue
        except Exception as error:
            if sandbox.learn_name(error):
                continue
            sandbox.inputs.check(surely=True)
            raise
        sandbox.inputs.check(surely=cell.executions == 0 or "writes" in finished)
        cell.executions += 1
        return finished
