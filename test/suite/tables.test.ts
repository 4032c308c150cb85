import { join } from 'node:path';
import { stringify } from 'yaml';
import { expect, test } from 'vitest';
import { librarySettings } from '../../src/driver/libraries.js';
import { loadSuite } from '../../src/suite/load/load.js';
import { expandCells } from '../../src/suite/matrix/cells.js';
import { selectQueries } from '../../src/suite/matrix/select.js';
import { refusal } from '../dataset/support.js';
import { scratch } from '../support/bench.js';

function load(top: object, overrides = {}) {
  const variants = {
    any: { sql: 'a.sql', conf: { 'spark.a': 'own' } },
    csv: { sql: 'a.sql', format: 'csv' },
    rdd: { rdd: 'a.py' },
  };
  const suite = {
    version: 1,
    name: 's',
    tables: { t: { file: 't.csv' } },
    queries: { q: { variants } },
    ...top,
  };
  const files = {
    'suite.yaml': stringify(suite),
    'a.sql': 'SELECT * FROM t',
    'a.py': 'def run(tables, params):\n    return tables["t"]\n',
  };
  return loadSuite([join(scratch(files), 'suite.yaml')], overrides);
}

test("a suite's settings reach every cell, below a variant's and below --conf", async () => {
  const conf = { 'spark.a': 'suite', 'spark.b': 'suite', 'spark.c': 'suite' };
  const [cell] = expandCells(await load({ conf }, { conf: { 'spark.c': 'flag' } }));
  expect(cell.conf).toEqual({ 'spark.a': 'own', 'spark.b': 'suite' });
});

test('a layout does not apply to a variant that names another format, and never reaches an RDD', async () => {
  const suite = selectQueries(await load({ layouts: { one: { files: 1 } } }), {
    vary: { 'layout.t': ['default', 'one'] },
  });
  expect(expandCells(suite).map((cell) => [cell.variant.id, cell.layouts.t, cell.inapplicable])).toEqual([
    ['any', undefined, undefined],
    ['any', 'one', undefined],
    ['csv', undefined, undefined],
    ['csv', 'one', 'it reads csv, and layout one is parquet'],
    ['rdd', undefined, undefined],
  ]);
});

test.each<[object, object, string]>([
  [{ layouts: { a: { bucketBy: ['x'] } } }, {}, 'bucketBy and buckets go together'],
  [{ layouts: { a: { compression: 'zip' } } }, {}, 'parquet cannot be compressed with zip'],
  [{ layouts: { default: {} } }, {}, 'Choose another name'],
  [{ tables: { t: { file: 'a', catalog: 'b' } } }, {}, 'both catalog and file'],
  [{ tables: { t: { file: 'a', format: 'orc', header: true } } }, {}, 'header is for CSV'],
  [{ tables: { t: { file: 'a', columns: { x: { type: 'string', min: 0 } } } } }, {}, 'x is not a number'],
  [{ packages: ['a:b'] }, {}, 'group:artifact:version'],
  [{}, { tableKeys: { 't.delimeter': ';' } }, 'Did you mean delimiter?'],
  [{}, { tableKeys: { 't.skipLines': 'x' } }, 'a whole number'],
  [{}, { tableKeys: { 't.columns': 'a:nope' } }, 'a column type'],
])('%j %j is refused', async (top, overrides, words) => {
  expect(await refusal(load(top, overrides))).toContain(words);
});

test('--table-key sets and removes keys, and --table takes a catalog name', async () => {
  const tables = { t: { file: 't.csv', header: true } };
  const tableKeys = { 't.header': '', 't.columns': '2020:long,p:decimal(9,2)' };
  expect((await load({ tables }, { tables: { t: 'catalog:prod.sales.t' }, tableKeys })).tables.t).toEqual({
    name: 't',
    files: [],
    catalog: 'prod.sales.t',
    columns: [
      { name: '2020', type: 'bigint' },
      { name: 'p', type: 'decimal(9,2)' },
    ],
  });
});

test("a format's jars and extension join the user's, whose catalog stands", () => {
  const libraries = { formats: ['delta'], jars: ['/d.jar'], pyFiles: [] };
  const conf = {
    'spark.jars': '/mine.jar',
    'spark.sql.extensions': 'Mine',
    'spark.sql.catalog.spark_catalog': 'Mine',
  };
  expect(librarySettings(libraries, conf)).toEqual({
    'spark.jars': '/mine.jar,/d.jar',
    'spark.sql.extensions': 'Mine,io.delta.sql.DeltaSparkSessionExtension',
  });
});
