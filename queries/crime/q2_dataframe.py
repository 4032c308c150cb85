from __future__ import annotations

from typing import Any

from pyspark.sql import DataFrame
from pyspark.sql import functions as F


def run(tables: dict[str, DataFrame], params: dict[str, Any]) -> DataFrame:
    time = F.col("time_occ")
    part = (
        F.when(time.between(500, 1159), "morning")
        .when(time.between(1200, 1659), "afternoon")
        .when(time.between(1700, 2059), "evening")
        .otherwise("night")
    )
    return (
        tables["crimes"]
        .where(F.col("premis_desc") == "STREET")
        .groupBy(part.alias("part"))
        .agg(F.count("*").alias("crimes"))
        .orderBy(F.desc("crimes"), "part")
    )
