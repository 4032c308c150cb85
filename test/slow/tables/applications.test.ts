import { afterAll, expect, test } from 'vitest';
import { duckdb } from '../../dataset/support.js';
import { bench } from '../../support/bench.js';
import { Queries } from '../../support/queries.js';

afterAll(() => bench(['cluster', 'down']));

const APPLICATION = `import sys
from pyspark.sql import SparkSession

spark = SparkSession.builder.getOrCreate()
readers = [spark.read.csv(uri, header=True, sep=";") for uri in sys.argv[2:4]]
readers += [spark.read.csv(uri, header=True) for uri in sys.argv[4:6]]
rows = [frame.selectExpr("city") for frame in readers]
rows[0].union(rows[1]).union(rows[2]).union(rows[3]).write.parquet(sys.argv[1])
`;

test.each([[[]], [['--cluster']]])('an application gets each CSV with its header, with %j', async (flags) => {
  const files = {
    'one1.csv': 'id;city\n0;Nowhere\n',
    'one[1].csv': 'id;city\r\n1;Bergen\r\n2;Cusco\r\n',
    'many/k=1/a.csv': 'id;city\n3;Delhi\n',
    'many/k=1/a.csv~': 'id;city\n3;Dehli\n',
    'many/k=2/a.csv': 'id;city\n4;Essen\n',
    'make/generator.yaml': 'files: { made.csv: { sql: made.sql } }',
    'make/made.sql': `SELECT 5 AS id, 'Faro' AS city`,
    'cities.csv': 'city\nBergen\nCusco\nDelhi\nEssen\nFaro\nGraz\n',
  };
  const tables = {
    one: { file: 'one[1].csv' },
    many: { file: 'many' },
    made: { file: 'made.csv' },
    typed: { file: 'typed.parquet' },
  };
  const suite = new Queries(files, { tables, generator: 'make' });
  const args = ['{output}', ...Object.keys(tables).map((name) => `{table:${name}}`)];
  suite.add(
    'q',
    { app: ['submit', APPLICATION, { format: 'csv', args }] },
    { output: { format: 'parquet' }, expect: 'cities.csv' },
  );
  const cwd = suite.write();
  await duckdb(`COPY (SELECT 6 AS id, 'Graz' AS city) TO '${cwd}/typed.parquet'`);
  const cell = (await suite.run(['--smoke', ...flags], { cwd })).cell('q', 'app');
  expect([cell.status, cell.problem, cell.answer?.rows]).toEqual(['ok', undefined, 6]);
});
