"""The two sides of the employees join, keyed by department, and the row that a match becomes."""

from __future__ import annotations

from pyspark import RDD
from rdds import Row, int_or_null

Employee = tuple[str | None, int | None]
Answer = tuple[str | None, int | None, str | None]


def keyed_employees(employees: RDD[Row]) -> RDD[tuple[str, Employee]]:
    placed = employees.filter(lambda row: row[2] != "")
    return placed.map(lambda row: (row[2], (row[1] or None, int_or_null(row[0]))))


def keyed_departments(departments: RDD[Row]) -> RDD[tuple[str, str | None]]:
    return departments.map(lambda row: (row[0], row[1] or None))


def answer_row(match: tuple[str, tuple[Employee, str | None]]) -> Answer:
    _, (employee, department) = match
    return *employee, department
