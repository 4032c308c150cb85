// No table is declared here, so only the code and the settings say which jars are needed.
import { beforeAll, expect, test } from 'vitest';
import { scratch } from '../../support/bench.js';
import { Queries, withSpark } from '../../support/queries.js';
import { writeTypedTables } from '../../support/typed-tables.js';
import { sql } from '../../support/writing.js';

let dir: string;
beforeAll(async () => void (dir = await writeTypedTables()));

const rowsOf = async (suite: Queries, env = {}, spark = '4.1') => {
  const { run } = await suite.run(['--smoke', '--spark', spark], { env });
  return run.cells.map(({ problem, answer }) => problem?.message ?? answer?.rows);
};

test('a path in SQL brings the jar of its format', async () => {
  const suite = new Queries();
  suite.add('delta', { sql: sql(`SELECT * FROM delta.\`${dir}/delta-changed\``) });
  suite.add('avro', { sql: sql(`SELECT id FROM avro.\`${dir}/avro\` WHERE part IN ('a b', 'x=/y')`) });
  expect(await rowsOf(suite)).toEqual([3, 30]);
});

test.each(['4.1', '3.5'])('on Spark %s, a module for Delta and Iceberg writes each', async (spark) => {
  const lake = [
    'def copy(spark, kind):',
    '    if kind == "iceberg":',
    '        spark.sql("CREATE TABLE target USING iceberg AS SELECT id FROM range(4)")',
    '    else:',
    '        spark.sql(f"CREATE TABLE target USING {kind} AS SELECT id FROM range(4)")',
    '    spark.sql("DELETE FROM target WHERE id = 1")',
  ];
  const suite = new Queries({ 'lake.py': lake.join('\n') });
  suite.add(
    'copy',
    { python: ['dataframe', withSpark('import lake', 'lake.copy(spark, params["kind"])')] },
    { params: { kind: 'delta' }, vary: { 'param.kind': ['delta', 'iceberg'] }, output: { table: 'target' } },
  );
  expect(await rowsOf(suite, {}, spark)).toEqual([3, 3]);
});

test('a script that imports delta and from_avro runs', async () => {
  const script = [
    'import sys',
    'from delta import DeltaTable',
    'from pyspark.sql import SparkSession',
    'from pyspark.sql.avro.functions import from_avro, to_avro',
    'spark = SparkSession.builder.getOrCreate()',
    `rows = DeltaTable.forPath(spark, "${dir}/delta-changed").toDF()`,
    `rows.select(from_avro(to_avro(rows.id * 0 + 1, '"long"'), '"long"').alias("one")).write.parquet(sys.argv[1])`,
  ];
  const suite = new Queries();
  const keys = { args: ['{output}'], output: { format: 'parquet' } };
  suite.add('script', { app: ['submit', script.join('\n'), keys] });
  expect(await rowsOf(suite)).toEqual([3]);
});

test('a default catalog in spark-defaults.conf gets its jar, though no cell writes', async () => {
  const conf = scratch({
    'spark-defaults.conf': [
      'spark.sql.catalog.prod org.apache.iceberg.spark.SparkCatalog',
      'spark.sql.catalog.prod.type hadoop',
      `spark.sql.catalog.prod.warehouse ${dir}/ice`,
      'spark.sql.defaultCatalog prod',
    ].join('\n'),
  });
  const suite = new Queries({ 'one.csv': 'n\n1\n' }, { tables: { one: { file: 'one.csv' } } });
  suite.add('read', { sql: sql('SELECT * FROM db.changed, one', { format: 'parquet' }) });
  expect(await rowsOf(suite, { SPARK_CONF_DIR: conf })).toEqual([3]);
});

test('a table, a column and a host called delta change no setting', async () => {
  const suite = new Queries(
    { 'delta.csv': 'delta\n1\n' },
    { tables: { delta: { file: 'delta.csv' } }, conf: { 'spark.hadoop.our.proxy': 'delta.corp' } },
  );
  const look = withSpark(
    'tables["delta"].select("delta").write.saveAsTable("target")',
    'assert not spark.conf.get("spark.sql.extensions", "") + spark.conf.get("spark.jars", "")',
  );
  const merge =
    'CREATE TABLE target (delta INT) USING parquet; EXPLAIN MERGE INTO target USING delta ON true WHEN MATCHED THEN DELETE';
  suite.add('look', { python: ['dataframe', look] }, { output: { table: 'target' } });
  suite.add('merge', { sql: sql(`${merge}; TABLE delta`) });
  expect(await rowsOf(suite)).toEqual([1, 1]);
});
