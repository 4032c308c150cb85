from typing import Any

from pyspark.sql import DataFrame
from pyspark.sql import functions as F


def run(tables: dict[str, DataFrame], params: dict[str, Any]) -> DataFrame:
    orders, customers = tables["orders"], tables["customers"]
    return (
        orders.where(F.year("placed") >= params["since"])
        .join(customers, orders["customer"] == customers["id"])
        .groupBy("country")
        .agg(F.sum("total").alias("spend"))
        .orderBy("country")
    )
