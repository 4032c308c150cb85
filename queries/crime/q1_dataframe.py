from __future__ import annotations

from typing import Any

from pyspark.sql import DataFrame, Window
from pyspark.sql import functions as F


def run(tables: dict[str, DataFrame], params: dict[str, Any]) -> DataFrame:
    busiest_first = Window.partitionBy("year").orderBy(F.desc("crimes"), "month")
    return (
        tables["crimes"]
        .where(F.col("date_occ").isNotNull())
        .groupBy(F.year("date_occ").alias("year"), F.month("date_occ").alias("month"))
        .agg(F.count("*").alias("crimes"))
        .withColumn("rank", F.row_number().over(busiest_first))
        .where(F.col("rank") <= 3)
        .orderBy("year", "rank")
    )
