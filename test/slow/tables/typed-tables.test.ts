import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { duckdb } from '../../dataset/support.js';
import { counts, py, Queries, withSpark, type Ran, type Written } from '../../support/queries.js';
import { CHANGED_ROWS, icebergCatalog, writeTypedTables } from '../../support/typed-tables.js';

const FORMATS = ['parquet', 'orc', 'avro', 'json', 'delta', 'iceberg'];
const LAYOUTS = {
  parts: { partitionBy: ['K'] },
  buckets: { bucketBy: ['id'], buckets: 4, sortBy: ['id'], compression: 'zstd' },
  orc: { format: 'orc', sortBy: ['id'], files: 3 },
  csv: { format: 'csv', compression: 'gzip', files: 1 },
  json: { format: 'json', partitionBy: ['k'] },
};

const listing = (dir: string) =>
  readdirSync(dir, { recursive: true, encoding: 'utf8' }).map(
    (name) => `${name} ${statSync(join(dir, name)).mtimeMs}`,
  );

let ran: Ran;
let dir: string;
let before: string[];

beforeAll(async () => {
  dir = await writeTypedTables();
  await duckdb(`
    COPY (SELECT TIMESTAMP_NS '2024-01-31 10:00:00.123456' AS at, '' AS s) TO '${dir}/nanos.parquet';
    COPY (SELECT range AS id, range % 8 AS k, md5(range::VARCHAR) AS s FROM range(8000)) TO '${dir}/wide.parquet'`);
  writeFileSync(join(dir, 'changed.csv'), CHANGED_ROWS);
  const pathOf = (format: string) => join(dir, format === 'iceberg' ? 'ice/db/random' : format);
  const changed = {
    delta_changed: { file: `${dir}/delta-changed` },
    iceberg_changed: { file: `${dir}/ice/db/changed` },
    by_uri: { file: `file://${dir}/delta-changed` },
    in_catalog: { catalog: 'ice.db.changed' },
  };
  const tables = {
    ...Object.fromEntries(FORMATS.map((format) => [`t_${format}`, { file: pathOf(format) }])),
    ...changed,
    flat: { file: `${dir}/flat` },
    nanos: { file: `${dir}/nanos.parquet` },
    wide: { file: `${dir}/wide.parquet` },
  };
  const suite = new Queries(
    {},
    {
      tables,
      layouts: LAYOUTS,
      conf: { ...icebergCatalog(dir), 'spark.databricks.delta.snapshotPartitions': 1 },
    },
  );
  const sql = (text: string, keys = {}): Written => ['sql', text, keys];
  for (const format of FORMATS) {
    const direct = withSpark(`return spark.read.format("${format}").load("${pathOf(format)}")`);
    suite.add(format, {
      bench: sql(`SELECT * FROM t_${format}`),
      spark: ['dataframe', direct, { tables: [] }],
    });
  }
  for (const name of Object.keys(changed))
    suite.add(name, { sql: sql(`SELECT * FROM ${name}`) }, { expect: `${dir}/changed.csv` });
  suite.add('overwrite', { sql: sql('DELETE FROM ice.db.changed', { tables: ['in_catalog'] }) });
  const exact = 'SELECT id, day, at, exact, real FROM flat';
  suite.add('twin', { stored: sql(exact), csv: sql(exact, { format: 'csv' }) });
  suite.add('days', {
    sql: sql('SELECT DISTINCT day FROM flat WHERE day IS NOT NULL'),
    rdd: [
      'rdd',
      py('return tables["flat"].map(lambda row: row[2]).filter(bool).distinct().map(lambda day: (day,))'),
    ],
  });
  suite.add('empty', { s: sql('SELECT text FROM flat'), nullif: sql("SELECT nullif(text, '') FROM flat") });
  suite.add('nanos', { sql: sql('SELECT * FROM nanos') });
  const vary = { 'layout.wide': ['default', ...Object.keys(LAYOUTS)] };
  suite.add('pruned', { sql: sql('SELECT * FROM wide WHERE k = 3') }, { vary });
  suite.add(
    'bucketed',
    { sql: sql('SELECT id, count(*) FROM wide WHERE id IN (5, 6, 7000) GROUP BY id') },
    { vary: { 'layout.wide': ['default', 'buckets'] } },
  );
  before = listing(dir);
  ran = await suite.run(counts(1, 0, 1));
});

const inLayout = (query: string, layout: string) =>
  ran.run.cells.find((cell) => cell.query === query && cell.config['layout.wide'] === layout)!;

test.each(FORMATS)('SELECT * on random %s equals Spark reading the files itself', (format) => {
  expect(ran.heading(format)).toBe('2 variants agree, 30 rows');
  expect(ran.cell(format, 'bench').answer!.traits!.types).toEqual(
    ran.cell(format, 'spark').answer!.traits!.types,
  );
  expect(ran.run.datasets.files[`t_${format}`]).toMatchObject({ format, rows: 30 });
});

test.each(['delta_changed', 'iceberg_changed', 'by_uri', 'in_catalog'])('%s has its live rows', (name) => {
  expect(ran.cell(name, 'sql')).toMatchObject({ status: 'ok', answer: { rows: 3 } });
});

test("the user's tables are not changed, and a write to one in a catalog is refused", () => {
  expect(ran.cell('overwrite', 'sql').problem!.message).toContain('writes to table in_catalog');
  expect(listing(dir)).toEqual(before);
});

test('a CSV twin holds old dates and every digit, and what it cannot hold is said beside its cells', () => {
  expect([ran.heading('twin'), ran.heading('days')]).toEqual([
    '2 variants agree, 30 rows',
    '2 variants agree, 3 rows',
  ]);
  expect(ran.read('answers/days.csv')).toMatch(/^1500-06-15$/m);
  expect(ran.cell('twin', 'csv').warnings).toEqual([expect.stringContaining('has lost values of text,')]);
  expect(ran.cell('twin', 'stored').warnings).toBeUndefined();
});

test('empty text is not null, and nanoseconds are read through a copy that keeps it so', () => {
  expect(ran.statuses('empty')).toEqual({ s: 'wrong-answer', nullif: 'wrong-answer' });
  expect(ran.read('answers/nanos.csv')).toBe('at,s\n2024-01-31 10:00:00.123456,""\n');
});

test('every layout has the same rows, its size is reported, and partitions are pruned', () => {
  expect(ran.heading('pruned')).toBe('6 cells agree, 1,000 rows');
  const read = (layout: string) => inLayout('pruned', layout).samples[0].metrics!.inputBytes;
  expect(read('parts')).toBeLessThan(read('default') / 4);
  const files = Object.entries(ran.run.datasets.files.wide.layouts!).map(([name, facts]) => [
    name,
    facts.files,
  ]);
  expect(Object.fromEntries(files)).toEqual({ parts: 8, buckets: 4, orc: 3, csv: 1, json: 8 });
  expect(ran.stdout).toMatch(/Layout parts of wide is \d+ kB in 8 files/);
});

test('buckets are used, and each row is in its own', () => {
  expect(ran.heading('bucketed')).toBe('2 cells agree, 3 rows');
  const shuffles = (layout: string) => ran.read(inLayout('bucketed', layout).plan!).includes('Exchange');
  expect([shuffles('default'), shuffles('buckets')]).toEqual([true, false]);
});
