import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { duckdb } from '../dataset/support.js';
import { bench, newHome, resultsIn, scratch } from '../support/bench.js';

const TEXTS = [
  '\ufeffmark',
  ' both ',
  ' ',
  null,
  'back\\slash\\',
  '\\"',
  '"',
  'a,b',
  '#hash',
  '\ttab',
  'é 東京 \u2028\x85',
];
const BROKEN = [...TEXTS, 'a\nb', 'a\n\n', 'lone\rcr', 'a\r\nb', '\r'];

const TYPED = `Day;At;Big;Exact;Real;Flag
31.01.2024;2024-01-01T01:00:00.000123+02:00;9223372036854775807;12345678901234567890,12;-inf;yes
0001-01-01;1800-01-01 00:00;0830;0,5;nan;
NA;NA;NA;NA;NA;NA
01.02.2024;2024-03-10 02:30:00;-1;-3;1e22;0
`;
const TYPED_ROWS = [
  [
    '2024-01-31',
    '2023-12-31 23:00:00.000123',
    '9223372036854775807',
    '12345678901234567890.12',
    '-Infinity',
    'true',
  ],
  ['0001-01-01', '1800-01-01 00:00:00', '830', '0.50', 'NaN', ''],
  ['', '', '', '', '', ''],
  ['2024-02-01', '2024-03-10 02:30:00', '-1', '-3.00', '1e+22', 'false'],
];

// Every variant answers with each row's text in hex, so that no comparison can blur a difference.
const hex = (cells: (string | null)[]) => `x${Buffer.from(cells.join('|')).toString('hex').toUpperCase()}`;
const asHex = (table: string, columns: string[]) =>
  `SELECT 'x' || hex(concat_ws('|', ${columns.map((column) => `coalesce(cast(${column} AS string), '')`)})) AS cells FROM ${table}`;

const QUERIES: Record<string, { sql: string; rows: (string | null)[][] }> = {
  texts: { sql: asHex('texts', ['a', 'b']), rows: TEXTS.map((text) => [text, text]) },
  broken: { sql: asHex('broken', ['a', 'b']), rows: BROKEN.map((text) => [text, text]) },
  lone: { sql: asHex('lone', ['a']), rows: TEXTS.map((text) => [text]) },
  lone_broken: { sql: asHex('lone_broken', ['a']), rows: BROKEN.map((text) => [text]) },
  lone_number: { sql: asHex('lone_number', ['a']), rows: [['1'], [null], ['2']] },
  typed: {
    sql: asHex('typed', ['day', 'at', 'big', 'exact', "replace(real, '1.0E22', '1e+22')", 'flag']),
    rows: TYPED_ROWS,
  },
};

const dir = scratch({
  'typed.csv': TYPED,
  'lone_number.csv': 'a\n1\n""\n2\n',
  'nested.sql': 'SELECT year, n, list[1] AS second FROM nested',
  'nested.expected.csv': 'year,n,second\n2020,0,10\n2021,1,11\n',
});
const suite = join(dir, 'suite.yaml');
let hdfs: string;

beforeAll(async () => {
  const values = (texts: (string | null)[]) =>
    `(VALUES ${texts.map((text) => (text === null ? '(NULL)' : `('${text}')`))}) AS t(a)`;
  await duckdb(`
    COPY (SELECT a, a AS b FROM ${values(TEXTS)}) TO '${dir}/texts.parquet';
    COPY (SELECT a, a AS b FROM ${values(BROKEN)}) TO '${dir}/broken.parquet';
    COPY (FROM ${values(TEXTS)}) TO '${dir}/lone.parquet';
    COPY (FROM ${values(BROKEN)}) TO '${dir}/lone_broken.parquet';
    COPY (SELECT 2020 + range AS year, range AS n, [0, 10 + range] AS list FROM range(2))
      TO '${dir}/nested' (FORMAT parquet, PARTITION_BY year)`);
  const queries: object = {
    nested: { expect: 'nested.expected.csv', variants: { sql: { sql: 'nested.sql' } } },
  };
  for (const [name, { sql, rows }] of Object.entries(QUERIES)) {
    writeFileSync(join(dir, `${name}.sql`), sql);
    writeFileSync(
      join(dir, `${name}.py`),
      `def run(tables, params):\n    return tables["${name}"].map(lambda row: ("x" + "|".join(row).encode().hex().upper(),))\n`,
    );
    writeFileSync(
      join(dir, `${name}.expected.csv`),
      stringify([['cells'], ...rows.map((row) => [hex(row)])]),
    );
    const variants = {
      rdd: { rdd: `${name}.py` },
      csv: { sql: `${name}.sql`, format: 'csv' },
      parquet: { sql: `${name}.sql` },
    };
    queries[name] = { expect: `${name}.expected.csv`, variants };
  }
  const tables = {
    ...Object.fromEntries(
      ['texts', 'broken', 'lone', 'lone_broken'].map((name) => [name, { file: `${name}.parquet` }]),
    ),
    lone_number: { file: 'lone_number.csv' },
    nested: { file: 'nested' },
    typed: {
      file: 'typed.csv',
      nulls: ['NA'],
      columns: {
        day: 'date',
        at: 'timestamp',
        big: 'bigint',
        exact: 'decimal(22,2)',
        real: 'double',
        flag: 'boolean',
      },
    },
  };
  writeFileSync(suite, JSON.stringify({ version: 1, name: 'hard', tables, queries }));

  const up = await bench(['cluster', 'up', '--manager', 'none']);
  expect(up.exitCode, up.stderr).toBe(0);
  hdfs = new URL('/dataset-test', JSON.parse((await bench(['cluster', 'status', '--json'])).stdout).webhdfs)
    .href;
});

afterAll(() => bench(['cluster', 'down']));

test('hard rows in HDFS read the same from CSV, from Parquet and in an RDD, and are prepared once', async () => {
  const out = join(scratch(), 'run');
  const run = await bench(['run', suite, '--hdfs', hdfs, '--smoke', '--out', out], {
    env: { TZ: 'America/New_York' },
  });
  expect(run.exitCode, `${run.stdout}\n${run.stderr}`).toBe(0);
  expect(run.stderr).toMatch(/Converting .* to CSV, Parquet/);
  const { cells, datasets } = resultsIn(out);
  expect(cells.map(({ status }) => status)).toEqual(Array(19).fill('ok'));
  expect(datasets.files.broken).toMatchObject({
    rows: BROKEN.length,
    synthetic: false,
    format: 'parquet',
    csvBytes: expect.any(Number),
  });

  const stored = async () =>
    (await bench(['hdfs', 'ls', `tables/${datasets.files.typed.digest}`, '--hdfs', hdfs, '--json'])).stdout;
  const before = await stored();
  expect(before).toContain('table.csv');
  const again = await bench(['data', 'prepare', suite, '--hdfs', hdfs, '--json'], {
    env: { SPARKBENCH_HOME: newHome() },
  });
  expect(again.stderr).not.toMatch(/Converting|Uploading/);
  expect(JSON.parse(again.stdout).tables).toEqual(datasets.files);
  expect(await stored()).toBe(before);
});
