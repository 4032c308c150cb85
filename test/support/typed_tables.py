"""A variant that writes seeded random tables in every format, into the folder in its parameter `to`."""

import random

from pyspark.sql import SparkSession

VALUES = {
    "text": ["''", "' a '", "'é東,\\n\"'", "'\\\\N'", "'null'"],
    "day": ["DATE'0001-01-01'", "DATE'1500-06-15'", "DATE'9999-12-31'"],
    "at": ["TIMESTAMP'0001-01-01 00:00:00.000001'", "TIMESTAMP'2024-03-10 02:30:00.123456'"],
    "exact": [
        "CAST('-12345678901234567890.123456789012345678' AS DECIMAL(38,18))",
        "CAST(1e-18BD AS DECIMAL(38,18))",
    ],
    "real": ["1e-300D", "0.1D", "1.7976931348623157e308D"],
    "big": ["9223372036854775807L", "-1L"],
    "raw": ["X'00FF'", "X''"],
    "list": ["array('', NULL)", "array('a')"],
    "pairs": ["map('', 1L)", "map('k', 2L)"],
    "nested": ["named_struct('a', array(1L), 'b', '')", "named_struct('a', array(2L, NULL), 'b', 'x')"],
}


def random_table(spark, rng):
    rows = []
    for row in range(30):
        part = rng.choice(["a b", "x=/y"])
        fields = ", ".join(rng.choice([*values, "NULL"]) for values in VALUES.values())
        rows.append(f"({row}, '{part}', {fields})")
    return spark.sql(
        f"SELECT * FROM VALUES {', '.join(rows)} t(id, part, {', '.join(f'`{n}`' for n in VALUES)})"
    )


def run(tables, params):
    spark, to, rng = SparkSession.getActiveSession(), params["to"], random.Random(14)
    # As Spark 2 wrote them, which other readers shift.
    spark.conf.set("spark.sql.parquet.datetimeRebaseModeInWrite", "LEGACY")
    for kind in ("parquet", "orc", "avro", "json", "delta"):
        # Spark would read that column of JSON as a double, and bench keeps its digits.
        table = random_table(spark, rng).drop("exact" if kind == "json" else "")
        table.write.format(kind).partitionBy("part").save(f"{to}/{kind}")
    random_table(spark, rng).writeTo("ice.db.random").create()
    random_table(spark, rng).select("id", "text", "day", "at", "exact", "real").write.parquet(f"{to}/flat")

    rows = spark.range(4).selectExpr("id", "id * 10 AS n")
    rows.write.format("delta").save(f"{to}/delta-changed")
    rows.writeTo("ice.db.changed").create()
    for name in (f"delta.`{to}/delta-changed`", "ice.db.changed"):
        spark.sql(f"UPDATE {name} SET n = -1 WHERE id = 1")
        spark.sql(f"DELETE FROM {name} WHERE id = 2")
    spark.sql("ALTER TABLE ice.db.changed RENAME COLUMN n TO renamed")
