import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { formatsNamedIn } from '../../src/driver/formats/names.js';
import { withFormats } from '../../src/driver/libraries.js';
import type { Runtime } from '../../src/driver/types.js';
import { formatsByCell } from '../../src/measure/prepare/libraries.js';
import { loadSuite } from '../../src/suite/load/load.js';
import { expandCells } from '../../src/suite/matrix/cells.js';
import { scratch, testContext } from '../support/bench.js';

type Keys = { params?: object; variables?: object };

const RUN = '\ndef run(*arguments):\n    pass\n';

async function formatsOf(variant: object, files: Record<string, string>, { params, ...top }: Keys = {}) {
  const yaml = stringify({
    version: 1,
    name: 's',
    ...top,
    queries: { q: { params, variants: { v: variant } } },
  });
  const suite = await loadSuite([scratch({ ...files, 'suite.yaml': yaml })]);
  return [...(await formatsByCell(expandCells(suite), suite.imports)).values()].flat().join();
}

const inSql = (sql: string, top = {}) => formatsOf({ sql: 'v.sql', tables: [] }, { 'v.sql': sql }, top);
const inPython = (code: string, files = {}, top = {}) =>
  formatsOf({ dataframe: 'v.py' }, { 'v.py': code + RUN, ...files }, top);

describe('SQL', () => {
  test.each([
    ['delta', 'SELECT * FROM delta.`/data/t`'],
    ['delta', 'MERGE INTO `DELTA`.`s3a://bucket/t` USING avro ON true WHEN MATCHED THEN DELETE'],
    ['avro', 'SELECT * FROM avro.`events.avro`'],
    ['avro', "SELECT from_avro(body, '{}', map()) FROM t"],
    ['avro', "CREATE TEMPORARY VIEW v USING com.databricks.spark.avro OPTIONS (path '/a')"],
    ['avro', "INSERT OVERWRITE DIRECTORY 'out' USING AVRO SELECT 1"],
    ['iceberg', 'CREATE OR REPLACE TABLE t (merge INT) USING /* ours */ `iceberg`'],
    ['delta', 'MERGE INTO t USING s ON true WHEN MATCHED THEN DELETE; CREATE TABLE u USING delta'],
    ['delta', "EXECUTE IMMEDIATE 'CREATE TABLE t (a INT) USING delta'"],
    ['delta', "SELECT * FROM IDENTIFIER('delta.`/data/t`')"],
    ['delta', "DESCRIBE HISTORY '/data/t'"],
    ['delta', 'CONVERT TO DELTA parquet.`/data/t`'],
    ['delta', 'SET spark.sql.sources.default = delta; CREATE TABLE t (a INT)'],
    ['delta', 'SET kind = delta; CREATE TABLE t (a INT) USING ${kind}'],
    ['iceberg', 'SET spark.sql.catalog.c=org.apache.iceberg.spark.SparkCatalog; SELECT * FROM c.d.t'],
  ])('names %s in %s', async (format, sql) => {
    expect(await inSql(sql)).toBe(format);
  });

  test.each([
    'SELECT delta, avro AS iceberg FROM delta JOIN t USING (delta)',
    'CREATE TABLE t USING parquet AS SELECT 1; MERGE INTO t USING delta d ON true WHEN MATCHED THEN DELETE',
    'SELECT delta.`km/h` FROM delta.`orders` AS delta',
    "CREATE TABLE t AS SELECT 'made using delta', 'delta.`/a`' -- USING iceberg",
    'SET kind = delta; SELECT ${kind} FROM t',
  ])('names none in %s', async (sql) => {
    expect(await inSql(sql)).toBe('');
  });

  test('names one through a variable, a parameter or its setup', async () => {
    expect(await inSql('CREATE TABLE t USING ${kind}', { variables: { kind: 'delta' } })).toBe('delta');
    expect(await inSql('SELECT * FROM IDENTIFIER(:t)', { params: { t: 'avro.`/a`' } })).toBe('avro');
    const files = { 'v.sql': 'TABLE t', 'setup.sql': 'CREATE TABLE t USING iceberg' };
    expect(await formatsOf({ sql: 'v.sql', setup: 'setup.sql' }, files)).toBe('iceberg');
  });
});

describe('Python', () => {
  test.each([
    ['delta', 'from delta import *'],
    ['delta', 'import os, delta.tables'],
    ['avro', 'from pyspark.sql.avro.functions import from_avro as decode'],
    ['avro', 'rows.selectExpr("to_avro(id)")'],
    ['delta', "out.format( 'DELTA' ).save(path)"],
    ['iceberg', '(rows.writeTo("t")\n  .using("iceberg"))'],
    ['avro', 'spark.read.load(os.path.join(a, b), format="avro")'],
    ['avro', 'spark.read.load(path, "avro")'],
    ['delta', 'spark.catalog.createTable("t", source="delta")'],
    ['delta', 'spark.sql(f"SELECT * FROM delta.`{path}`")'],
    ['delta', 'spark.sql("SELECT * FROM delta.`" + path + "`")'],
    ['iceberg', 'spark.sql("""\n  CREATE TABLE t\n  USING iceberg\n""")'],
    ['iceberg', 'spark.sql("CREATE TABLE t USING "\n  "iceberg")'],
    ['delta', 'KIND = "delta"\nrows.write.mode("append").format(KIND).save(path)'],
    ['delta', 'def save(rows, kind="delta"):\n    rows.write.save(path, format=kind)'],
    ['delta', 'KIND = "delta"\nout.format(KIND).save(path)'],
    ['delta', 'TABLE_FORMAT = "delta"\ninstalled.save(rows, TABLE_FORMAT)'],
    ['avro', 'SINK = {"kind": "avro"}\nwriter.format(SINK["kind"])'],
    ['delta', 'spark.read.format(os.environ.get("KIND", "delta"))'],
    ['iceberg', 'kind = "iceberg"\nspark.sql(f"CREATE TABLE t USING {kind}")'],
    ['iceberg', 'kind = "iceberg"\nspark.sql("CREATE TABLE t USING " + kind)'],
    ['delta', 'kind = "delta"\nspark.sql(f"SELECT * FROM {kind}.`{path}`")'],
    ['delta', 'builder.config("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")'],
    ['delta', 'spark.conf.set("spark.sql.sources.default", "delta")'],
    ['iceberg', 'spark._jvm.org.apache.iceberg.hadoop.HadoopTables(conf)'],
  ])('names %s in %s', async (format, code) => {
    expect(await inPython(code)).toBe(format);
  });

  test.each([
    'delta = tables["delta"].select("avro")  # .format("delta")',
    'NAMES = ["delta"]\nprint("{} rows".format(n), template.format(n), "{}".format("delta"))',
    'rows.withColumn("delta", F.col("avro")).select(["delta"]).write.format(kind).saveAsTable("iceberg")',
    'if kind == "iceberg":\n    rows.write.format(kind)',
    'spark.sql("""\nselect *\nfrom delta\n""")',
    'spark.sql("CREATE TABLE t (a INT)"); spark.sql("MERGE INTO t USING delta ON true")',
    'source = "delta"\nspark.sql("CREATE TABLE t (a INT)"); spark.sql(f"MERGE INTO t USING {source} ON true")',
    'def pack():\n    """Create a table using delta encoding."""',
    'from datetime import timedelta\nimport deltalake',
  ])('names none in %s', async (code) => {
    expect(await inPython(code)).toBe('');
  });

  test('names one in a module that it imports, at any depth', async () => {
    const files = {
      'lake/io.py': 'from kinds import KIND\ndef save(rows):\n    rows.write.format(KIND).save("out")',
      'kinds.py': 'KIND = "delta"',
      'unused.py': 'rows.write.format("iceberg")',
    };
    expect(await inPython('from lake import io', files)).toBe('delta');
  });

  test("a module of the user's own may be called delta", async () => {
    expect(await inPython('from delta import change', { 'delta.py': 'change = 1' })).toBe('');
  });

  test('a parameter or an argument counts only where a format is taken from a variable', async () => {
    const params = { kind: 'delta' };
    expect(await inPython('rows.write.format(params["kind"])', {}, { params })).toBe('delta');
    expect(await inPython('rows.select(params["kind"])', {}, { params })).toBe('');
    const script = { 'job.py': 'spark.read.format(options.kind).load(options.path)' };
    expect(await formatsOf({ submit: 'job.py', args: ['--kind=avro'] }, script)).toBe('avro');
  });
});

test.each([
  ['delta', 'spark.sql.extensions', 'my.Rules,io.delta.sql.DeltaSparkSessionExtension'],
  ['delta', 'spark.sql.catalog.spark_catalog', 'org.apache.spark.sql.delta.catalog.DeltaCatalog'],
  ['iceberg', 'spark.sql.catalog.prod', 'org.apache.iceberg.spark.SparkCatalog'],
  ['avro', 'spark.sql.sources.default', 'avro'],
  ['', 'spark.sql.catalog.prod.uri', 'thrift://delta.corp:9083'],
  ['', 'spark.hadoop.proxy', 'io.delta.corp'],
  ['', 'spark.sql.extensions', 'com.acme.delta.Rules'],
  ['', 'spark.app.name', 'delta'],
])('"%s" is named by %s=%s', (format, key, value) => {
  expect(formatsNamedIn({ [key]: value }).join()).toBe(format);
});

describe('on a Spark for which no jar is known', () => {
  const runtimeOf = (files: Record<string, string>, conf = {}) =>
    ({ spark: { version: '9.9.0', home: scratch({ 'jars/a.jar': '', ...files }) }, conf }) as Runtime;

  test('a format that is only named gets one warning and no setting, and one that is needed is refused', async () => {
    const [runtime, context] = [runtimeOf({}), testContext()];
    for (let times = 0; times < 2; times++)
      expect(await withFormats(runtime, [], context, ['delta'])).toBe(runtime);
    expect(context.warnings).toEqual([expect.stringContaining('goes on without the jar for delta')]);
    await expect(withFormats(runtime, ['delta'], context)).rejects.toThrow(/delta/i);
  });

  test("spark-defaults.conf can name it, and a class path's folder can hold its jar", async () => {
    const folder = scratch({ 'iceberg-spark-runtime-9.9.jar': '' });
    const runtime = runtimeOf(
      { 'conf/spark-defaults.conf': 'spark.sql.catalog.prod org.apache.iceberg.spark.SparkCatalog' },
      { 'spark.driver.extraClassPath': join(folder, '*') },
    );
    const { libraries } = await withFormats(runtime, [], testContext());
    expect(libraries).toMatchObject({ formats: ['iceberg'], jars: [] });
  });
});
