// A folder of production SQL, with what an upgrade from Spark 3.5 to 4.1 does to each file.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect } from 'vitest';
import { bench, resultsIn, scratch } from '../support/bench.js';

const ORDERS = `id,customer,total,items,code,placed
1,1,10.5,2,7,2024-05-01
2,1,20,0,n/a,2024-05-20
3,2,5,1,12,2024-06-01
4,3,2000000000,3,9,2024-06-15
`;

const T = 'analytics.staging.orders';

/** The SQL, its outcome, its error class, and whether turning ANSI off mends it. */
const QUERIES: Record<string, [sql: string, outcome: string, errorClass?: string, mended?: true]> = {
  by_date: [`SELECT id FROM ${T} WHERE placed <= '\${run_date}'`, 'same'],
  hive_form: [`SELECT count(*) AS n FROM \${db}.orders WHERE placed > '\${hivevar:run_date}'`, 'same'],
  loaded: [`SELECT id, current_timestamp() AS loaded_at FROM ${T}`, 'same'],
  'dbt/stg_orders': [
    'with orders as (select * from `analytics`.`staging`.`orders`) select sum(items) as n from orders',
    'same',
  ],
  'dbt/joined': [
    `SELECT c.name, orders.id FROM ${T} JOIN analytics.staging.customers c ON c.id = orders.customer`,
    'same',
  ],
  two_orders: [
    `SELECT id FROM ${T} WHERE EXISTS (SELECT 1 FROM analytics.raw.orders WHERE analytics.raw.orders.id = ${T}.id)`,
    'same',
  ],
  in_use: ['USE analytics.staging;\nSET least=2;\nSELECT id FROM orders WHERE items >= ${least};', 'same'],
  in_text: [`-- from ${T}, for \${nobody}\nSELECT '${T}' AS name, max(id) AS last FROM ${T}`, 'same'],
  windowed: [`SELECT id, rank() OVER (ORDER BY total) AS place FROM ${T} TABLESAMPLE (100 PERCENT)`, 'same'],
  per_item: [`SELECT id, total / items AS each FROM ${T}`, 'fails', 'DIVIDE_BY_ZERO', true],
  remainder: [`SELECT id,\n  id / (items - 1) AS share FROM ${T}`, 'fails', 'DIVIDE_BY_ZERO', true],
  codes: [`SELECT CAST(code AS INT) AS code FROM ${T}`, 'fails', 'CAST_INVALID_INPUT', true],
  doubled: [`SELECT CAST(total AS INT) * 2 AS twice FROM ${T}`, 'fails', 'ARITHMETIC_OVERFLOW', true],
  sizes: [
    `SELECT id, size(CASE WHEN items > 0 THEN array(id) END) AS n FROM ${T}`,
    'differs',
    undefined,
    true,
  ],
  // Spark 4 refuses this whatever the ANSI setting.
  encoded: [`SELECT encode(code, 'cp1252') AS bytes FROM ${T}`, 'fails', 'INVALID_PARAMETER_VALUE.CHARSET'],
  broken: [`SELECT missing FROM ${T}`, 'failed-before'],
  stamped: [`SELECT id, current_timestamp() AS seen_at FROM ${T}`, 'unchecked'],
};

const FILES = {
  ...Object.fromEntries(Object.entries(QUERIES).map(([name, [sql]]) => [`queries/${name}.sql`, sql])),
  'orders.csv': ORDERS,
  'raw.csv': 'id\n2\n4\n',
  'customers.csv': 'id,name\n1,north\n2,south\n',
};

const FLAGS = [
  ...['--table', `${T}=orders.csv`, '--table', 'analytics.raw.orders=raw.csv'],
  ...['--table', 'analytics.staging.customers=customers.csv'],
  ...['--var', 'run_date=2024-06-01', '--var', 'db=analytics.staging', '--ignore', 'loaded_at'],
];

/** Runs the folder with `flags`, which name the versions, and checks the decision. */
export async function expectUpgradeDecision(flags: string[]): Promise<void> {
  const cwd = scratch(FILES);
  const ended = await bench(['run', 'queries/', ...FLAGS, ...flags, '--out', 'run', '--markdown', 'out.md'], {
    cwd,
  });
  expect(ended.exitCode, String(ended.stderr)).toBe(1);
  const read = (path: string) => readFileSync(join(cwd, path), 'utf8');
  const run = resultsIn(join(cwd, 'run'));

  const expected = Object.entries(QUERIES).map(([name, [, outcome, errorClass, mended]]) => ({
    ...{ query: basename(name), variant: 'sql', spark: '4.1', outcome, errorClass },
    mendedBy: mended && { 'spark.sql.ansi.enabled': 'false' },
  }));
  const byQuery = (entries: { query: string }[] = []) =>
    Object.fromEntries(entries.map((one) => [one.query, one]));
  expect(byQuery(run.upgrade)).toEqual(byQuery(expected));

  const rows = (query: string) => read(`run/answers/${query}.csv`).trim().split('\n').slice(1).sort();
  expect(rows('by_date')).toEqual(['1', '2', '3']);
  expect(rows('hive_form')).toEqual(['1']);
  expect(rows('two_orders')).toEqual(['2', '4']);
  expect(rows('in_use')).toEqual(['1', '4']);
  expect(rows('in_text')).toEqual(['analytics.staging.orders,4']);
  // The older version's answer is the one that is kept.
  expect(rows('sizes')).toEqual(['1,1', '2,-1', '3,1', '4,1']);

  const headline = '17 queries: 9 the same, 1 with another answer, 5 failing, 1 failed before, 1 not known.';
  expect(ended.stdout).toMatch(new RegExp(`^Spark 3.5 to 4.1\n${headline} .* mend 5 of the 6 `));
  expect(read('out.md')).toMatch(/^## Spark 3.5 to 4.1/);
  expect(read('out.md').match(/Division by zero/g)).toHaveLength(1);
  expect(read('run/report.html').indexOf(headline)).toBeGreaterThan(0);
  expect(read('run/report.html').indexOf(headline)).toBeLessThan(
    read('run/report.html').indexOf('Conclusions'),
  );
}
