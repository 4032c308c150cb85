import { readFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect } from 'vitest';
import { InputError } from '../../src/base/errors.js';
import { localCsv } from '../../src/dataset/store/cache.js';
import { readTables } from '../../src/dataset/check.js';
import type { Suite, Table } from '../../src/suite/model/types.js';
import { scratch, testContext } from '../support/bench.js';

/** A table's keys, with its columns as `name: type`. */
export type Keys = Partial<Omit<Table, 'columns'>> & { columns?: Record<string, string> };

export function suiteIn(dir: string, tables: Record<string, Keys>): Suite {
  const entries = Object.entries(tables).map(([name, { columns, ...keys }]) => [
    name,
    {
      name,
      files: [`${name}.csv`],
      ...keys,
      columns: columns && Object.entries(columns).map(([name, type]) => ({ name, type })),
    },
  ]);
  return {
    name: 'test',
    file: `${dir}/suite.yaml`,
    dir,
    imports: [],
    queries: [],
    measure: {},
    tables: Object.fromEntries(entries),
  };
}

/** Prepares table t of a folder, and returns the plain CSV with what is known of it. */
export async function readFrom(dir: string, keys: Keys = {}, context = testContext()) {
  const [table] = await readTables({ suite: suiteIn(dir, { t: keys }), tables: ['t'] }, context);
  const checked = table.checked as any;
  return {
    ...checked,
    text: checked.kind === 'plain' ? readFileSync(localCsv(checked.digest), 'utf8') : undefined,
    types: checked.columns?.map(({ type }) => type),
    warned: context.warnings.join('\n'),
  };
}

export function read(content: string | Uint8Array, keys: Keys = {}) {
  return readFrom(scratch({ 't.csv': content }), keys);
}

/** The message and remedy of the InputError that `work` must end in. */
export async function refusal(work: Promise<unknown>): Promise<string> {
  const error: any = await work.then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(InputError);
  return `${error.message}\n${error.remedy}`;
}

export async function duckdb(sql: string): Promise<any[][]> {
  const instance = await DuckDBInstance.create();
  try {
    return (await (await instance.connect()).runAndReadAll(sql)).getRowsJS();
  } finally {
    instance.closeSync();
  }
}
