"""Decides how JSON is read, so that no row and no digit is lost. Left alone, Spark loses both in silence."""

import json
import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import ArrayType, DataType, DoubleType, StructField, StructType

from sparkbench.problem import BenchProblem
from sparkbench.tables import Table, read_stored, uris_of

_REMEDY = "Give each line one JSON object, or each file one list."


def _texts(spark: SparkSession, table: Table, whole_files: bool) -> DataFrame:
    """Each line, or each whole file, with the file that it is in."""
    reader = spark.read.options(**table["options"]).schema("`json text` string")
    frame = reader.text(uris_of(table), wholetext=whole_files)
    text = F.regexp_replace("`json text`", "^\ufeff", "")
    return frame.select(text.alias("text"), F.col("_metadata.file_path").alias("file"))


def _is_faulty() -> Column:
    """Spark stops after a text's first value. Before the end of a list, it has to read on."""
    items = F.from_json(F.concat(F.lit("["), "text", F.lit('\n,"the end"]')), "array<string>")
    is_one_value = (F.size(items) == 2) & (F.try_element_at(items, F.lit(2)) == "the end")
    return F.col("text").rlike(r"\S") & ~F.coalesce(is_one_value, F.lit(False))


def _first_line(lines: DataFrame, file: str, test: Column) -> tuple[int, str, bool]:
    """A file's first line that passes the test: its number, its text, and whether only blanks precede it."""
    numbered = lines.where(F.col("file") == file).withColumn("at", F.monotonically_increasing_id())
    [found] = numbered.where(test).orderBy("at").take(1)
    before = numbered.where(F.col("at") < found.at)
    return before.count() + 1, found.text, before.where(F.col("text").rlike(r"\S")).isEmpty()


def _place(file: str, line: int) -> str:
    return f"{unquote(file).removeprefix('file:').replace('///', '/')}, line {line}"


def _fault_in(file: str, text: str, first_line: int) -> BenchProblem:
    try:
        json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        place = _place(file, first_line + error.lineno - 1)
        if error.msg == "Extra data":
            return BenchProblem(f"{place}: more follows a JSON value, and Spark would not read it", _REMEDY)
        line = text.split("\n")[error.lineno - 1].strip()
        return BenchProblem(f"{place} is not JSON: {line[:60]}", f"Correct or remove the line. {_REMEDY}")
    return BenchProblem(f"{_place(file, first_line)} is JSON that Spark cannot read", _REMEDY)


def _spans_lines(spark: SparkSession, table: Table) -> bool:
    """Whether each file is one value over several lines. Otherwise each line must be one."""
    lines = _texts(spark, table, whole_files=False)
    for (file,) in lines.where(_is_faulty()).select("file").take(1):
        number, text, is_first = _first_line(lines, file, _is_faulty())
        if not is_first or not text.lstrip().startswith(("[", "{")) or text.rstrip().endswith(("}", "]")):
            raise _fault_in(file, text, number)
        for whole, faulty_file in _texts(spark, table, whole_files=True).where(_is_faulty()).take(1):
            raise _fault_in(faulty_file, whole, 1)
        return True
    return False


def _keys_of_doubles(kind: DataType, key: str) -> Iterator[str]:
    if isinstance(kind, StructType):
        for field in kind.fields:
            yield from _keys_of_doubles(field.dataType, field.name)
    elif isinstance(kind, ArrayType):
        yield from _keys_of_doubles(kind.elementType, key)
    elif isinstance(kind, DoubleType):
        yield key


def _changed_by_double(number: Column) -> Column:
    """A printed double has up to 17 digits. With a whole part as long as an id's, each of those is meant."""
    digits = F.length(F.regexp_replace(F.regexp_replace(number, r"\D", ""), "^0+|0+$", ""))
    exact, nearest = (one.cast("decimal(38,4)") for one in (number, number.cast("double")))
    return (
        F.when(digits > 17, True).when(number.rlike(r"^\d{14,17}(\.|$)"), exact != nearest).otherwise(False)
    )


def _loses_digits(key: str) -> Column:
    spellings = "|".join(re.escape(json.dumps(key, ensure_ascii=plain)) for plain in (True, False))
    values = F.array_join(F.regexp_extract_all("text", F.lit(rf'(?:{spellings})\s*:([^"{{}}]*)')), " ")
    numbers = F.regexp_extract_all(values, F.lit(r"(?<![\d.eE+])(\d[\d.]{14,}+)(?![eE])"))
    return F.col("text").rlike(r"\d[\d.]{14}") & F.exists(numbers, _changed_by_double)


def _with_decimals(kind: Any, decimals: Any, keys: set[str], key: str) -> DataType:
    """The type `kind`, with that of `decimals` for the doubles under those keys."""
    if isinstance(kind, StructType):
        inner = [_with_decimals(one.dataType, decimals[one.name].dataType, keys, one.name) for one in kind]
        return StructType([StructField(name, one) for name, one in zip(kind.names, inner, strict=True)])
    if isinstance(kind, ArrayType):
        return ArrayType(_with_decimals(kind.elementType, decimals.elementType, keys, key))
    chosen: DataType = decimals if key in keys and isinstance(kind, DoubleType) else kind
    return chosen


def _exact_schema(spark: SparkSession, table: Table, whole_files: bool, floats: set[str]) -> StructType:
    schema = read_stored(spark, table).schema
    keys = sorted(set(_keys_of_doubles(schema, "")) - floats)
    if not keys:
        return schema
    texts = _texts(spark, table, whole_files)
    [files] = texts.select(*(F.min(F.when(_loses_digits(key), F.col("file"))) for key in keys)).collect()
    losing = {key: file for key, file in zip(keys, files, strict=True) if file}
    if not losing:
        return schema
    decimals = read_stored(spark, {**table, "options": {**table["options"], "prefersDecimal": "true"}}).schema
    exact: Any = _with_decimals(schema, decimals, set(losing), "")
    for key in sorted(losing.keys() & set(_keys_of_doubles(exact, ""))):
        number, _, _ = _first_line(texts, losing[key], _loses_digits(key))
        raise BenchProblem(
            f"{_place(losing[key], number)}: {key} has values that neither a double nor a decimal holds",
            f"Put them in quotes or, to accept the nearest, declare {key} a double in the table's `columns`.",
        )
    return StructType(exact.fields)


def json_reading(spark: SparkSession, table: Table, columns: list[dict[str, str]]) -> Table:
    """What to add to the table. A column that is declared as a float may lose digits."""
    whole_files = _spans_lines(spark, table)
    reading = {"multiLine": whole_files}
    floats = {column["name"] for column in columns if column["type"] in ("double", "float")}
    schema = _exact_schema(spark, {**table, **reading}, whole_files, floats)
    return {**reading, "schema": schema.json()}
