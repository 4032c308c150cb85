import { homedir } from 'node:os';
import { InputError } from '../../base/errors.js';
import { distinct } from '../../base/lists.js';
import { suggest } from '../../base/nearest.js';
import { absolute } from '../../base/paths.js';
import { paramNames } from '../matrix/axes.js';
import { comparesByName } from '../model/defaults.js';
import { paramValue } from '../model/params.js';
import { quote } from '../model/problems.js';
import { tableProblem, withKey } from './build/table.js';
import { checkNamed } from './files/names.js';
import type { Artifact, Query, Sink, Suite, Table, Variant } from '../model/types.js';

/** What the command line changes in a suite. */
export interface Overrides {
  tables?: Record<string, string>;
  /** From NAME.KEY to its value. */
  tableKeys?: Record<string, string>;
  /** These beat the suite's own `conf`. */
  conf?: Record<string, string>;
  params?: Record<string, string>;
  variables?: Record<string, string>;
  sink?: Sink;
  ordered?: boolean;
  orderedBy?: string[];
  unordered?: boolean;
  tiesAtLimit?: boolean;
  key?: string[];
  ignore?: string[];
  reference?: string;
  /** Of the run's data, if all of it is generated at one. It chooses among a query's expect files. */
  scale?: number;
  /** Gives an artifact's folder. Without it, a suite that has artifacts is read with no queries. */
  fetch?: (artifact: Artifact) => Promise<string>;
  /** Moves each file that the suite names, as into a copy of another commit. */
  relocate?: (path: string) => Promise<string>;
  /** Only lets SQL files use a parameter that --vary alone gives values. selectQueries applies it. */
  vary?: Record<string, string[]>;
}

export function isUri(file: string): boolean {
  return /^[a-z][a-z\d+.-]+:\//i.test(file);
}

/** Where the value of --table says that a table is. */
function tablePlace(name: string, path: string): Pick<Table, 'files' | 'catalog'> {
  const catalog = /^catalog:(.*)/s.exec(path)?.[1];
  if ((catalog ?? path) === '')
    throw new InputError(`--table ${name} names no file`, `Write it as --table ${name}=PATH.`);
  if (catalog) return { files: [], catalog };
  // Not every shell expands the ~ in NAME=~/file.
  return { files: [isUri(path) ? path : absolute(path.replace(/^~(?=\/)/, homedir))] };
}

function tableIn({ name: suite, tables }: Pick<Suite, 'name' | 'tables'>, name: string): Table {
  const table = Object.values(tables).find((one) => one.name.toLowerCase() === name.toLowerCase());
  if (table) return table;
  throw new InputError(`suite ${suite} has no table ${quote(name)}`, suggest(name, Object.keys(tables)));
}

/** Applies --table and --table-key. */
export function withTableFlags(suite: Pick<Suite, 'name' | 'tables'>, overrides: Overrides): Suite['tables'] {
  const tables = { ...suite.tables };
  for (const [name, path] of Object.entries(overrides.tables ?? {})) {
    const table = tableIn(suite, name);
    // What the suite's own files are says nothing of these.
    tables[table.name] = { ...table, catalog: undefined, format: undefined, ...tablePlace(name, path) };
  }
  for (const [setting, text] of Object.entries(overrides.tableKeys ?? {})) {
    const [, name, key] = /^(.+)\.(\w+)$/.exec(setting) ?? [];
    if (!name || !key)
      throw new InputError(
        `--table-key ${setting} names no table`,
        'Write it as --table-key NAME.KEY=VALUE.',
      );
    const table = tableIn({ ...suite, tables }, name);
    tables[table.name] = withKey(table, key, text);
  }
  for (const table of overrides.tableKeys ? Object.values(tables) : []) {
    const [, message, remedy] = tableProblem(table) ?? [];
    if (message && remedy) throw new InputError(`--table-key: ${message}`, remedy);
  }
  return tables;
}

/** An expected answer holds only for the suite's own parameters and data. */
export function withoutExpect(query: Query, cause: string, warnings: string[]): Query {
  if (query.expect)
    warnings.push(
      `${cause} changes the answer of ${query.id}, so its variants are checked against each other, not against its expect file`,
    );
  return { ...query, expect: undefined, expectAs: undefined, byName: comparesByName(query) };
}

function setParam(query: Query, name: string, text: string, warnings: string[]): Query {
  if (!paramNames(query).includes(name)) return query;
  const value = paramValue(name, text, query.params);
  const vary = Object.fromEntries(Object.entries(query.vary).filter(([axis]) => axis !== `param.${name}`));
  const changed = { ...query, vary, params: { ...query.params, [name]: value } };
  return value === query.params[name] ? changed : withoutExpect(changed, `--param ${name}`, warnings);
}

/** The suite's variables, and over them those of --var. Undefined if there are none. */
export function variablesOf(suite: Pick<Suite, 'variables'>, overrides: Overrides): Variant['variables'] {
  checkNamed('variable', Object.keys(overrides.variables ?? {}));
  const variables = { ...suite.variables, ...overrides.variables };
  return Object.keys(variables).length > 0 ? variables : undefined;
}

/** Python may put a placeholder together, or get it from a module. */
function mayUse({ kind, source, setup, variables = {} }: Variant, variable: string): boolean {
  if (kind === 'submit') return false;
  if (kind !== 'sql' || setup?.kind === 'dataframe') return true;
  return [source, setup?.source, ...Object.values(variables)].some((text) => text?.includes(`${variable}}`));
}

export function idleVariables(variants: Variant[], { variables = {} }: Overrides): string[] {
  return Object.keys(variables)
    .filter((name) => !variants.some((variant) => mayUse(variant, name)))
    .map((name) => `no SQL file has \${${name}}, so --var ${name} changes nothing.`);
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
    // An output's rows have no order.
    const flags: Overrides = query.variants.some(({ output }) => output) ? {} : overrides;
    const orderedBy = flags.orderedBy ?? (flags.ordered || flags.unordered ? undefined : query.orderedBy);
    return {
      ...query,
      sink: overrides.sink ?? query.sink,
      ordered: Boolean(flags.ordered || orderedBy || (query.ordered && !flags.unordered)),
      orderedBy,
      unordered: overrides.unordered ? true : query.unordered,
      key: overrides.key ?? query.key,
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
  const tables = withTableFlags(suite, overrides);
  const warnings = [...(suite.warnings ?? [])];
  const given = overrides.conf ?? {};
  const conf = Object.fromEntries(Object.entries(suite.conf ?? {}).filter(([key]) => !(key in given)));
  let queries: Query[] = withAnswerFlags(suite.queries, overrides).map((query) => ({
    ...query,
    variants: query.variants.map((variant) => ({ ...variant, conf: { ...conf, ...variant.conf } })),
  }));
  const known = [...new Set(queries.flatMap(paramNames))];
  for (const [name, text] of Object.entries(overrides.params ?? {})) {
    if (!known.includes(name))
      throw new InputError(`suite ${suite.name} has no parameter ${quote(name)}`, suggest(name, known));
    queries = queries.map((query) => setParam(query, name, text, warnings));
  }
  for (const [name, value] of Object.entries(overrides.variables ?? {})) {
    const isChanged = ({ variants }: Query): boolean =>
      value !== suite.variables?.[name] && variants.some((variant) => mayUse(variant, name));
    queries = queries.map((one) => (isChanged(one) ? withoutExpect(one, `--var ${name}`, warnings) : one));
  }
  const variants = queries.flatMap((query) => query.variants);
  return { ...suite, tables, conf, queries, warnings: [...warnings, ...idleVariables(variants, overrides)] };
}
