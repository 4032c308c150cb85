from __future__ import annotations

from typing import Any

from distance import built_in_km
from pyspark.sql import DataFrame
from q4 import by_year, firearm_crimes, to_nearest


def run(tables: dict[str, DataFrame], params: dict[str, Any]) -> DataFrame:
    return by_year(to_nearest(firearm_crimes(tables["crimes"]), tables["stations"], built_in_km))
