"""broadcast: department -> its names
map:       employee -> a row for each name of its department
"""

from __future__ import annotations

from joins import broadcast_join
from pyspark import RDD
from rdds import Params, Row
from staff import Answer, answer_row, keyed_departments, keyed_employees


def run(tables: dict[str, RDD[Row]], params: Params) -> RDD[Answer]:
    employees = keyed_employees(tables["employees"])
    departments = keyed_departments(tables["departments"])
    return broadcast_join(employees, departments).map(answer_row)
