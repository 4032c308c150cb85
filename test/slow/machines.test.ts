import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bench, resultsIn } from '../support/bench.js';
import { py, Queries } from '../support/queries.js';

// 97 characters, and 289 bytes.
const LONG = `${'बिक्री'.repeat(16)}1`;

test('a run needs no locale, whatever its names are', async () => {
  const suite = new Queries(
    { 'ταινίες.csv': 'title\nΩ\n', 'é.sql': '', 'count.sql': 'SELECT count(*) FROM t' },
    { name: 'Umsätze', tables: { t: { file: 'ταινίες.csv' } } },
  );
  suite.add('τίτλοι', { sql: ['sql', 'SELECT * FROM t'], rdd: ['rdd', py('return tables["t"]')] });
  for (const id of [LONG, `${LONG}2`]) suite.queries[id] = { variants: { sql: { sql: 'count.sql' } } };
  suite.queries.western = { variants: { sql: { sql: 'é.sql' } } };
  const cwd = suite.write('φάκελος');
  writeFileSync(join(cwd, 'é.sql'), Buffer.from("SELECT 'café'", 'latin1'));

  const { PATH, HOME, SPARKBENCH_HOME, SPARK_SUBMIT_OPTS } = process.env;
  const env = { PATH, HOME, SPARKBENCH_HOME, SPARK_SUBMIT_OPTS };
  const { exitCode, stderr } = await bench(['run', 'suite.yaml', '--smoke'], { cwd, env, extendEnv: false });
  expect(exitCode, String(stderr)).toBe(0);

  const runs = join(cwd, 'output/Umsätze');
  const dir = join(runs, readdirSync(runs)[0]);
  const { cells, warnings } = resultsIn(dir);
  expect(new Set(cells.map(({ status }) => status))).toEqual(new Set(['ok']));
  expect(readdirSync(join(dir, 'answers')).filter((name) => name.endsWith('.csv'))).toHaveLength(4);
  expect(warnings).toContainEqual(
    expect.stringContaining('é.sql is not UTF-8, and was read as Windows-1252'),
  );
});
