"""`iceberg.py FOLDER` fills the catalog prod with synthetic tables, reads them, and lists their files."""

import json
import sys
from pathlib import Path

from pyspark.sql import SparkSession

folder = Path(sys.argv[1])
spark = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false").getOrCreate()

spark.sql("CREATE NAMESPACE prod.sales")
spark.sql(
    """CREATE TABLE prod.sales.orders USING iceberg PARTITIONED BY (day)
    AS SELECT id, id % 120 AS day, id * 10 AS total FROM range(2400)"""
)
spark.sql("CREATE TABLE prod.sales.`odd-days` USING iceberg AS SELECT id FROM range(0, 10, 1, 1)")
spark.range(0, 5, 1, 1).write.parquet(str(folder / "plain"))

metadata = sorted(folder.glob("warehouse/sales/orders/metadata/*.metadata.json"))[-1]
spark.read.format("iceberg").load(str(metadata)).createTempView("by_path")
QUERIES = {
    "whole": "SELECT sum(total) FROM prod.sales.orders",
    "pruned": "SELECT sum(total) FROM prod.sales.orders WHERE day < 3",
    "unpruned": "SELECT sum(total) FROM prod.sales.orders WHERE abs(day) < 3",
    "joined": """SELECT sum(total) FROM prod.sales.orders JOIN prod.sales.`odd-days` d ON day = d.id
    WHERE d.id % 2 = 1""",
    "path": "SELECT sum(total) FROM by_path",
}
for name, sql in QUERIES.items():
    spark.sparkContext.setJobDescription(name)
    spark.sql(sql).collect()

spark.sparkContext.setJobDescription("files")
files = spark.sql("SELECT partition.day, file_size_in_bytes AS bytes FROM prod.sales.orders.files").collect()
(folder / "files.json").write_text(json.dumps([row.asDict() for row in files]))
spark.stop()
