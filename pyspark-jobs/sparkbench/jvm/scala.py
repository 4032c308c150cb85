"""Scala's values, as Py4J shows them."""

from typing import Any


def items(sequence: Any) -> list[Any]:
    return [sequence.apply(at) for at in range(sequence.size())]


def scala_object(package: Any, name: str) -> Any:
    return getattr(getattr(package, name + "$"), "MODULE$")
