"""What a DataFrame's plan says of its answer."""

import json
import re
from itertools import takewhile
from typing import Any

from pyspark.sql import DataFrame

from sparkbench.answers.portable import Field
from sparkbench.jvm.scala import items
from sparkbench.messages import Traits

_KEEPS_ORDER = (
    "GlobalLimit",
    "LocalLimit",
    "Offset",
    "Project",
    "Filter",
    "SubqueryAlias",
    "View",
    "WithCTE",
    "ResolvedHint",
)
_READS_THE_CLOCK = re.compile(r"\b(current_timestamp|now|localtimestamp)\(|unix_timestamp\(current")


def fields_of(frame: DataFrame) -> list[Field]:
    return list(json.loads(frame._jdf.schema().json())["fields"])


def _id_of(expression: Any) -> int | None:
    """Of the column that an expression is, under any name."""
    while expression.nodeName() == "Alias":
        expression = expression.child()
    return int(expression.exprId().id()) if expression.nodeName() == "AttributeReference" else None


def traits_of(frame: DataFrame) -> Traits:
    """What can explain a difference between two valid answers."""
    node = plan = frame._jdf.queryExecution().analyzed()
    output = items(plan.output())
    traits: Traits = {"types": [column.dataType().catalogString() for column in output]}
    if not plan.deterministic() or _READS_THE_CLOCK.search(plan.toString()):
        traits["random"] = True
    ids = [_id_of(column) for column in output]
    while (kind := node.nodeName()) in _KEEPS_ORDER:
        if kind == "GlobalLimit":
            traits["limited"] = True
        if kind == "Project":
            sources = {one.exprId().id(): _id_of(one) for one in items(node.projectList())}
            ids = [sources.get(one) for one in ids]
        node = items(node.children())[-1]
    # SORT BY orders each partition, and not the answer.
    if kind == "Sort" and getattr(node, "global")():
        orders = items(node.order())
        keys = [_id_of(order.child()) for order in orders]
        shown = [ids.index(key) for key in takewhile(lambda key: key is not None and key in ids, keys)]
        traits["sortedBy"] = shown if len(shown) == len(keys) else []
        if 0 < len(shown) < len(keys):
            traits["sortedFirstBy"] = shown
        traits["sortWays"] = [f"{order.direction().sql()} {order.nullOrdering().sql()}" for order in orders]
    return traits


def size_of(frame: DataFrame) -> int:
    """Spark's estimate, in bytes."""
    return int(str(frame._jdf.queryExecution().optimizedPlan().stats().sizeInBytes()))
