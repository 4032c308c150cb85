import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { InputError } from '../../base/errors.js';
import { suggest } from '../../base/nearest.js';
import { paramNames } from '../matrix/axes.js';
import { paramValue } from '../model/params.js';
import { quote } from '../model/problems.js';
import type { Query, Sink, Suite } from '../model/types.js';

/** What the command line changes in a suite. */
export interface Overrides {
  tables?: Record<string, string>;
  params?: Record<string, string>;
  sink?: Sink;
  ordered?: boolean;
  /** Only lets SQL files use a parameter that --vary alone gives values. selectQueries applies it. */
  vary?: Record<string, string[]>;
}

export function isUri(file: string): boolean {
  return /^[a-z][a-z\d+.-]+:\//i.test(file);
}

/** The value of --table, as a table's files. */
export function tableFiles(name: string, path: string): string[] {
  if (path === '') throw new InputError(`--table ${name} names no file`, `Write it as --table ${name}=PATH.`);
  // Not every shell expands the ~ in NAME=~/file.
  return [isUri(path) ? path : resolve(path.replace(/^~(?=\/)/, homedir))];
}

/** An expected answer holds only for the suite's own parameters and data. */
export function withoutExpect(query: Query, cause: string, warnings: string[]): Query {
  if (query.expect)
    warnings.push(
      `${cause} changes the answer of ${query.id}, so its variants are checked against each other, not against its expect file`,
    );
  return { ...query, expect: undefined };
}

function setParam(query: Query, name: string, text: string, warnings: string[]): Query {
  if (!paramNames(query).includes(name)) return query;
  const value = paramValue(name, text, query.params);
  const vary = Object.fromEntries(Object.entries(query.vary).filter(([axis]) => axis !== `param.${name}`));
  const changed = { ...query, vary, params: { ...query.params, [name]: value } };
  return value === query.params[name] ? changed : withoutExpect(changed, `--param ${name}`, warnings);
}

export function applyOverrides(suite: Suite, overrides: Overrides): Suite {
  const tables = { ...suite.tables };
  for (const [name, path] of Object.entries(overrides.tables ?? {})) {
    const table = Object.values(tables).find((one) => one.name.toLowerCase() === name.toLowerCase());
    if (!table)
      throw new InputError(
        `suite ${suite.name} has no table ${quote(name)}`,
        suggest(name, Object.keys(tables)),
      );
    tables[table.name] = { ...table, files: tableFiles(name, path) };
  }
  const warnings = [...(suite.warnings ?? [])];
  let queries = suite.queries.map((query) => ({
    ...query,
    sink: overrides.sink ?? query.sink,
    ordered: overrides.ordered || query.ordered,
  }));
  const known = [...new Set(queries.flatMap(paramNames))];
  for (const [name, text] of Object.entries(overrides.params ?? {})) {
    if (!known.includes(name))
      throw new InputError(`suite ${suite.name} has no parameter ${quote(name)}`, suggest(name, known));
    queries = queries.map((query) => setParam(query, name, text, warnings));
  }
  return { ...suite, tables, queries, warnings };
}
