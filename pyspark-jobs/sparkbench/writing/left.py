"""Finds the tables, views, caches, folders and files that an execution has left in scratch space."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.types import DoubleType, StringType, StructType

from sparkbench.isolation.places import is_inside, local_path
from sparkbench.isolation.sandbox import Sandbox
from sparkbench.jvm.fence import FileWrite
from sparkbench.jvm.files import Files
from sparkbench.jvm.views import has_caches, temporary_views
from sparkbench.messages import Output, Stored
from sparkbench.tables import literal, quoted
from sparkbench.writing.output import Written, described, in_order_of_names

Reader = Callable[[], tuple[DataFrame, Stored | None]]

# Each takes a job to read. More are likely an archive that was unpacked.
_MOST_FILES = 20

_PART = re.compile(r"part-.*?(?:\.(parquet|orc|avro|json|csv)(?:\.\w+)?)?")
_PARTITIONS = re.compile(r"(/[^/]+=[^/]*)+$")
_FILE_FORMATS = {
    ".parquet": "parquet",
    ".csv": "csv",
    ".json": "text",
    ".jsonl": "text",
    ".tsv": "text",
    ".txt": "text",
}
# A reader takes these as the writer did.
_DIALECT = (
    "header",
    "sep",
    "delimiter",
    "quote",
    "escape",
    "encoding",
    "linesep",
    "dateformat",
    "timestampformat",
)


@dataclass
class Left:
    kind: str
    name: str
    # None if its rows cannot be compared.
    read: Reader | None
    # Changes when it does.
    state: Callable[[], object] = lambda: None
    location: str | None = None

    @property
    def label(self) -> str:
        return f"{self.kind} {self.name}"


def _read_table(spark: SparkSession, table: str) -> tuple[DataFrame, Stored]:
    return in_order_of_names(spark.table(table)), {"untyped": []}


def _read_fresh(spark: SparkSession, table: str) -> tuple[DataFrame, Stored]:
    spark.catalog.refreshTable(table)
    return _read_table(spark, table)


def _tables(sandbox: Sandbox) -> Iterator[Left]:
    spark = sandbox.session.spark
    files = Files(spark)

    def state(facts: dict[str, str]) -> object:
        return facts, "Location" in facts and files.listing(facts["Location"], glob=False)

    for name, table in sandbox.made_tables().items():
        try:
            facts = described(spark, table)
        except AnalysisException:
            # What it is a view of has gone.
            yield Left("view", name, None)
            continue
        location = facts.get("Location")
        # A table over the user's own files is one more input.
        is_input = (
            location is not None and not sandbox.is_scratch(location) and facts.get("Type") == "EXTERNAL"
        )
        if not is_input:
            kind = "view" if facts.get("Type") == "VIEW" else "table"
            yield Left(kind, name, partial(_read_fresh, spark, table), partial(state, facts), location)


def _caches(spark: SparkSession) -> Iterator[Left]:
    if not has_caches(spark):
        return
    for name in temporary_views(spark):
        with suppress(AnalysisException):
            if spark.catalog.isCached(quoted(name)):
                yield Left("cache", name, partial(_read_table, spark, quoted(name)))


def _schema_of(write: FileWrite) -> StructType | None:
    """Text keeps no types, and floats need theirs to be compared within a tolerance."""
    if write.format not in ("csv", "json"):
        return None
    fields = write.fields
    if write.format == "csv":
        has_names = write.options.get("header", "").lower() == "true"
        fields = [
            {
                **field,
                "name": field["name"] if has_names else f"_c{at}",
                "type": field["type"] if field["type"] in ("double", "float") else "string",
            }
            for at, field in enumerate(fields)
        ]
    return StructType.fromJson({"fields": fields})


def _format_in(folder: Path) -> str | None:
    """Of a folder that Spark wrote in some other way than a DataFrame's writer of files does."""
    if (folder / "_delta_log").is_dir():
        return "delta"
    if (folder / "metadata/version-hint.text").is_file():
        return "iceberg"
    for file in sorted(folder.iterdir()):
        if file.is_file() and (part := _PART.fullmatch(file.name)):
            with file.open("rb") as opened:
                is_sequence_file = opened.read(3) == b"SEQ"
            return part[1] or (None if is_sequence_file else "text")
    return None


def _folder_reader(spark: SparkSession, folder: Path, writes: list[FileWrite]) -> Reader | None:
    own = [one for one in writes if local_path(_PARTITIONS.sub("", one.folder)) == str(folder)]
    found = _format_in(folder)
    kind = own[-1].format if own and found not in ("delta", "iceberg") else found
    if kind is None:
        return None
    output: Output = {"format": kind}
    schema = None
    if own:
        output["options"] = {key: value for key, value in own[-1].options.items() if key in _DIALECT}
        schema = _schema_of(own[-1]) if all(one.fields == own[-1].fields for one in own) else None
    return lambda: Written(spark, output, f"file:{folder}", schema).read(by_name=True)


def _read_file(spark: SparkSession, file: Path) -> tuple[DataFrame, Stored]:
    kind, path = _FILE_FORMATS[file.suffix], literal(f"file:{file}")
    reader = spark.read.format(kind)
    if kind == "csv":
        reader = reader.options(header=True, multiLine=True, escape='"', mode="FAILFAST")
        guessed = reader.load(path, inferSchema=True).schema
        for field in guessed:
            field.dataType = field.dataType if field.dataType == DoubleType() else StringType()
        reader = reader.schema(guessed)
    frame = in_order_of_names(reader.load(path))
    return frame, {"untyped": [] if kind == "parquet" else list(range(len(frame.columns)))}


def _in_folder(sandbox: Sandbox, folder: Path, writes: list[FileWrite], tables: list[str]) -> Iterator[Left]:
    spark = sandbox.session.spark
    for path in sorted(folder.iterdir()):
        # A link leads to an input.
        if (
            path.name.startswith((".", "_"))
            or path.is_symlink()
            or any(is_inside(str(path), one) for one in tables)
        ):
            continue
        name = os.path.relpath(path, sandbox.work_folder())
        state = partial(Files(spark).listing, f"file:{path}", glob=False)
        if not path.is_dir():
            read = partial(_read_file, spark, path) if path.suffix in _FILE_FORMATS else None
            yield Left("file", name, read, state, str(path))
        elif reader := _folder_reader(spark, path, writes):
            yield Left("folder", name, reader, state, str(path))
        else:
            inside = list(_in_folder(sandbox, path, writes, tables))
            yield from (one for one in inside if one.read)
            if not all(one.read for one in inside):
                yield Left("folder", name, None, state)


def left_by(sandbox: Sandbox, writes: list[FileWrite]) -> list[Left]:
    tables = list(_tables(sandbox))
    locations = [table.location for table in tables if table.location]
    in_folders = list(_in_folder(sandbox, sandbox.work_folder(), writes, locations))
    if sum(one.kind == "file" for one in in_folders) > _MOST_FILES:
        in_folders = [*(one for one in in_folders if one.kind != "file"), Left("its", "many files", None)]
    return [*tables, *_caches(sandbox.session.spark), *in_folders]
