"""Reads a job's tables as DataFrames and as RDDs."""

import csv
import sys
from collections.abc import Iterable, Iterator
from typing import Any

from pyspark import RDD
from pyspark.sql import DataFrame, DataFrameReader, SparkSession
from pyspark.sql import functions as F

Table = dict[str, Any]


def quoted(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"


def _schema(columns: list[dict[str, str]]) -> str:
    return ", ".join(f"{quoted(column['name'])} {column['type']}" for column in columns)


def literal(uri: str) -> str:
    """Hadoop takes every path as a glob."""
    scheme, separator, rest = uri.partition("://")
    host, slash, path = rest.partition("/") if separator else ("", "", uri)
    escaped = "".join(f"\\{char}" if char in "\\*?[]{}" else char for char in path)
    return f"{scheme}{separator}{host}{slash}{escaped}" if separator else escaped


def _csv_reader(spark: SparkSession, table: Table) -> DataFrameReader:
    # FAILFAST, because by default Spark turns what it cannot read into null.
    reader = spark.read.options(escape='"', mode="FAILFAST")
    if table["kind"] == "external":
        return reader.options(**table["options"])
    return reader.options(multiLine=table["csv"]["multiLine"], lineSep="\n", timeZone="UTC")


def _csv_uris(table: Table) -> list[str]:
    return list(table["uris"]) if table["kind"] == "external" else [literal(table["csv"]["uri"])]


def read_csv(spark: SparkSession, table: Table) -> DataFrame:
    if not table.get("columns"):
        return read_csv_inferred(spark, table)
    return _csv_reader(spark, table).schema(_schema(table["columns"])).csv(_csv_uris(table))


def read_csv_inferred(spark: SparkSession, table: Table) -> DataFrame:
    """Scans the file for its types. Columns keep their names, and one declared string stays as written."""
    inferred = _csv_reader(spark, table).csv(_csv_uris(table), inferSchema=True)
    if not table.get("columns"):
        return inferred
    found = [field.dataType.simpleString() for field in inferred.schema]
    columns = [
        # A column with no value at all is inferred as string.
        column if "string" in (column["type"], kind) else {**column, "type": kind}
        for column, kind in zip(table["columns"], found or ["string"] * len(table["columns"]), strict=False)
    ]
    return read_csv(spark, {**table, "columns": columns})


def read_files(spark: SparkSession, table: Table, file_format: str, count_local: bool = False) -> DataFrame:
    """A table that is read where it is has only its own format."""
    prepared = table["kind"] == "prepared"
    if (file_format if prepared else table["format"]) == "csv":
        return read_csv(spark, table)
    uris = [literal(table["parquet"]["uri"])] if prepared else table["uris"]
    reader = spark.read.schema(_schema(table["columns"])) if prepared else spark.read
    if count_local and all(uri.startswith("file:") for uri in uris):
        # On local files, Spark leaves vectored reads out of its count of bytes read.
        reader = reader.option("parquet.hadoop.vectored.io.enabled", "false")
    return reader.parquet(*uris)


def read_only(frame: DataFrame) -> DataFrame:
    """Spark can insert into the files behind a bare scan. The optimizer removes this projection."""
    return frame.selectExpr("*")


def with_declared_columns(frame: DataFrame, table: Table) -> DataFrame:
    if table["kind"] == "prepared" or table["format"] == "csv" or not table.get("columns"):
        return read_only(frame)
    return frame.select([F.col(quoted(c["name"])).cast(c["type"]).alias(c["name"]) for c in table["columns"]])


def _fields(lines: Iterable[str]) -> Iterator[list[str]]:
    csv.field_size_limit(sys.maxsize)
    return csv.reader(lines)


def read_rdd(spark: SparkSession, table: Table) -> RDD[list[str]]:
    """Lists of strings, with "" for null."""
    if table["kind"] == "external":
        frame = with_declared_columns(read_files(spark, table, table["format"]), table)
        texts = [F.coalesce(F.col(quoted(name)).cast("string"), F.lit("")) for name in frame.columns]
        return frame.select(texts).rdd.map(list)
    # To the RDD readers, a comma separates paths.
    uri = literal(table["csv"]["uri"]).replace(",", "?")
    if not table["csv"]["multiLine"]:
        return spark.sparkContext.textFile(uri).mapPartitions(_fields)
    # One split, cut only at LF, so that the csv module sees each quoted line break as it was written.
    lines: RDD[tuple[int, str]] = spark.sparkContext.newAPIHadoopFile(
        uri,
        "org.apache.hadoop.mapreduce.lib.input.TextInputFormat",
        "org.apache.hadoop.io.LongWritable",
        "org.apache.hadoop.io.Text",
        conf={
            "textinputformat.record.delimiter": "\n",
            "mapreduce.input.fileinputformat.split.minsize": str(2**62),
        },
    )
    return lines.map(lambda entry: entry[1] + "\n").mapPartitions(_fields)
