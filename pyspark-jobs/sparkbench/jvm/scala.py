"""Scala's values, as Py4J shows them."""

from typing import Any

from pyspark.sql import SparkSession


def items(sequence: Any) -> list[Any]:
    return [sequence.apply(at) for at in range(sequence.size())]


def strings(spark: SparkSession, texts: list[str]) -> Any:
    gateway: Any = spark.sparkContext._gateway
    array = gateway.new_array(gateway.jvm.java.lang.String, len(texts))
    array[:] = texts
    return array


def scala_object(package: Any, name: str) -> Any:
    return getattr(getattr(package, name + "$"), "MODULE$")


def members(product: Any) -> list[Any]:
    return [product.productElement(at) for at in range(product.productArity())]


def copied(product: Any, changes: dict[int, Any]) -> Any:
    """A case class's copy, with the members at those places changed."""
    return product.copy(*(changes.get(at, member) for at, member in enumerate(members(product))))
