import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { InputError } from '../../base/errors.js';
import { distinct } from '../../base/lists.js';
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
  orderedBy?: string[];
  tiesAtLimit?: boolean;
  ignore?: string[];
  reference?: string;
  /** Moves each file that the suite names, as into a copy of another commit. */
  relocate?: (path: string) => Promise<string>;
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

/** Applies the flags that say how answers are taken and compared. */
export function withAnswerFlags(queries: Query[], overrides: Overrides): Query[] {
  const { reference, ignore } = overrides;
  const variants = distinct(queries.flatMap((query) => query.variants.map(({ id }) => id)));
  if (reference !== undefined && !variants.includes(reference))
    throw new InputError(
      `--reference: there is no variant ${quote(reference)}`,
      suggest(reference, variants),
    );
  const changed = queries.map((query) => {
    const orderedBy = overrides.orderedBy ?? (overrides.ordered ? undefined : query.orderedBy);
    return {
      ...query,
      sink: overrides.sink ?? query.sink,
      ordered: Boolean(overrides.ordered || orderedBy || query.ordered),
      orderedBy,
      tiesAtLimit: orderedBy && (overrides.tiesAtLimit ?? query.tiesAtLimit),
      ignore: ignore ? distinct([...(query.ignore ?? []), ...ignore]) : query.ignore,
      reference: query.variants.some(({ id }) => id === reference) ? reference : query.reference,
    };
  });
  if (overrides.tiesAtLimit && !changed.some(({ orderedBy }) => orderedBy))
    throw new InputError(
      '--ties-at-limit needs the columns that rows tie on',
      'Name them with --ordered-by.',
    );
  return changed;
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
  let queries = withAnswerFlags(suite.queries, overrides);
  const known = [...new Set(queries.flatMap(paramNames))];
  for (const [name, text] of Object.entries(overrides.params ?? {})) {
    if (!known.includes(name))
      throw new InputError(`suite ${suite.name} has no parameter ${quote(name)}`, suggest(name, known));
    queries = queries.map((query) => setParam(query, name, text, warnings));
  }
  return { ...suite, tables, queries, warnings };
}
