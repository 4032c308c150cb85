// The built-in queries' answers, worked out by DuckDB from the raw files with the SQL in test/oracles.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { parse } from 'csv-parse/sync';
import { expect } from 'vitest';
import { packagePath } from '../../../src/base/paths.js';
import type { Run } from '../../../src/results/types.js';
import { bench, resultsIn, scratch } from '../bench.js';
import { loadRawTables } from './oracle-tables.js';

type Params = Record<string, string>;

const DEFAULT_PARAMS: Params = { title: 'Cesare deve morire', year: '2015' };

/** Queries that have the answer of another. */
const SAME_AS: Record<string, string> = {
  'movies-joins/first-100': 'part2/optimizer',
  'movies-joins/optimizer': 'part2/optimizer',
  'crime-joins/q3-income-zips': 'crime/q3',
  'crime-joins/q3-crimes-geocoding': 'crime/q3',
  'crime-joins/q3-chosen-zips': 'crime/q3',
  'crime-joins/q4-responsible': 'crime/q4-responsible-division',
  'crime-joins/q4-responsible-firearms': 'crime/q4-responsible-year',
  'crime-joins/q4-nearest-firearms': 'crime/q4-nearest-year',
  'crime-joins/q4-nearest': 'crime/q4-nearest-division',
};

// Spark's default of 200 is most of a small run's time.
const FEW_PARTITIONS = ['--conf', 'spark.sql.shuffle.partitions=4'];

const oracleSql = (name: string) => readFileSync(packagePath('test/oracles', `${name}.sql`), 'utf8');

export interface OracleAnswer {
  /** Whole numbers are bigints, so a number is a float. */
  rows: unknown[][];
  ordered: boolean;
}

/** Gives the answers of queries, named as suite/query, on the files in `dir`. */
export async function oracleAnswers(
  dir: string,
  queries: string[],
  params: Params = {},
): Promise<OracleAnswer[]> {
  const instance = await DuckDBInstance.create();
  const db = await instance.connect();
  try {
    const tables = await loadRawTables(db, dir);
    if (tables.includes('crimes') && tables.includes('stations')) await db.run(oracleSql('distances'));
    const answers = [];
    for (const query of queries) {
      const sql = oracleSql(SAME_AS[query] ?? query);
      const used = Object.entries({ ...DEFAULT_PARAMS, ...params }).filter(([name]) =>
        sql.includes(`$${name}`),
      );
      const result = await db.runAndReadAll(sql, used.length > 0 ? Object.fromEntries(used) : undefined);
      const whole = result.columnTypes().map((type) => String(type) === 'INTEGER');
      const rows = result
        .getRowsJS()
        .map((row) =>
          row.map((value, at) => (whole[at] && value !== null ? BigInt(value as number) : value)),
        );
      answers.push({ rows, ordered: /^ORDER BY/m.test(sql) });
    }
    return answers;
  } finally {
    db.closeSync();
    instance.closeSync();
  }
}

/** A field of an answer file, in the type of the value that is expected there. A float close enough becomes it. */
function readAs(field: string, expected: unknown): unknown {
  if (field === '') return null;
  if (Array.isArray(expected))
    return JSON.parse(field).map((item: number, at: number) => readAs(String(item), expected[at]));
  if (typeof expected === 'bigint') return /^-?\d+$/.test(field) ? BigInt(field) : field;
  if (typeof expected !== 'number') return field;
  return Math.abs(Number(field) - expected) <= 1e-9 * Math.max(1, Math.abs(expected))
    ? expected
    : Number(field);
}

function sorted<Row extends unknown[]>(rows: Row[]): Row[] {
  const text = (value: unknown) =>
    value === null || value === '' ? '' : String(isNaN(Number(value)) ? value : Number(value));
  const keyed = rows.map((row) => ({ row, key: JSON.stringify(row.map(text)) }));
  return keyed.sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key))).map(({ row }) => row);
}

/** Checks each answer of the run in `out`: its rows, or their number if it was discarded. Returns the answers. */
async function expectOracleAnswers(out: string, dir: string, params: Params = {}): Promise<OracleAnswer[]> {
  const run = resultsIn(out);
  const answers = await oracleAnswers(
    dir,
    run.queries.map(({ id }) => `${run.suite}/${id}`),
    params,
  );
  run.queries.forEach(({ id, sink }, index) => {
    const { rows, ordered } = answers[index]!;
    const cells = run.cells.filter((cell) => cell.query === id && cell.status === 'ok');
    expect(new Set(cells.map((cell) => cell.answer?.rows)), `rows of ${id}`).toEqual(new Set([rows.length]));
    if (sink === 'discard') return;
    const written: string[][] = parse(readFileSync(join(out, 'answers', `${id}.csv`)), { from: 2 });
    const [actual, expected] = ordered ? [written, rows] : [sorted(written), sorted(rows)];
    expect(
      actual.map((row, at) => row.map((field, column) => readAs(field, expected[at]?.[column]))),
      id,
    ).toEqual(expected);
  });
  return answers;
}

/** Runs a built-in suite once on the files in `dir`, and checks that it passes with DuckDB's answers. */
export async function smokeAgainstOracle(
  suite: string,
  dir: string,
  { params = {}, args = [] }: { params?: Params; args?: string[] } = {},
): Promise<{ run: Run; answers: OracleAnswer[]; stdout: string }> {
  const out = join(scratch(), 'run');
  const flags = Object.entries(params).flatMap(([name, value]) => ['--param', `${name}=${value}`]);
  const { exitCode, stdout, stderr } = await bench([
    'run',
    suite,
    '--smoke',
    '--data',
    dir,
    '--out',
    out,
    ...flags,
    ...FEW_PARTITIONS,
    ...args,
  ]);
  expect(exitCode, `${stdout}\n${stderr}`).toBe(0);
  return {
    run: resultsIn(out),
    answers: await expectOracleAnswers(out, dir, params),
    stdout: String(stdout),
  };
}
