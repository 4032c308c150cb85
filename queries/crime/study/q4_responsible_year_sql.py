from __future__ import annotations

from typing import Any

from pyspark.sql import DataFrame
from q4_sql import BY_YEAR, FIREARM, RESPONSIBLE, query


def run(tables: dict[str, DataFrame], params: dict[str, Any]) -> DataFrame:
    return query(tables["crimes"], FIREARM, RESPONSIBLE, BY_YEAR)
