from __future__ import annotations

from typing import Any

from distance import udf_km
from pyspark.sql import DataFrame
from q4 import armed_crimes, by_division, to_responsible


def run(tables: dict[str, DataFrame], params: dict[str, Any]) -> DataFrame:
    return by_division(to_responsible(armed_crimes(tables["crimes"]), tables["stations"], udf_km))
