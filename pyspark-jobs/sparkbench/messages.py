"""What bench and a job say to each other. src/driver/messages.ts has the same types, with their meanings."""

from typing import TYPE_CHECKING, Literal, TypedDict

from sparkbench.tables import Table

# Python 3.10 lacks these, so they are quoted.
if TYPE_CHECKING:
    from typing_extensions import NotRequired, Required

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


class Workload(Code):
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
    setup: "NotRequired[Code]"
    output: "NotRequired[Output]"
    iceberg: "NotRequired[bool]"
    variables: "NotRequired[dict[str, str]]"


class Scratch(TypedDict):
    database: str
    uri: "NotRequired[str]"


class WorkerInput(TypedDict):
    timeoutSeconds: float
    checkPython: bool
    countsLocalReads: bool
    pools: int
    repeatsStarts: bool
    scratch: Scratch
    datasets: dict[str, dict[str, Table]]
    cells: dict[str, Workload]
    renewable: "NotRequired[bool]"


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


class Step(TypedDict, total=False):
    type: "Required[Literal['step']]"
    cell: "Required[str]"
    phase: "Required[Literal['warmup', 'sample', 'answer', 'save', 'diff']]"
    take: Literal["rows", "digest"]
    saveTo: str
    result: str
    rules: Rules
    diff: Diff
    like: Like
    limitSeconds: float
    screens: Literal["probe", "twin"]


class Close(TypedDict):
    type: Literal["close"]


class Renew(TypedDict):
    type: Literal["renew"]
    input: WorkerInput


Command = Step | Renew | Close


# To bench: the lines of outcome.jsonl.


class Problem(TypedDict, total=False):
    message: "Required[str]"
    remedy: str
    file: str
    line: int
    text: str


class Floats(TypedDict):
    restDigest: str
    sums: list[float]
    magnitudes: list[float]


class Traits(TypedDict, total=False):
    types: "Required[list[str]]"
    sortedBy: list[int]
    sortedFirstBy: list[int]
    sortWays: list[str]
    limited: bool
    random: bool


class CsvLayout(TypedDict):
    delimiter: str
    columns: list[str]


class Stored(TypedDict):
    untyped: list[int]
    csv: "NotRequired[CsvLayout]"


class Answer(TypedDict, total=False):
    rows: "Required[int]"
    digest: "Required[str]"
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


class Differences(TypedDict, total=False):
    extra: "Required[list[list[str]]]"
    missing: "Required[list[list[str]]]"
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


class Finished(TypedDict, total=False):
    type: "Required[Literal['finished']]"
    step: "Required[int]"
    startMs: "Required[float]"
    seconds: "Required[float]"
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
    opened: list[str]
    warnings: list[str]


class Changed(TypedDict):
    type: Literal["changed"]
    dataset: str
    table: str


class Failed(TypedDict):
    type: Literal["failed"]
    step: int
    problem: Problem
    lane: "NotRequired[str]"


class Idle(TypedDict):
    type: Literal["idle"]
    steps: int


class Renewed(TypedDict):
    type: Literal["renewed"]
    nextJob: int
    holdsFiles: bool


class Fatal(TypedDict):
    type: Literal["fatal"]
    problem: Problem


class TaskResult(TypedDict):
    type: Literal["result"]
    value: object


Outcome = Ready | StepNews | TimedOut | Changed | Finished | Failed | Idle | Renewed | Fatal | TaskResult
