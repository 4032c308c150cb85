"""Digests a DataFrame in the executors' JVMs, with Digest.java."""

import zipfile
from functools import cache
from pathlib import Path
from typing import Any

from pyspark import SparkContext
from pyspark.sql import DataFrame

from sparkbench.answers.digest import Part
from sparkbench.answers.portable import Field, holds_only
from sparkbench.answers.shape import Shape
from sparkbench.jvm.status import temporary_folder

_TYPES = ("void", "boolean", "byte", "short", "integer", "long", "float", "double", "decimal")
_TYPES_AS_TEXT = ("string", "binary", "date", "timestamp", "timestamp_ntz")


def can_digest(fields: list[Field], shape: Shape) -> bool:
    return holds_only(fields, _TYPES + _TYPES_AS_TEXT) and not shape.unordered_lists


@cache
def install(context: SparkContext) -> Any:
    """Compiles the class with the compiler that Spark brings, sends it to the executors, and returns it."""
    jvm: Any = context._jvm
    compiler = jvm.org.codehaus.janino.SimpleCompiler()
    compiler.setParentClassLoader(jvm.java.lang.Thread.currentThread().getContextClassLoader())
    compiler.cook(Path(__file__).with_name("Digest.java").read_text(encoding="utf-8"))
    jar = temporary_folder(context) / "sparkbench-digest.jar"
    with zipfile.ZipFile(jar, "w") as archive:
        for name, code in compiler.getBytecodes().items():
            archive.writestr(f"{name.replace('.', '/')}.class", bytes(code))
    context._jsc.addJar(jar.as_uri())
    return compiler.getClassLoader().loadClass("sparkbench.Digest")


def _part(line: str) -> Part:
    rows, has_value, exact, rest, *floats = line.split(";")
    sums, magnitudes = ([float(one) for one in text[1:-1].split(", ") if one] for text in floats)
    return {
        "rows": int(rows),
        "hasValue": has_value == "true",
        "exact": int(exact, 16),
        "rest": int(rest, 16),
        "sums": sums,
        "magnitudes": magnitudes,
    }


def digest_parts(frame: DataFrame, shape: Shape) -> list[Part]:
    context = frame.sparkSession.sparkContext
    jvm: Any = context._jvm
    gateway: Any = context._gateway
    lists = [jvm.java.util.ArrayList(columns) for columns in (shape.keys, shape.blank)]
    arguments = gateway.new_array(jvm.java.lang.Object, 4)
    for at, value in enumerate([frame._jdf.schema(), shape.numbered, *lists]):
        arguments[at] = value
    digest = install(context).getConstructors()[0].newInstance(arguments)
    rows = frame._jdf.queryExecution().toRdd().toJavaRDD()
    lines = (rows.zipWithIndex() if shape.numbered else rows).mapPartitions(digest).collect()
    return [_part(line) for line in jvm.java.lang.String.join("\n", lines).splitlines()]
