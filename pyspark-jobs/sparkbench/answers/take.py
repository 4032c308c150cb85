"""Runs a variant's result into its sink, and takes its answer."""

import hashlib
import pickle
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from pyspark import RDD
from pyspark.sql import DataFrame, SparkSession

from sparkbench import outcome
from sparkbench.answers import portable
from sparkbench.answers.digest import combine, digest_part
from sparkbench.answers.shape import Shape
from sparkbench.answers.values import Values, plain_row
from sparkbench.jvm import digest as in_jvm
from sparkbench.jvm.plan import fields_of, size_of, traits_of
from sparkbench.messages import Answer, Rules
from sparkbench.problem import BenchProblem

MAX_ROWS = 1_000_000
_FEW_ROWS, _FEW_BYTES = 10_000, 10_000_000

Result = DataFrame | RDD | list  # type: ignore[type-arg]


class NeedsSimplerTypes(Exception):
    """PySpark did not bring the rows over exactly, so the execution is to be repeated."""


@dataclass
class Taken:
    """What an application remembers of one cell's answers."""

    simpler_types: bool = False
    # A repeated answer is known by its fingerprint or its digest, and is not stored again.
    by_fingerprint: dict[int, Answer] = field(default_factory=dict)
    by_digest: dict[str, Answer] = field(default_factory=dict)
    # The files of small outputs, by their digests.
    arrows: dict[str, str] = field(default_factory=dict)


def _drain(rows: Iterable[Any]) -> None:
    for _ in rows:
        pass


def _names_in(row: Any) -> list[str]:
    """Empty for a plain tuple."""
    return list(getattr(row, "__fields__", None) or getattr(row, "_fields", None) or [])


def _fingerprint(rows: list[Any], shape: Shape, about: object) -> int | None:
    """Much quicker than a digest. The same only for the same rows, though not always then."""

    def hashed(value: object) -> int:
        return int.from_bytes(hashlib.md5(pickle.dumps(value), usedforsecurity=False).digest(), "big")

    bare = [shape.without_ignored(tuple(row)) if isinstance(row, (tuple, list)) else (row,) for row in rows]
    try:
        return hashed(about) + (hashed(bare) if shape.numbered else sum(map(hashed, bare)))
    except Exception:
        return None  # some value cannot be pickled


def _holds_iterator(value: Any) -> bool:
    if isinstance(value, dict):
        value = list(value.values())
    return (
        any(map(_holds_iterator, value)) if isinstance(value, (list, tuple)) else hasattr(value, "__next__")
    )


def _computed_row(row: Any) -> Values:
    """For a sink that never reads the values, and so would not pay for computing them."""
    values = plain_row(row)
    if list in map(type, values) and _holds_iterator(row):
        raise TypeError(
            "a row holds an iterator, which sink: discard would never run: return list(...) instead"
        )
    return values


class Rows:
    """One execution's result."""

    def __init__(self, spark: SparkSession, result: Result, rules: Rules, taken: Taken) -> None:
        self._spark = spark
        self._result = result
        self._rules = rules
        self._taken = taken
        self._fields = fields_of(result) if isinstance(result, DataFrame) else []
        taken.simpler_types = taken.simpler_types or portable.needs_simpler_types(self._fields)
        # What runs when rows are taken.
        self.executed = self._simpler() if taken.simpler_types else result

    def _simpler(self) -> Result:
        result = self._result
        return portable.with_simpler_types(result, self._fields) if isinstance(result, DataFrame) else result

    def collect(self) -> list[Any]:
        if isinstance(self.executed, list):
            return self.executed
        try:
            return self.executed.collect()
        except (ValueError, OverflowError):
            # Python has no such date.
            self._repeat_with_simpler_types()
            raise

    def discard(self) -> None:
        """count() would let the optimizer prune columns, and with them the work."""
        # Spark writes no calendar interval, even to nowhere.
        result = self.executed if portable.holds_calendar_interval(self._fields) else self._result
        if isinstance(result, DataFrame):
            result.write.format("noop").mode("overwrite").save()
        elif isinstance(result, RDD):
            result.foreachPartition(_drain)

    def write(self, kind: str, folder: str) -> None:
        result = self._result
        frame: Any = result if isinstance(result, DataFrame) else self._spark.createDataFrame(result)
        frame.write.format(kind).save(folder)

    def _repeat_with_simpler_types(self) -> None:
        if self._fields and not self._taken.simpler_types:
            self._taken.simpler_types = True
            raise NeedsSimplerTypes

    def _names(self, first: Any) -> list[str]:
        return [one["name"] for one in self._fields] or _names_in(first)

    def _described(self, answer: Answer, names: list[str]) -> Answer:
        if names:
            answer["columns"] = names
        if isinstance(self._result, DataFrame):
            answer["traits"] = traits_of(self._result)
        return answer

    def as_file(self, collected: list[Any], name: str) -> Answer:
        """Writes the rows as an Arrow file, unless this application has written the same before."""
        from sparkbench.answers.arrow import write_arrow  # pyarrow is slow to import

        if len(collected) > MAX_ROWS:
            raise BenchProblem(
                f"the answer has {len(collected):,} rows, and at most {MAX_ROWS:,} are collected",
                "Use sink: discard (or --sink discard), which compares large answers on the executors.",
            )
        taken = self._taken
        names = self._names(collected[0] if collected else None)
        shape = Shape.of(self._rules, names)
        fingerprint = _fingerprint(collected, shape, (names, self._fields))
        if fingerprint in taken.by_fingerprint:
            return taken.by_fingerprint[fingerprint]

        rows = list(map(portable.row_reader(self._fields, taken.simpler_types), collected))
        if self._fields and not taken.simpler_types and portable.has_replaced_bytes(rows):
            self._repeat_with_simpler_types()
        widths = sorted({len(row) for row in rows})
        if len(widths) > 1:
            raise BenchProblem(
                f"some rows of the answer have {widths[0]} values and others {widths[-1]}",
                "Return tuples of one length.",
            )
        summary = combine([digest_part(enumerate(rows), shape)])
        digest = summary["digest"]
        if digest not in taken.by_digest:
            write_arrow(outcome.path_of(name), names or [f"_{n + 1}" for n in range(sum(widths))], rows)
            del summary["floats"]
            taken.by_digest[digest] = self._described({**summary, "arrow": name}, names)
        if fingerprint is not None:
            taken.by_fingerprint[fingerprint] = taken.by_digest[digest]
        return taken.by_digest[digest]

    def _on_executors(self) -> tuple[RDD[tuple[int, Values]], Shape, list[str]]:
        """Each row with its position, which is 0 where order does not matter."""
        self.executed = result = self._simpler()
        rules = self._rules
        if isinstance(result, DataFrame):
            names, rows = self._names(None), result.rdd.map(portable.row_reader(self._fields, True))
        else:
            given = self._spark.sparkContext.parallelize(result) if isinstance(result, list) else result
            needs_names = rules["orderedBy"] or rules["ignore"] or rules["anyListOrder"]
            names = next(iter(given.map(_names_in).take(1)), []) if needs_names else []
            rows = given.map(_computed_row)
        shape = Shape.of(rules, names)
        if shape.numbered:
            return rows.zipWithIndex().map(lambda entry: (entry[1], entry[0])), shape, names
        return rows.map(lambda row: (0, row)), shape, names

    def as_digest(self) -> Answer:
        """Leaves the rows on the executors."""
        names = self._names(None)
        shape = Shape.of(self._rules, names)
        result = self._result
        if isinstance(result, DataFrame) and in_jvm.can_digest(self._fields, shape):
            self.executed = result
            parts = in_jvm.digest_parts(result, shape)
        else:
            rows, shape, names = self._on_executors()
            parts = rows.mapPartitions(lambda some: [digest_part(some, shape)]).collect()
        answer = combine(parts)
        if self._rules["byName"]:
            compared = [name.lower() for name in names]
            answer["digest"] = hashlib.sha256(repr([answer["digest"], compared]).encode()).hexdigest()[:32]
        return self._described(answer, names)

    def as_output(self, name: str) -> Answer:
        """A digest, with the rows too if they are few. Then a mismatch is explained with no further job."""
        answer, result = self.as_digest(), self._result
        if not isinstance(result, DataFrame) or answer["rows"] > _FEW_ROWS or size_of(result) > _FEW_BYTES:
            return answer
        known = self._taken.arrows
        if answer["digest"] not in known:
            self.executed = self._simpler() if self._taken.simpler_types else result
            known[answer["digest"]] = self.as_file(self.collect(), name)["arrow"]
        return {**answer, "arrow": known[answer["digest"]]}

    def as_other(self, name: str, *, is_stored: bool) -> Answer:
        """Most results are small, and then one job will do. Only stored rows have a size that Spark knows."""
        frame = self.executed
        if isinstance(frame, DataFrame) and not (is_stored and size_of(frame) > _FEW_BYTES):
            self.executed = frame.limit(_FEW_ROWS + 1)
            if len(collected := self.collect()) <= _FEW_ROWS:
                return self.as_file(collected, name)
        return self.as_digest()

    def save(self, uri: str) -> None:
        """For comparing row by row."""
        rows, shape, _ = self._on_executors()

        def compared(entry: tuple[int, Values]) -> Iterator[Values]:
            return shape.compared(*entry)

        rows.flatMap(compared).saveAsPickleFile(uri, 1000)
