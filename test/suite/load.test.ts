import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { builtInSuites } from '../../src/suite/load/find.js';
import { loadSuite } from '../../src/suite/load/load.js';
import { scratch } from '../support/bench.js';
import { loadQueries, suiteFolder, suiteText } from '../support/suites.js';

const VARIANTS = 'variants: { a: { sql: a.sql } }';

test('fills in the defaults', async () => {
  const dir = suiteFolder(
    `${suiteText(`q:
  variants:
    rdd: { rdd: a.py }
    sql: { sql: a.sql }
    inferred: { sql: a.sql, inferSchema: true }
    no-aqe: { dataframe: a.py, conf: { spark.sql.adaptive.enabled: false } }
    app: { submit: app.jar, class: com.example.Main, args: [--n, 010] }`)}measure: { warmups: 0, timeout: 10m }`,
    { 'app.jar': new Uint8Array([0x50, 0x4b, 0, 0]) },
  );
  const suite = await loadSuite([join(dir, 'suite.yaml')]);
  expect(suite).toMatchObject({ name: 'shop', dir, measure: { warmups: 0, timeoutSeconds: 600 } });
  expect(suite.queries).toMatchObject([
    {
      ordered: false,
      sink: 'collect',
      tolerance: { relative: 1e-9, absolute: 1e-12 },
      variants: [
        { id: 'rdd', kind: 'rdd', format: 'csv', file: join(dir, 'a.py'), tables: ['orders'] },
        { id: 'sql', format: 'parquet', inferSchema: false, tables: ['orders', 'customers'] },
        { id: 'inferred', format: 'csv', inferSchema: true },
        { id: 'no-aqe', format: 'parquet', conf: { 'spark.sql.adaptive.enabled': 'false' } },
        { id: 'app', source: '', mainClass: 'com.example.Main', args: ['--n', '010'], tables: [] },
      ],
    },
  ]);
});

test('the built-in suites load', async () => {
  const names = await builtInSuites();
  expect(names).toEqual([
    'crime',
    'crime-joins',
    'movies',
    'movies-joins',
    'part1',
    'part2',
    'tpcds',
    'tpch',
  ]);
  for (const name of names) expect((await loadSuite([name])).name).toBe(name);
});

test('suites that share a table declare it alike, so that it is prepared once', async () => {
  const [crime, joins, part1, part2] = await Promise.all(
    ['crime', 'crime-joins', 'part1', 'part2'].map((name) => loadSuite([name])),
  );
  expect(joins!.tables).toEqual(crime!.tables);
  expect(crime!.tables.crimes!.columns).toHaveLength(28);
  expect(part2!.tables.ratings).toEqual(part1!.tables.ratings);
});

describe('YAML scalars', () => {
  test('a parameter takes its type from how it is written', async () => {
    const written =
      '{ day: 2020-01-01, code: 007, price: 1.10, n: -3, quoted: "12", on: true, land: NO, hex: 0x10, tag: !!str 5, none: "" }';
    const { queries } = await loadQueries(`q: { params: ${written}, ${VARIANTS} }`);
    expect(queries[0]!.params).toEqual({
      day: '2020-01-01',
      code: '007',
      price: 1.1,
      n: -3,
      quoted: '12',
      on: true,
      land: 'NO',
      hex: '0x10',
      tag: '5',
      none: '',
    });
  });

  test('everything else keeps its digits', async () => {
    const { queries } = await loadQueries(`1.10:
  vary: { spark: [3.5, 4.0, 4.10], spark.x: 9007199254740993 }
  tolerance: 0.000001
  ordered: yes
  variants: { 007: { sql: a.sql, conf: { spark.memory.fraction: 0.60 } } }`);
    expect(queries[0]).toMatchObject({
      id: '1.10',
      ordered: true,
      tolerance: { relative: 1e-6, absolute: 1e-12 },
      vary: { spark: ['3.5', '4.0', '4.10'], 'spark.x': ['9007199254740993'] },
      variants: [{ id: '007', conf: { 'spark.memory.fraction': '0.60' } }],
    });
  });

  test('columns keep their order, and a decimal its comma', async () => {
    const orders = `{ file: o.csv, nulls: [NULL, -1], delimiter: '\\t', columns: { z: TEXT, 2021: decimal(10,2), 2020: Decimal(12, 2), a: long } }`;
    const { tables } = await loadSuite([suiteFolder(suiteText(`q: { ${VARIANTS} }`, orders))]);
    expect(tables.orders).toMatchObject({ nulls: ['NULL', '-1'], delimiter: '\t' });
    expect(tables.orders!.columns!.map(({ name, type }) => `${name} ${type}`)).toEqual([
      'z string',
      '2021 decimal(10,2)',
      '2020 decimal(12,2)',
      'a bigint',
    ]);
  });

  test('anchors and merges work', async () => {
    const { queries } = await loadQueries(
      `one: &one { params: { n: 1 }, title: One, ${VARIANTS} }\ntwo: { title: Two, <<: *one }`,
    );
    expect(queries[1]).toMatchObject({ id: 'two', title: 'Two', params: { n: 1 } });
  });

  test('names that every object has are ordinary names', async () => {
    const suite = await loadQueries(
      `constructor: { params: { toString: 1 }, variants: { valueOf: { sql: a.sql } } }`,
      {},
      { params: { toString: '2' } },
    );
    expect(suite.queries).toMatchObject([
      { id: 'constructor', params: { toString: 2 }, variants: [{ id: 'valueOf' }] },
    ]);
  });
});

const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test.each<[string, (text: string) => string | Uint8Array]>([
  ['a byte-order mark', (text) => `\uFEFF${text}`],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['UTF-16', (text) => utf16(`\uFEFF${text}`)],
  ['UTF-16 with no mark', utf16],
  ['big-endian UTF-16', (text) => utf16(`\uFEFF${text}`).swap16()],
  ['Windows-1252', (text) => Buffer.from(text.replace('€', '\x80'), 'latin1')],
])('files saved with %s read as clean ones', async (_, save) => {
  const sql = "SELECT 'é €'\nFROM orders\n";
  const python = 'def run(tables, params):\n    return [("é €",)]\n';
  const text = suiteText('q: { title: é €, variants: { a: { sql: a.sql }, b: { rdd: a.py } } }');
  const { queries } = await loadSuite([
    suiteFolder(save(text), { 'a.sql': save(sql), 'a.py': save(python) }),
  ]);
  expect(queries[0]).toMatchObject({ title: 'é €', variants: [{ source: sql }, { source: python }] });
});

describe('the command line', () => {
  const QUERIES = `q: { params: { n: 1, text: a, flag: true }, expect: a.sql, ${VARIANTS} }\nother: { ${VARIANTS} }`;

  test('--param takes the declared type, where it is declared', async () => {
    const suite = await loadQueries(
      QUERIES,
      {},
      { params: { n: '2.5', text: "1917 '${x}'", flag: 'FALSE' } },
    );
    expect(suite.queries.map(({ params }) => params)).toEqual([
      { n: 2.5, text: "1917 '${x}'", flag: false },
      {},
    ]);
  });

  test('expect holds only for the declared values', async () => {
    expect((await loadQueries(QUERIES, {}, { params: { n: '1' } })).queries[0]!.expect).toMatch(/a\.sql$/);
    const changed = await loadQueries(QUERIES, {}, { params: { n: '2' } });
    expect(changed.queries[0]!.expect).toBeUndefined();
    expect(changed.warnings).toEqual([expect.stringContaining('--param n changes the answer of q')]);
  });

  test.each([
    [{ params: { n: 'many' } }, 'parameter n takes a number'],
    [{ params: { n: '' } }, 'parameter n takes a number'],
    [{ params: { n: '9007199254740993' } }, 'parameter n takes a number'],
    [{ params: { constructor: '1' } }, 'has no parameter "constructor"'],
    [{ tables: { order: 'x.csv' } }, 'has no table "order"'],
  ])('%j is refused', async (overrides, message) => {
    await expect(loadQueries(QUERIES, {}, overrides as object)).rejects.toThrow(message);
  });

  test('--table, --sink and --ordered apply to a suite', async () => {
    const tables = { orders: 'o.csv', customers: 's3a://b/c' };
    const suite = await loadQueries(QUERIES, {}, { tables, sink: 'discard', ordered: true });
    expect(Object.values(suite.tables).map(({ files }) => files)).toEqual([
      [join(process.cwd(), 'o.csv')],
      ['s3a://b/c'],
    ]);
    expect(suite.queries[1]).toMatchObject({ sink: 'discard', ordered: true });
  });
});

describe('SQL files', () => {
  const sql = 'SELECT * FROM orders WHERE year = :year;\n';
  const dir = scratch({ 'a.sql': sql, 'ü b.SQL': sql, 'old/a.sql': sql });
  const load = (names: string[], overrides = {}) =>
    loadSuite(
      names.map((name) => join(dir, name)),
      { tables: { orders: 'o.csv', spare: 's.csv' }, params: { year: '2020' }, ...overrides },
    );

  test('make one query, with a variant for each', async () => {
    expect((await load(['a.sql', 'ü b.SQL'])).queries).toMatchObject([
      {
        params: { year: 2020 },
        variants: [{ id: 'a', format: 'parquet', tables: ['orders'] }, { id: 'ü b' }],
      },
    ]);
  });

  test('of the same name are told apart by their folders', async () => {
    expect((await load(['old/a.sql', 'a.sql'])).queries[0]!.variants.map(({ id }) => id)).toEqual([
      'old/a',
      'a',
    ]);
  });

  test.each([
    [{ tables: {} }, 'a.sql, line 1: table orders is not declared'],
    [{ params: {} }, 'a.sql, line 1: parameter year is not declared'],
  ])('with %j get a warning, and are left to Spark', async (overrides, message) => {
    expect((await load(['a.sql'], overrides)).warnings).toEqual([expect.stringContaining(message)]);
  });

  test.each([
    [['a.sql'], { params: { year: '1', month: '2' } }, 'no SQL file has a parameter "month"'],
    [['a.sql', 'a.sql'], {}, 'is given twice'],
    [['b.sql'], {}, 'b.sql does not exist'],
    [['a.sql', 'orders.csv'], {}, 'expected one suite or folder'],
  ])('%j with %j is refused', async (names, overrides, message) => {
    await expect(load(names, overrides)).rejects.toThrow(message);
  });
});
