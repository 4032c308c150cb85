from collections.abc import Callable
from dataclasses import dataclass, field

from pyspark.sql import DataFrame


@dataclass
class Ran:
    """A SQL statement that has run to its end."""

    seconds: float
    has_rows: bool


@dataclass
class Prepared:
    """A variant whose untimed set-up is done."""

    # Builds the query, which is timed.
    build: Callable[[], object]
    # What loading the user's file took: its time, and the ids from its first job to past its last.
    seconds: float = 0.0
    jobs: list[int] = field(default_factory=lambda: [0, 0])
    # Is given each query before the last, in place of its being run.
    on_query: Callable[[DataFrame], None] | None = None
    # Filled in by `build`.
    statements: list[Ran] = field(default_factory=list)
