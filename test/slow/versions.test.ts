import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { afterEach, expect, test, vi } from 'vitest';
import { ensurePackages } from '../../src/toolchain/maven/packages.js';
import { ensureSpark } from '../../src/toolchain/spark.js';
import { scratch, testContext } from '../support/bench.js';
import { py, Queries, type Written } from '../support/queries.js';
import { CHANGED_ROWS, writeTypedTables } from '../support/typed-tables.js';

afterEach(() => void vi.unstubAllEnvs());

const ORDERS = { 'orders.csv': 'id\n1\n2\n' };
const LABEL = "IF(id = 1, NULL, 'n' || id) AS n";

test.each([
  ['3.5', {}],
  ['4.1', { requirements: ['pandas'] }],
])('pandas keeps a null on Spark %s, with %j', async (spark, more) => {
  const suite = new Queries({ ...ORDERS }, { tables: { orders: { file: 'orders.csv' } }, ...more });
  const withPandas = (...body: string[]) =>
    `import pandas as pd\nfrom pyspark.sql import functions as F\n${py('orders = tables["orders"]', ...body)}`;
  suite.add('label', {
    sql: ['sql', `SELECT ${LABEL} FROM orders`],
    udf: [
      'dataframe',
      withPandas(
        'label = F.pandas_udf(lambda ids: ids.map({1: None, 2: "n2"}), "string")',
        'return orders.select(label("id").alias("n"))',
      ),
    ],
    made: [
      'dataframe',
      withPandas('return orders.sparkSession.createDataFrame(pd.DataFrame({"n": [None, "n2"]}), "n string")'),
    ],
    api: ['dataframe', withPandas(`return orders.selectExpr("${LABEL}").pandas_api().to_spark()`)],
  });
  const ran = await suite.run(['--smoke', '--spark', spark]);
  expect(ran.heading('label')).toBe('4 variants agree, 2 rows');
  expect(ran.stderr).not.toContain('does not support');
});

test('Delta, Iceberg and Avro are read on Spark 3.5.1', async () => {
  const dir = await writeTypedTables();
  const tables = {
    d: { file: `${dir}/delta-changed` },
    i: { file: `${dir}/ice/db/changed` },
    a: { file: `${dir}/avro` },
  };
  const suite = new Queries({ 'rows.csv': CHANGED_ROWS }, { tables });
  const from = (table: string): Written => ['sql', `SELECT * FROM ${table} WHERE id >= 0`];
  suite.add('rows', { delta: from('d'), iceberg: from('i') }, { expect: 'rows.csv' });
  suite.add('avro', { sql: ['sql', "SELECT id FROM a WHERE part IN ('a b', 'x=/y')"] });
  const { run } = await suite.run(['--smoke', '--spark', '3.5.1']);
  expect(run.cells.map(({ status, answer }) => [status, answer?.rows])).toEqual([
    ['ok', 3],
    ['ok', 3],
    ['ok', 30],
  ]);
});

test('a package from `mvn install` is found, and so is its next build', async () => {
  const spark = await ensureSpark(undefined, testContext());
  const jar = (text: string) => zipSync({ 'build.txt': strToU8(text) });
  const folder = '.m2/repository/com/example/rules/1.0-SNAPSHOT';
  const home = scratch({
    '.m2/settings.xml': `<settings><mirrors><mirror><mirrorOf>*</mirrorOf><url>file://${scratch()}</url></mirror></mirrors></settings>`,
    [`${folder}/maven-metadata-local.xml`]: '<metadata/>',
    [`${folder}/rules-1.0-SNAPSHOT.pom`]:
      '<project><modelVersion>4.0.0</modelVersion><groupId>com.example</groupId><artifactId>rules</artifactId><version>1.0-SNAPSHOT</version></project>',
  });
  vi.stubEnv('HOME', home).stubEnv('SPARKBENCH_HOME', scratch());
  for (const build of [jar('first'), jar('and the second')]) {
    writeFileSync(join(home, folder, 'rules-1.0-SNAPSHOT.jar'), build);
    const { jars } = await ensurePackages(['com.example:rules:1.0-SNAPSHOT'], spark, {}, testContext());
    expect(jars.map((path) => readFileSync(path))).toEqual([Buffer.from(build)]);
  }
});
