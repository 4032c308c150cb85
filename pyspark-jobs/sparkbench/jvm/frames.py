"""What PySpark does not offer for a table's DataFrame."""

from typing import Any

from pyspark.sql import DataFrame, DataFrameReader, SparkSession

from sparkbench.jvm.scala import members


def catalog_table(spark: SparkSession, name: str) -> DataFrame:
    """Not spark.table, which gives the view of a table that is declared under this name."""
    return DataFrame(spark._jsparkSession.table(name), spark)


def in_buckets(frame: DataFrame, buckets: dict[str, Any]) -> DataFrame:
    """Tells Spark of them as a catalog would."""
    spark: Any = frame.sparkSession
    by, order = (spark._jvm.PythonUtils.toSeq(buckets[key]) for key in ("by", "sortedBy"))
    spec = spark._jvm.org.apache.spark.sql.catalyst.catalog.BucketSpec(buckets["count"], by, order)
    files = frame._jdf.queryExecution().analyzed().relation()
    location, partitions, schema, _, *rest = members(files)
    bucketed = files.copy(
        location, partitions, schema, spark._jvm.scala.Some(spec), *rest, spark._jsparkSession
    )
    return DataFrame(spark._jsparkSession.baseRelationToDataFrame(bucketed), spark)


# A schema stays in the JVM, since PySpark does not know every type that Spark does.


def schema_json(frame: DataFrame) -> str:
    return str(frame._jdf.schema().json())


def give_schema(spark: SparkSession, reader: DataFrameReader, schema: str) -> None:
    jvm: Any = spark._jvm
    reader._jreader.schema(jvm.org.apache.spark.sql.types.DataType.fromJson(schema))


def columns_of(frame: DataFrame) -> list[dict[str, str]]:
    return [
        {"name": one.name(), "type": one.dataType().catalogString()} for one in frame._jdf.schema().fields()
    ]
