import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fingerprintOf } from '../../src/measure/prepare/fingerprint.js';
import { loadSuite } from '../../src/suite/load/load.js';
import { scratch } from '../support/bench.js';

const FILES = {
  'a.sql': 'SELECT * FROM made',
  'one.sql': 'SELECT :n',
  'setup.sql': 'CREATE TABLE made AS SELECT * FROM t',
  'jobs.py': 'def upsert(t):\n    pass\n',
  'app.py': '',
};
const write = (yaml: string, files = {}) =>
  scratch({
    ...FILES,
    ...files,
    'suite.yaml': `version: 1\nname: s\ntables: { t: { file: t.csv } }\n${yaml}`,
  });
const query = (keys: string, variant = 'sql: a.sql') =>
  `queries:\n  q: { setup: setup.sql, ${keys} variants: { a: { ${variant} } } }\n`;

test("a variant may read what its setup makes, and is given the setup's tables", async () => {
  const { queries, warnings } = await loadSuite([write(query(''))]);
  expect([queries[0].variants[0].tables, warnings]).toEqual([['t'], []]);
});

test.each([
  [query('output: {},'), /needs a table or a format/],
  [query('output: { table: db.x },'), /output.table must be a name/],
  [query('output: { table: T },'), /output T is one of the suite's tables/],
  [query('output: { table: x }, ordered: true,'), /no order/],
  [query('output: { format: csv }, params: { output: x },'), /parameter output/],
  [query('output: { table: x },', 'submit: app.py'), /cannot be a table/],
  [query('output: { format: orc },', 'submit: app.py, args: ["--out={output}"]'), /not told where to write/],
  [query('', 'dataframe: jobs.py, function: upsrt'), /no function upsrt/],
  [query('', 'sql: a.sql, function: f'), /function does not apply to sql/],
  [`requirements: ["-e ."]\n${query('')}`, /local package/],
  [`requirements: none.txt\n${query('')}`, /"none.txt" does not exist/],
])('refused: %s', async (yaml, message) => {
  await expect(loadSuite([write(yaml)])).rejects.toThrow(message);
});

test('defaults fill in what a query lacks, down to single parameters and axes', async () => {
  const { queries } = await loadSuite([
    write(`defaults: { sink: discard, params: { n: 1, m: 2 }, variants: { a: { sql: one.sql } } }
queries: { p: { title: P }, q: { sink: collect, params: { n: x } } }`),
  ]);
  expect(queries.map(({ sink, params, variants }) => [sink, params, variants.length])).toEqual([
    ['discard', { n: 1, m: 2 }, 1],
    ['collect', { n: 'x', m: 2 }, 1],
  ]);
});

test('a fault in defaults is reported once, at its line', async () => {
  const yaml =
    'defaults: { sinc: discard }\nqueries: { p: &q { params: { n: 1 }, variants: { a: { sql: one.sql } } }, q: *q }';
  await expect(loadSuite([write(yaml)])).rejects.toMatchObject({
    problems: [{ line: 4, message: 'unknown key "sinc" in defaults' }],
  });
});

test('requirements are read from nested files, without PySpark', async () => {
  const dir = write(`requirements: [six, req/all.txt]\n${query('')}`, {
    'req/all.txt':
      '\ufeff# ours\r\n-r more.txt\r\npyspark==3.5.1\r\nnumpy<3 \\\r\n  ; python_version > "3" # why\r\n',
    'req/more.txt': '../x-1-py3-none-any.whl\n-r all.txt\n',
    'x-1-py3-none-any.whl': 'wheel',
  });
  expect((await loadSuite([dir])).requirements!.lines).toEqual([
    'six',
    join(dir, 'x-1-py3-none-any.whl'),
    expect.stringMatching(/^numpy<3 +; python_version > "3"$/),
  ]);
});

test.each(['setup.sql', 'r.txt', 'x.whl', 'x.jar'])('--resume notices a change to %s', async (file) => {
  const dir = write(`requirements: [r.txt, x.whl]\njars: x.jar\n${query('')}`, {
    'r.txt': 'six',
    'x.whl': 'a',
    'x.jar': 'a',
  });
  const before = await fingerprintOf(await loadSuite([dir]));
  writeFileSync(join(dir, file), file === 'setup.sql' ? 'SELECT * FROM t' : 'other');
  expect(await fingerprintOf(await loadSuite([dir]))).not.toBe(before);
});
