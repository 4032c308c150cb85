"""Reads what a variant has written, once the clock has stopped."""

from collections.abc import Iterator
from contextlib import contextmanager

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import StructType

from sparkbench.answers.take import NeedsSimplerTypes
from sparkbench.jvm.catalog import has_table
from sparkbench.jvm.files import Files
from sparkbench.messages import Output, Stored
from sparkbench.problem import BenchProblem, describe
from sparkbench.tables import literal, quoted

_INFER_PARTITIONS = "spark.sql.sources.partitionColumnTypeInference.enabled"

UNTYPED_FORMATS = ("csv", "json", "text")

# Left to itself, Spark takes one file's columns for all, rounds decimals, and makes null of a broken row
# and of empty text.
_EXACT = {
    "parquet": {"mergeSchema": "true"},
    "orc": {"mergeSchema": "true"},
    "json": {"mode": "FAILFAST", "prefersDecimal": "true"},
    "csv": {"mode": "FAILFAST", "multiLine": "true", "nullValue": "\0"},
}


def _is_data(path: str) -> bool:
    *folders, name = path.split("/")
    is_hidden = any(part.startswith(("_", ".")) and "=" not in part for part in [*folders, name])
    is_icebergs = folders[-1:] == ["metadata"] and name.endswith((".json", ".avro", ".text", ".stats"))
    return not is_hidden and not is_icebergs


def data_files(files: Files, folder: str) -> set[str]:
    """Without logs, checksums and markers."""
    start = len(files.qualified(folder))
    return {path for path, *_ in files.listing(folder, glob=False) if _is_data(path[start:])}


def _partition_columns(path: str) -> tuple[str, ...] | None:
    """None for a file in a folder that is no partition."""
    folders = path.split("/")[:-1]
    return tuple(one.split("=")[0] for one in folders) if all("=" in one for one in folders) else None


def _texts(frame: DataFrame, column: str) -> set[str | None]:
    return {row[0] for row in frame.select(F.col(quoted(column)).cast("string")).distinct().collect()}


def _with_exact_partitions(typed: DataFrame, as_text: DataFrame) -> DataFrame:
    """Spark reads the folders code=007 and code=7 alike. Such a column stays text."""
    columns = []
    for (name, kind), (_, other) in zip(typed.dtypes, as_text.dtypes, strict=True):
        column = F.col(quoted(name))
        is_exact = kind != other and _texts(typed, name) == _texts(as_text, name)
        columns.append(column.cast(kind).alias(name) if is_exact else column)
    return as_text.select(columns)


def described(spark: SparkSession, table: str) -> dict[str, str]:
    """Its columns' types, and then facts such as Type and Location."""
    return {row[0]: row[1] for row in spark.sql(f"DESCRIBE TABLE EXTENDED {table}").collect()}


def in_order_of_names(frame: DataFrame) -> DataFrame:
    """Partitioning moves columns to the end."""
    return frame.select([F.col(quoted(name)) for name in sorted(frame.columns, key=str.lower)])


@contextmanager
def reading_back() -> Iterator[None]:
    """Tells a fault in the files from one in the variant."""
    try:
        yield
    except (BenchProblem, NeedsSimplerTypes):
        raise
    except Exception as error:
        raise BenchProblem(
            f"its output could not be read back: {describe(error)['message']}",
            "Check the `format` and `options` of the output, and that all its files have the same columns.",
        ) from error


class Written:
    """Made before the variant runs, which may change the current database."""

    def __init__(
        self, spark: SparkSession, output: Output, folder: str, schema: StructType | None = None
    ) -> None:
        """`schema` is for a folder whose format stores none."""
        self._spark = spark
        self._output = output
        self._folder = folder
        self._schema = schema
        self._files = Files(spark)
        self._partitions: tuple[str, ...] = ()
        self._table: str | None = None
        if "table" in output:
            catalog = spark.catalog
            self._name = catalog.currentCatalog(), catalog.currentDatabase(), output["table"]
            self._table = ".".join(map(quoted, self._name))

    def location(self) -> str | None:
        """A table has none until it exists."""
        if self._table is None:
            return self._folder
        if not has_table(self._spark, *self._name):
            return None
        return described(self._spark, self._table).get("Location")

    def listing(self) -> list[tuple[str, ...]]:
        location = self.location()
        return self._files.listing(location, glob=False) if location else []

    def _read_table(self, table: str) -> DataFrame:
        name = self._output["table"]
        if not has_table(self._spark, *self._name) or described(self._spark, table).get("Type") == "VIEW":
            raise BenchProblem(
                f"it left no table {name}, which is its output",
                "Write to that name with no database before it. A view holds no rows, and does not count.",
            )
        self._spark.catalog.refreshTable(table)
        return self._spark.table(table)

    def _load(self, kind: str, path: str) -> DataFrame:
        options = {**_EXACT.get(kind, {}), **self._output.get("options", {})}
        return self._spark.read.format(kind).options(**options).load(path, schema=self._schema)

    def _read_folder(self, kind: str) -> DataFrame:
        if not self._files.has(literal(self._folder)):
            raise BenchProblem(
                "it wrote nothing to the folder of its output",
                "Write to the folder in the parameter `output`, which a submit variant gets as {output}."
                + (" First make it with CREATE TABLE output USING iceberg." if kind == "iceberg" else ""),
            )
        if kind in ("delta", "iceberg"):
            return self._load(kind, self._folder)
        if self._files.has(f"{literal(self._folder)}/{{_delta_log,metadata/version-hint.text}}"):
            raise BenchProblem(
                f"its output is a Delta or Iceberg table, and the suite says {kind}",
                "Correct the format of `output`, or the table's dead files would be read as rows.",
            )
        found = data_files(self._files, self._folder)
        if not found:
            return self._spark.range(0).select()
        start = len(self._files.qualified(self._folder)) + 1
        layouts = {_partition_columns(path[start:]) for path in found}
        if len(layouts) > 1 or None in layouts:
            raise BenchProblem(
                "the data files of its output lie in unlike folders, so Spark would read only some",
                "Write all of them to that folder itself, or all of them to partitions of the same columns.",
            )
        typed = self._load(kind, literal(self._folder))
        if layouts == {()}:
            return typed
        self._partitions = layouts.pop() or ()
        before = str(self._spark.conf.get(_INFER_PARTITIONS))
        self._spark.conf.set(_INFER_PARTITIONS, "false")
        as_text = self._load(kind, literal(self._folder))
        self._spark.conf.set(_INFER_PARTITIONS, before)
        return _with_exact_partitions(typed, as_text)

    def read(self, by_name: bool) -> tuple[DataFrame, Stored]:
        """With the columns whose types its format does not store."""
        kind = self._output.get("format", "")
        frame = self._read_table(self._table) if self._table else self._read_folder(kind)
        in_files = [name for name in frame.columns if name not in self._partitions]
        frame = in_order_of_names(frame) if by_name else frame
        untyped = frame.columns if kind in UNTYPED_FORMATS else self._partitions
        stored: Stored = {"untyped": [at for at, name in enumerate(frame.columns) if name in untyped]}
        # A declared output is read in one way for all, and any other in its writer's.
        if kind == "csv" and self._schema:
            options = self._output.get("options", {})
            stored["csv"] = {
                "delimiter": options.get("sep", options.get("delimiter", ",")),
                "columns": in_files,
            }
        return frame, stored
