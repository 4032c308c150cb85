"""Runs ordinary queries on made-up rows, so that the JVM loads the classes that most applications need."""

from pathlib import Path

from pyspark.sql import SparkSession

_QUERY = """
    WITH totals AS (SELECT name, sum(price) AS total, count(DISTINCT id) AS n FROM parquet GROUP BY name)
    SELECT *, rank() OVER (PARTITION BY name ORDER BY total) AS place
    FROM csv JOIN totals USING (name) WHERE id > 0 ORDER BY id
"""


def run(spark: SparkSession, task: dict[str, str]) -> None:
    rows = spark.range(10).selectExpr("id", "string(id % 3) AS name", "id * 0.5 AS price")
    for kind in ("parquet", "csv"):
        place = str(Path(task["folder"], kind))
        rows.write.save(place, kind, "overwrite")
        spark.read.load(place, kind, rows.schema).createOrReplaceTempView(kind)
    spark.sql(_QUERY).collect()
    spark.sql(_QUERY).write.save(format="noop", mode="overwrite")
