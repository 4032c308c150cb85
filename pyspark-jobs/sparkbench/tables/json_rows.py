"""Decides how JSON is read, so that no row and no digit is lost. Left alone, Spark loses both in silence."""

import json
import re
from collections.abc import Iterator
from urllib.parse import unquote

from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql.types import ArrayType, DataType, DecimalType, DoubleType, StructField, StructType

from sparkbench.problem import BenchProblem
from sparkbench.tables import Table, quoted, read_stored, uris_of

_MOST_DIGITS = 38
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


def _place(file: str, line: int | None) -> str:
    path = re.sub("^file:/+", "/", unquote(file))
    return f"{path}, line {line}" if line else path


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
            fault = _fault_in(faulty_file, whole, 1)
            if faulty_file != file:
                fault.remedy = (
                    f"Save every file as one list, as {_place(file, None)} is, or all as JSON Lines."
                )
            raise fault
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
    """A printed double has an exponent or up to 17 digits. In a number as long as an id, each counts."""
    digits = F.length(F.regexp_replace(F.translate(number, ".", ""), "^0+|0+$", ""))
    exact, nearest = (one.cast("decimal(38,4)") for one in (number, number.cast("double")))
    return (
        F.when(number.rlike("[eE]"), False)
        .when(digits > 17, True)
        .when(number.rlike(r"^\d{14,30}(\.|$)"), exact != nearest)
        .otherwise(False)
    )


def _numbers_under(key: str) -> Column:
    """As they are written, without their signs."""
    spellings = "|".join(re.escape(json.dumps(key, ensure_ascii=plain)) for plain in (True, False))
    values = F.array_join(F.regexp_extract_all("text", F.lit(rf'(?:{spellings})\s*:([^"{{}}]*)')), " ")
    return F.regexp_extract_all(values, F.lit(r"(\d[\d.eE+-]*|NaN|Inf)"))


def _loses_digits(key: str) -> Column:
    # The first test is cheap, and settles nearly every line.
    return F.col("text").rlike(r"\d[\d.]{14}") & F.exists(_numbers_under(key), _changed_by_double)


def _decimal_for(texts: DataFrame, key: str) -> DecimalType | None:
    numbers = texts.select(F.explode(_numbers_under(key)).alias("number"))
    whole, fraction, exponent = (
        F.regexp_extract("number", r"(\d+)\.?(\d*)[eE]?(.*)", at) for at in (1, 2, 3)
    )
    shift = F.when(exponent == "", 0).otherwise(exponent.cast("int"))
    if not numbers.where(F.col("number").isin("NaN", "Inf")).isEmpty():
        return None
    [(before, after)] = numbers.select(
        F.max(F.length(whole) + shift), F.greatest(F.max(F.length(fraction) - shift), F.lit(0))
    ).collect()
    return DecimalType(_MOST_DIGITS, after) if before + after <= _MOST_DIGITS else None


def _with_decimals(kind: DataType, decimals: dict[str, DecimalType], key: str) -> DataType:
    if isinstance(kind, StructType):
        return StructType(
            [StructField(one.name, _with_decimals(one.dataType, decimals, one.name)) for one in kind.fields]
        )
    if isinstance(kind, ArrayType):
        return ArrayType(_with_decimals(kind.elementType, decimals, key))
    return decimals.get(key, kind) if isinstance(kind, DoubleType) else kind


def _exact_schema(spark: SparkSession, table: Table, floats: set[str]) -> DataType:
    schema = read_stored(spark, table).schema
    keys = sorted(set(_keys_of_doubles(schema, "")) - floats)
    if not keys:
        return schema
    texts = _texts(spark, table, table["multiLine"])
    [files] = texts.select(*(F.min(F.when(_loses_digits(key), F.col("file"))) for key in keys)).collect()
    decimals = {}
    for key, file in zip(keys, files, strict=True):
        if file is None:
            continue
        if decimal := _decimal_for(texts, key):
            decimals[key] = decimal
            continue
        line = None if table["multiLine"] else _first_line(texts, file, _loses_digits(key))[0]
        raise BenchProblem(
            f"{_place(file, line)}: {key} has values that neither a double nor a decimal holds",
            f"Put them in quotes or, to accept the nearest, declare {key} a double in the table's `columns`.",
        )
    return _with_decimals(schema, decimals, "")


def _refuse_empty_texts(spark: SparkSession, table: Table) -> None:
    """Spark infers nothing from "", and then cannot read it as the type that other rows gave."""
    if _texts(spark, table, table["multiLine"]).where(F.col("text").contains('""')).isEmpty():
        return
    frame = read_stored(spark, table)
    try:
        frame.select(F.max(F.hash(*map(quoted, frame.columns)))).collect()
    except Exception as error:
        if "EMPTY_JSON_FIELD_VALUE" not in str(error):
            raise
        raise BenchProblem(
            'a field is "" in some rows, and is no text in others', 'Write null in place of "".'
        ) from error


def json_reading(spark: SparkSession, table: Table, columns: list[dict[str, str]]) -> Table:
    """What to add to the table. A column that is declared as a float may lose digits."""
    reading = {"multiLine": _spans_lines(spark, table)}
    floats = {column["name"] for column in columns if column["type"] in ("double", "float")}
    schema = _exact_schema(spark, {**table, **reading}, floats)
    found = {**reading, "schema": schema.json()}
    _refuse_empty_texts(spark, {**table, **found})
    return found
