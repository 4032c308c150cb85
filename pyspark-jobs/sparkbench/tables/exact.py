"""Checks that a conversion or a copy changes no value."""

import re
import unicodedata
from typing import Any

from pyspark.sql import DataFrame

from sparkbench.problem import BenchProblem
from sparkbench.tables import quoted


def column_hashes(frame: DataFrame) -> list[str]:
    """For each column, a digest of its values in any order."""
    sums = [f"sum(CAST(xxhash64(CAST({quoted(name)} AS STRING)) AS DECIMAL(38))) " for name in frame.columns]
    return [str(total) for total in frame.selectExpr(*sums).collect()[0]]


def _loose(name: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).lower())


def _stored_name(name: str, names: list[str]) -> str:
    found = [name] if name in names else [one for one in names if _loose(one) == _loose(name)]
    if len(found) != 1:
        raise BenchProblem(
            f"it has {'two columns' if found else 'no column'} {name}",
            f"Its columns are {', '.join(names)}. Correct the table's `columns`.",
        )
    return found[0]


def _faults(column: dict[str, str], stored: str, limits: dict[str, Any] | None) -> dict[str, str]:
    """From a cause to the SQL that is true for such a value."""
    value, wanted = quoted(column["from"]), column["type"]
    faults = {}
    if stored != wanted and wanted != "string":
        cast = f"try_cast({value} AS {wanted})"
        kept = f"{cast} IS NOT NULL" if stored == "string" else f"try_cast({cast} AS {stored}) <=> {value}"
        if stored == "string" and wanted.startswith(("decimal", "date")):
            finer = "DOUBLE" if wanted.startswith("decimal") else "TIMESTAMP"
            kept += f" AND CAST({cast} AS {finer}) <=> try_cast({value} AS {finer})"
        faults[f"does not fit {wanted}"] = f"{value} IS NOT NULL AND NOT ({kept})"
    if limits:
        low, high = limits.get("min", "-inf"), limits.get("max", "inf")
        cause = f"is not {limits.get('means', 'a valid value')}, from {low} to {high}"
        faults[cause] = f"try_cast({value} AS DOUBLE) NOT BETWEEN double('{low}') AND double('{high}')"
    return faults


def selection(
    frame: DataFrame, columns: list[dict[str, str]], ranges: dict[str, Any]
) -> list[dict[str, str]]:
    """The declared columns, each with the stored one that it is."""
    types = dict(frame.dtypes)
    selected = [{**column, "from": _stored_name(column["name"], frame.columns)} for column in columns]
    for column in selected:
        for cause, test in _faults(column, types[column["from"]], ranges.get(column["name"])).items():
            for (value,) in frame.where(test).selectExpr(f"CAST({quoted(column['from'])} AS STRING)").take(1):
                raise BenchProblem(
                    f'"{value[:60]}" in column {column["name"]} {cause}',
                    "Correct the rows, or the table's `columns`.",
                )
    return selected
