"""Runs a variant's result into its sink, and takes its answer."""

from collections.abc import Iterable
from typing import Any

from pyspark import RDD
from pyspark.sql import DataFrame, SparkSession

from sparkbench import outcome
from sparkbench.digest import combine, digest_part
from sparkbench.messages import Answer
from sparkbench.problem import BenchProblem
from sparkbench.values import Values, plain_row

MAX_ROWS = 1_000_000

Result = DataFrame | RDD | list  # type: ignore[type-arg]


def collect(result: Result) -> list[Any]:
    return result if isinstance(result, list) else result.collect()


def _drain(rows: Iterable[Any]) -> None:
    for _ in rows:
        pass


def discard(result: Result) -> None:
    """count() would let the optimizer prune columns, and with them the work."""
    if isinstance(result, DataFrame):
        result.write.format("noop").mode("overwrite").save()
    elif isinstance(result, RDD):
        result.foreachPartition(_drain)


def _column_names(result: Result, first: Any) -> list[str]:
    """Empty when the variant gave plain tuples."""
    if isinstance(result, DataFrame):
        return result.columns
    return list(getattr(first, "__fields__", None) or getattr(first, "_fields", None) or [])


def _named(answer: Answer, names: list[str]) -> Answer:
    return {**answer, "columns": names} if names else answer


def take_rows(result: Result, collected: list[Any], ordered: bool, name: str) -> Answer:
    from sparkbench.arrow import write_arrow  # pyarrow is slow to import, and most jobs take no answer

    if len(collected) > MAX_ROWS:
        raise BenchProblem(
            f"the answer has {len(collected):,} rows, and at most {MAX_ROWS:,} are collected",
            "Use sink: discard (or --sink discard), which compares large answers on the executors.",
        )
    rows = [plain_row(row) for row in collected]
    widths = sorted({len(row) for row in rows})
    if len(widths) > 1:
        raise BenchProblem(
            f"some rows of the answer have {widths[0]} values and others {widths[-1]}",
            "Return tuples of one length.",
        )
    names = _column_names(result, collected[0] if collected else None)
    write_arrow(outcome.path_of(name), names or [f"_{n + 1}" for n in range(sum(widths))], rows)
    summary = combine(
        [digest_part((at, *row) for at, row in enumerate(rows)) if ordered else digest_part(rows)]
    )
    return _named({"rows": len(rows), "digest": summary["digest"], "arrow": name}, names)


def distributed_rows(spark: SparkSession, result: Result, ordered: bool) -> RDD[Values]:
    """Where order matters, each row starts with its position."""
    if isinstance(result, list):
        result = spark.sparkContext.parallelize(result)
    rows = (result.rdd if isinstance(result, DataFrame) else result).map(plain_row)
    return rows.zipWithIndex().map(lambda entry: (entry[1], *entry[0])) if ordered else rows


def take_digest(spark: SparkSession, result: Result, ordered: bool) -> Answer:
    parts = distributed_rows(spark, result, ordered).mapPartitions(lambda rows: [digest_part(rows)]).collect()
    return _named(combine(parts), _column_names(result, None))
