// A job that writes, for the tests of outputs.
import { execaSync } from 'execa';
import { join } from 'node:path';
import { scratch } from './bench.js';
import type { Written } from './queries.js';

export const sql = (source: string, more?: object): Written => ['sql', source, more];

export const ORDERS = `id,region,total\n${Array.from({ length: 40 }, (_, id) => `${id},${'NSE'[id % 3]},${id * 10}\n`).join('')}`;
export const CHANGES = 'id,region,total\n1,S,7\n2,E,8\n50,N,9\n';

export const TABLES = { orders: { file: 'orders.csv' }, changes: { file: 'changes.csv' } };
export const FILES = { 'orders.csv': ORDERS, 'changes.csv': CHANGES };

export const merge = (total: string) => `MERGE INTO target USING changes ON target.id = changes.id
WHEN MATCHED THEN UPDATE SET total = ${total}
WHEN NOT MATCHED THEN INSERT *`;

/** The same table as merge('changes.total'). */
export const DELETE_INSERT = `MERGE INTO target USING changes ON target.id = changes.id WHEN MATCHED THEN DELETE;
INSERT INTO target SELECT * FROM changes;`;

/** A package with a pandas UDF, and its rewrite in built-in functions. */
export const PANDAS_PACKAGE = {
  'etl/__init__.py': '',
  'etl/rates.py': 'RATE = 3\n',
  'etl/jobs.py': `import pandas as pd
from pyspark.sql import functions as F

from .rates import RATE


@F.pandas_udf("bigint")
def taxed(total: pd.Series) -> pd.Series:
    import inflection  # only the suite's requirements have it

    return total * RATE + len(inflection.pluralize("ox"))


def with_pandas(orders):
    return orders.select("id", taxed("total").alias("taxed"))


def built_in(orders):
    return orders.select("id", (F.col("total").cast("bigint") * RATE + 4).alias("taxed"))
`,
  'orders.csv': ORDERS,
  'suite.yaml': `version: 1
name: tax
requirements: [pandas==2.3.3, inflection]
tables: { orders: { file: orders.csv } }
queries:
  tax:
    variants:
      pandas: { dataframe: etl/jobs.py, function: with_pandas }
      built-in: { dataframe: etl/jobs.py, function: built_in }
`,
};

const EXPORT = `import org.apache.spark.sql.*;

public class Export {
  public static void main(String[] args) {
    SparkSession spark = SparkSession.builder().getOrCreate();
    spark.read().parquet(args[0]).withColumn("total", functions.expr(args[2])).repartition(Integer.parseInt(args[3]))
        .write().partitionBy("region").parquet(args[1]);
    spark.stop();
  }
}`;

/** A Java application that writes its input as partitioned Parquet, with another total, in so many tasks. */
export function buildExportJar(sparkHome: string): string {
  const cwd = scratch({ 'Export.java': EXPORT });
  execaSync('javac', ['-proc:none', '-cp', join(sparkHome, 'jars/*'), 'Export.java'], { cwd });
  execaSync('jar', ['cf', 'export.jar', 'Export.class'], { cwd });
  return join(cwd, 'export.jar');
}
