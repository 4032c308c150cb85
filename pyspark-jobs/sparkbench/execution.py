"""One execution of a cell: the untimed set-up, the timed query, and the untimed answer."""

import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import Any

from pyspark import RDD
from pyspark.sql import DataFrame, SparkSession

from sparkbench import applied, workloads
from sparkbench.answers.others import Others
from sparkbench.answers.take import NeedsSimplerTypes, Result, Rows, Taken
from sparkbench.answers.values import is_lazy, plain
from sparkbench.isolation import escapes
from sparkbench.isolation.sandbox import Sandbox, measures_writing
from sparkbench.jvm.files import Files
from sparkbench.jvm.hints import Hint, apply_hints, ignored_hints
from sparkbench.jvm.status import Compiler
from sparkbench.messages import Answer, Finished, Step, Workload
from sparkbench.problem import BenchProblem
from sparkbench.tables import Table
from sparkbench.text.rewrite import rewriting
from sparkbench.workloads.modules import imported_files
from sparkbench.workloads.setup import run_setup
from sparkbench.workloads.sql import Main, descriptions, last_result, statement_seconds
from sparkbench.writing.new_files import NewFiles
from sparkbench.writing.output import Written, data_files, reading_back
from sparkbench.writing.reads import Reads

# Loading a file for longer than this, when its libraries are loaded already, is work of its own.
_SLOW_LOAD_SECONDS = 0.5


@dataclass
class CellState:
    """A cell in one application."""

    workload: Workload
    tables: dict[str, Table]
    executions: int = 0
    taken: Taken = field(default_factory=Taken)
    others_taken: dict[str, Taken] = field(default_factory=dict)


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


def _checked(result: object, has_written: bool) -> Result:
    if isinstance(result, DataFrame | RDD | list):
        return result
    if result is None and has_written:
        return []
    raise BenchProblem(
        f"run() returned {'None' if result is None else f'a {type(result).__name__}'}",
        "Return an RDD of tuples, a DataFrame, or a list of tuples.",
    )


def _wants_others(cell: CellState, step: Step) -> bool:
    """Twice in an application, which shows whether they differ from themselves."""
    if step["phase"] == "save":
        return "result" in step
    is_due = cell.executions < 2 or step["phase"] == "answer"
    return "take" in step and is_due and cell.workload["kind"] != "submitted"


def _run_setup(sandbox: Sandbox, workload: Workload, tables: dict[str, Table]) -> bool:
    """Returns whether it wrote outside scratch space. Its writes are not the variant's."""
    if "setup" not in workload:
        return False
    setup = workload["setup"]
    with escapes.watched(sandbox.session, setup["imports"], sandbox.warnings), sandbox.fence.setting_up():
        run_setup(sandbox.session, setup, workload, tables)
    return sandbox.fence.take_writes() == "outside"


def _into_sink(rows: Rows, sink: str, folder: str) -> list[Any] | None:
    if sink == "collect":
        return rows.collect()
    if sink == "discard":
        rows.discard()
    else:
        rows.write(sink, folder)
    return None


def _take_answer(
    rows: Rows, collected: list[Any] | None, step: Step, index: int, is_output: bool
) -> Answer | None:
    file = f"step-{index}.arrow"
    if step["phase"] == "save":
        rows.save(step["saveTo"])
        return None
    if step["take"] == "digest":
        return rows.as_output(file) if is_output else rows.as_digest()
    return rows.as_file(rows.collect() if collected is None else collected, file)


def _main_of(spark: SparkSession, workload: Workload, result: Result, has_written: bool) -> Main:
    if isinstance(result, DataFrame):
        return last_result(spark, workload, result)
    return "none" if has_written and isinstance(result, list) and not result else "rows"


def _attempt(
    sandbox: Sandbox,
    cell: CellState,
    step: Step,
    index: int,
    compiler: Compiler,
    on_timed: Callable[[], None],
    only_others: bool = False,
) -> tuple[Finished, bool]:
    """With whether its other results need an untimed execution."""
    workload, session = cell.workload, sandbox.session
    is_timed = step["phase"] in ("warmup", "sample")
    wants_main = not only_others and ("take" in step or "saveTo" in step) and "result" not in step
    rules = step.get("rules", workload["rules"])
    clock = _Clock()
    folder = sandbox.output_folder(workload)
    with ExitStack() as stack:
        stack.enter_context(sandbox.entered(workload))
        workload = sandbox.with_output(workload)
        raised = stack.enter_context(warnings.catch_warnings(record=True))
        spark = session.spark
        overridden = stack.enter_context(applied.overrides(spark, workload))
        reads = Reads()
        if _wants_others(cell, step):
            stack.enter_context(reads.noticed())
        stack.enter_context(rewriting(spark, workload))

        def group(part: str) -> None:
            spark.sparkContext.setJobGroup(f"step-{index}{part}", step["cell"], interruptOnCancel=True)

        group("-setup")
        written = Written(spark, workload["output"], folder) if "output" in workload else None
        set_up_outside = _run_setup(sandbox, workload, cell.tables)
        is_own_setup = "setup" in workload and workload["kind"] != "submitted"
        as_set_up = written.listing() if written and is_own_setup else None
        new_files = NewFiles(spark, sandbox.tables_folder(), written) if measures_writing(workload) else None
        others = None
        if _wants_others(cell, step):
            others = Others(sandbox, workload, step, index, cell.others_taken, reads)
        with escapes.watched(session, workload["imports"], sandbox.warnings):
            prepared = workloads.prepare(session, workload, cell.tables, stack)
            if others and not is_timed:
                prepared.on_query = others.add_query
            group("")
            first_job, compiled = session.next_job(), compiler.seconds()
            with clock.running():
                built = prepared.build()
                if isinstance(built, Iterator) and not written:
                    built = list(built)
            writes = sandbox.fence.take_writes()
            has_written = bool(writes) or any(sandbox.work_folder().iterdir())
            result = [] if written else _checked(built, has_written)
            hints: list[Hint] = []
            if workload["hints"] and isinstance(result, DataFrame):
                result, hints = apply_hints(spark, result, workload["hints"])
            rows = Rows(spark, result, rules, cell.taken)
            collected = None
            if is_timed and not written:
                with clock.running():
                    collected = _into_sink(rows, workload["sink"], folder)
            if isinstance(result, list) and not written:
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
        if len(workload["statements"]) > 1:
            finished["statements"] = statement_seconds(workload, prepared, clock.seconds)
        if workload["kind"] == "submitted":
            finished["outputFiles"] = len(data_files(Files(spark), folder))
        elif new_files:
            finished["outputFiles"] = new_files.count()
        if others or (wants_main and collected is None):
            on_timed()
        if written and as_set_up and as_set_up == written.listing():
            sandbox.warnings.append("it does not change its output, which is only what its setup made")
        main = _main_of(spark, workload, result, has_written) if "take" in step and not written else "rows"
        answer: Answer | None = None
        if wants_main and written:
            with reading_back():
                frame, stored = written.read(rules["byName"])
                answer = _take_answer(Rows(spark, frame, rules, cell.taken), None, step, index, True)
                answer = answer and {**answer, "written": stored}
        elif wants_main and (main == "rows" or (main == "description" and others)):
            answer = _take_answer(rows, collected, step, index, False)

        where = "outside" if set_up_outside else writes
        if where:
            finished["writes"] = {"where": where, "staged": bool(written) or writes != "outside"}
        # A later statement may change what an earlier query read, and the clock cannot stop for it.
        lacks_queries = is_timed and any(one.has_rows for one in prepared.statements)
        must_repeat = others is not None and lacks_queries and where != "outside"
        if others and not must_repeat:
            if lacks_queries:
                others.only_named.append("its earlier queries")
            others.only_named += descriptions(spark, workload, prepared, main)
            others.add_left(written.location() if written else None)
            answer = others.added_to(answer)
        if answer:
            finished["answer"] = answer if main == "rows" else {**answer, "noMain": True}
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
    return finished, must_repeat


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
            finished, must_repeat = _attempt(sandbox, cell, step, index, compiler, on_timed)
            if must_repeat:
                again: Step = {**step, "phase": "answer"}
                others = _attempt(sandbox, cell, again, index, compiler, on_timed, only_others=True)[0][
                    "answer"
                ]
                finished["answer"] = {**others, **finished["answer"]} if "answer" in finished else others
        except NeedsSimplerTypes:
            continue
        except Exception as error:
            if sandbox.learn_name(error):
                continue
            if sandbox.lacked_deltas_catalog(cell.workload, error):
                cell.workload = {**cell.workload, "iceberg": False}
                continue
            sandbox.inputs.check(surely=True)
            raise
        may_have_written = "writes" in finished or "outputFiles" in finished or "setup" in cell.workload
        sandbox.inputs.check(surely=cell.executions == 0 or may_have_written)
        cell.executions += 1
        return finished
