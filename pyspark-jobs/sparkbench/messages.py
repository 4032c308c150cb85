"""What bench and a job say to each other. src/driver/messages.ts has the same types, with their meanings."""

from typing import Literal, TypedDict

from sparkbench.tables import Table

Scalar = str | int | float | bool


class Job(TypedDict):
    """job.json."""

    task: str
    input: object


class Rules(TypedDict):
    ordered: bool
    orderedBy: list[str]
    ignore: list[str]
    anyListOrder: list[str]
    byName: bool


class Trees(TypedDict):
    today: str
    own: str


class Statement(TypedDict):
    text: str
    line: int


class Code(TypedDict):
    kind: Literal["sql", "dataframe", "rdd", "submitted"]
    file: str
    source: str
    statements: list[Statement]
    function: str | None
    package: str | None
    imports: list[str]


class Output(TypedDict, total=False):
    table: str
    format: str
    options: dict[str, str]
    folder: str


class _Workload(Code):
    dataset: str
    tables: list[str]
    inferSchema: bool
    params: dict[str, Scalar]
    conf: dict[str, str]
    hints: dict[str, str]
    varied: list[str]
    sink: str
    rules: Rules
    trees: Trees | None


class Workload(_Workload, total=False):
    setup: Code
    output: Output
    iceberg: bool
    variables: dict[str, str]


class _Scratch(TypedDict):
    database: str


class Scratch(_Scratch, total=False):
    uri: str


class WorkerInput(TypedDict):
    timeoutSeconds: float
    checkPython: bool
    countsLocalReads: bool
    pools: int
    repeatsStarts: bool
    scratch: Scratch
    datasets: dict[str, dict[str, Table]]
    cells: dict[str, Workload]


# From bench: the lines of steps.jsonl.


class Like(TypedDict):
    cell: str
    conf: dict[str, str]
    varied: list[str]


class Tolerance(TypedDict):
    relative: float
    absolute: float
    stated: bool


class Diff(TypedDict):
    uris: list[str]
    tolerance: Tolerance
    order: Literal["none", "whole", "keys"]
    key: list[int]


class _Step(TypedDict):
    type: Literal["step"]
    cell: str
    phase: Literal["warmup", "sample", "answer", "save", "diff"]


class Step(_Step, total=False):
    take: Literal["rows", "digest"]
    saveTo: str
    result: str
    rules: Rules
    diff: Diff
    like: Like
    limitSeconds: float


class Close(TypedDict):
    type: Literal["close"]


Command = Step | Close


# To bench: the lines of outcome.jsonl.


class _Problem(TypedDict):
    message: str


class Problem(_Problem, total=False):
    remedy: str
    file: str
    line: int
    text: str


class Floats(TypedDict):
    restDigest: str
    sums: list[float]
    magnitudes: list[float]


class _Traits(TypedDict):
    types: list[str]


class Traits(_Traits, total=False):
    sortedBy: list[int]
    sortedFirstBy: list[int]
    sortWays: list[str]
    limited: bool
    random: bool


class _Answer(TypedDict):
    rows: int
    digest: str


class CsvLayout(TypedDict):
    delimiter: str
    columns: list[str]


class _Stored(TypedDict):
    untyped: list[int]


class Stored(_Stored, total=False):
    csv: CsvLayout


class Answer(_Answer, total=False):
    columns: list[str]
    arrow: str
    floats: Floats
    onlyNulls: bool
    traits: Traits
    written: Stored
    # Of the whole answer.
    others: list["Answer"]
    onlyNamed: list[str]
    noMain: bool
    # Of one of its others.
    name: str
    isRead: bool


class RowChanges(TypedDict):
    key: list[int]
    added: int
    removed: int
    changed: int
    columns: list[int]


class Gap(TypedDict):
    column: int
    size: float


class _Differences(TypedDict):
    extra: list[list[str]]
    missing: list[list[str]]


class Differences(_Differences, total=False):
    columns: list[int]
    changes: RowChanges
    largest: Gap


class Ready(TypedDict):
    type: Literal["ready"]
    atMs: float


class StepNews(TypedDict):
    type: Literal["started", "answering", "settled"]
    step: int


class TimedOut(TypedDict):
    type: Literal["timeout"]
    step: int
    answering: bool


class Written(TypedDict):
    where: Literal["scratch", "outside"]
    staged: bool


class _Finished(TypedDict):
    type: Literal["finished"]
    step: int
    startMs: float
    seconds: float


class Finished(_Finished, total=False):
    statements: list[float]
    differences: Differences
    compileSeconds: float
    answer: Answer
    ignoredHints: list[str]
    notApplied: Problem
    jobs: list[int]
    untimedJobs: list[int]
    writes: Written
    outputFiles: int
    imported: dict[str, str]
    warnings: list[str]


class Changed(TypedDict):
    type: Literal["changed"]
    dataset: str
    table: str


class _Failed(TypedDict):
    type: Literal["failed"]
    step: int
    problem: Problem


class Failed(_Failed, total=False):
    lane: str


class Idle(TypedDict):
    type: Literal["idle"]
    steps: int


class Fatal(TypedDict):
    type: Literal["fatal"]
    problem: Problem


class TaskResult(TypedDict):
    type: Literal["result"]
    value: object


Outcome = Ready | StepNews | TimedOut | Changed | Finished | Failed | Idle | Fatal | TaskResult
