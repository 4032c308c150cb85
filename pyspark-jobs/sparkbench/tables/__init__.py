"""Reads a job's tables as DataFrames and as RDDs."""

import csv
import sys
from collections.abc import Iterable, Iterator
from typing import Any

from pyspark import RDD
from pyspark.sql import DataFrame, DataFrameReader, SparkSession
from pyspark.sql import functions as F

from sparkbench.jvm.frames import catalog_table, give_schema, in_buckets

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


def uris_of(table: Table) -> list[str]:
    """As Spark's readers take them. Delta and Iceberg take no globs."""
    escaped = table.get("literal") and table["format"] not in ("delta", "iceberg")
    return [literal(uri) if escaped else uri for uri in table["uris"]]


def _csv_reader(spark: SparkSession, table: Table) -> DataFrameReader:
    # FAILFAST, because by default Spark turns what it cannot read into null.
    reader = spark.read.options(escape='"', mode="FAILFAST")
    if table["kind"] == "files":
        return reader.options(**table["options"])
    return reader.options(multiLine=table["csv"]["multiLine"], lineSep="\n", timeZone="UTC")


def _csv_uris(table: Table) -> list[str]:
    return uris_of(table) if table["kind"] == "files" else [literal(table["csv"]["uri"])]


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


def is_csv(table: Table) -> bool:
    """Whether it is a CSV whose schema could be inferred."""
    return table["kind"] == "prepared" or (table.get("format") == "csv" and "schema" not in table)


def read_stored(spark: SparkSession, table: Table, count_local: bool = False) -> DataFrame:
    """With the columns that it is stored with. A prepared table is read as Parquet if that is given."""
    if table["kind"] == "catalog":
        return catalog_table(spark, table["name"])
    if is_csv(table) and "parquet" not in table:
        return read_csv(spark, table)
    if table["kind"] == "prepared":
        reader, uris = (
            spark.read.format("parquet").schema(_schema(table["columns"])),
            [literal(table["parquet"]["uri"])],
        )
    else:
        kind = table["format"]
        reader = spark.read.format(kind).options(**table["options"])
        if kind in ("json", "csv", "avro"):
            reader = reader.option("mode", "FAILFAST")
        if table.get("multiLine"):
            reader = reader.option("multiLine", "true")
        if "schema" in table:
            give_schema(spark, reader, table["schema"])
        if kind == "iceberg" and table["uris"][0].startswith("file:"):
            # It may record its files with no scheme, which a cluster would look for in HDFS.
            spark.conf.set("spark.sql.catalog.default_iceberg.hadoop.fs.defaultFS", "file:///")
        uris = uris_of(table)
    if count_local and all(uri.startswith("file:") for uri in uris):
        # On local files, Spark leaves vectored reads out of its count of bytes read.
        reader = reader.option("parquet.hadoop.vectored.io.enabled", "false")
    frame = reader.load(uris if len(uris) > 1 else uris[0])
    return in_buckets(frame, table["buckets"]) if "buckets" in table else frame


def read_only(frame: DataFrame) -> DataFrame:
    """Spark can insert into the files behind a bare scan. The optimizer removes this projection."""
    return frame.selectExpr("*")


def with_declared_columns(frame: DataFrame, table: Table) -> DataFrame:
    def value(column: dict[str, str]) -> str:
        stored = quoted(column["from"])
        return f"CAST({stored} AS {column['type']})" if "type" in column else stored

    if "select" not in table:
        return read_only(frame)
    return frame.selectExpr(*(f"{value(column)} AS {quoted(column['name'])}" for column in table["select"]))


def read_table(spark: SparkSession, table: Table, count_local: bool = False) -> DataFrame:
    return with_declared_columns(read_stored(spark, table, count_local), table)


def _fields(lines: Iterable[str]) -> Iterator[list[str]]:
    csv.field_size_limit(sys.maxsize)
    return csv.reader(lines)


def read_rdd(spark: SparkSession, table: Table) -> RDD[list[str]]:
    """Lists of strings, with "" for null."""
    if table["kind"] != "prepared":
        frame = read_table(spark, table)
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
