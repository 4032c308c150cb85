"""collect: customer -> country
map:     recent order -> (country, total)
reduce:  add
"""

from operator import add
from typing import Any

from pyspark import RDD


def run(tables: dict[str, RDD[list[str]]], params: dict[str, Any]) -> list[tuple[str, float]]:
    # Each row is a list of strings, in the order of the table's columns.
    countries = tables["customers"].map(lambda customer: (customer[0], customer[2])).collectAsMap()
    since = params["since"]
    return sorted(
        tables["orders"]
        .filter(lambda order: int(order[3][:4]) >= since and order[1] in countries)
        .map(lambda order: (countries[order[1]], float(order[2])))
        .reduceByKey(add)
        .collect()
    )
