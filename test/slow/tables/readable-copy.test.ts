// Spark 3.5.10 refuses the short pages that DuckDB writes: of a dictionary, of nulls and of nested values.
import { mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { duckdb } from '../../dataset/support.js';
import { newHome } from '../../support/bench.js';
import { Queries } from '../../support/queries.js';

const STORED = `SELECT range AS id, make_timestamp_ns(1700000000123456789 + range % 3 * 1000) AS at,
  if(range % 2 = 0, NULL, range) AS gap, range(range % 4) AS items, MAP { 'k': range % 3 } AS pairs,
  (range % 3 / 4)::DECIMAL(9, 2) AS price, { x: if(range = 5, 'nan'::DOUBLE, range) } AS point, range % 3 = 0 AS k
  FROM range(21)`;

const IN_SPARK = `SELECT id, CAST(timestamp_micros(1700000000123456 + id % 3) AS TIMESTAMP_NTZ) AS at,
  if(id % 2 = 0, NULL, id) AS gap, slice(array(0L, 1L, 2L), 1, CAST(id % 4 AS INT)) AS items, map('k', id % 3) AS pairs,
  CAST(id % 3 / 4 AS DECIMAL(9, 2)) AS price, named_struct('x', if(id = 5, double('nan'), id)) AS point,
  CAST(id % 3 = 0 AS STRING) AS k FROM range(21)`;

test('Spark 3.5 reads the copy of a short table, and a filter finds its NaN', async () => {
  const suite = new Queries({}, { tables: { t: { file: 'stored' } } });
  for (const [query, where] of Object.entries({ all: 'true', nan: 'point.x > 100' })) {
    suite.add(query, {
      copy: ['sql', `SELECT * FROM t WHERE ${where}`],
      made: ['sql', `SELECT * FROM (${IN_SPARK}) WHERE ${where}`],
    });
  }
  const cwd = suite.write();
  mkdirSync(`${cwd}/stored`);
  await duckdb(`COPY (${STORED}) TO '${cwd}/stored' (FORMAT parquet, PARTITION_BY k)`);
  const ran = await suite.run(['--smoke', '--spark', '3.5'], { cwd, env: { SPARKBENCH_HOME: newHome() } });
  expect([ran.heading('all'), ran.heading('nan')], ran.stdout).toEqual([
    '2 variants agree, 21 rows',
    '2 variants agree, 1 row',
  ]);
});
