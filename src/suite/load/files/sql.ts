// Suites made of SQL files alone.
import { basename } from 'node:path';
import { InputError } from '../../../base/errors.js';
import { distinct } from '../../../base/lists.js';
import { suggest } from '../../../base/nearest.js';
import { absolute, currentFolder } from '../../../base/paths.js';
import { paramNames } from '../../matrix/axes.js';
import { FILE_VARIANT, newQuery, newVariant } from '../../model/defaults.js';
import { inferValue } from '../../model/params.js';
import { quote, type SuiteProblem } from '../../model/problems.js';
import type { Query, Suite, Variant } from '../../model/types.js';
import { checkSource, scan } from '../../scan/source.js';
import { idleVariables, variablesOf, withAnswerFlags, withTableFlags, type Overrides } from '../overrides.js';
import { checkNamed, queryFiles, sourceOf, variantFiles } from './names.js';

export interface Loaded {
  suite: Suite;
  problems: SuiteProblem[];
}

const paramsIn = (variants: Variant[]): string[] =>
  distinct(variants.flatMap((variant) => scan(variant).params.map(({ name }) => name)));

/** A query takes those of the command line's parameters that it uses. */
function queryOf(id: string, variants: Variant[], { params = {}, vary = {} }: Overrides): Query {
  const query = { ...newQuery(id), variants };
  for (const name of paramsIn(variants)) {
    if (Object.hasOwn(params, name)) query.params[name] = inferValue(params[name] ?? '');
    const [first] = vary[`param.${name}`] ?? [];
    if (first !== undefined) query.vary[`param.${name}`] = [first];
  }
  return query;
}

/** `files` has each query's variants, and each variant's file. */
async function suiteOf(
  { name, dir }: Pick<Suite, 'name' | 'dir'>,
  files: Map<string, Map<string, string>>,
  overrides: Overrides,
): Promise<Loaded> {
  const tableNames = Object.keys(overrides.tables ?? {});
  checkNamed('table', tableNames);
  const params = paramNames({ params: overrides.params ?? {}, vary: overrides.vary ?? {} });
  const variables = variablesOf({}, overrides);
  const problems: SuiteProblem[] = [];
  const warnings: string[] = [];
  const queries: Query[] = [];
  for (const [queryId, own] of files) {
    const variants = [];
    for (const [id, file] of own) {
      const variant = newVariant({
        id,
        kind: 'sql',
        file,
        source: await sourceOf(file, warnings),
        variables,
      });
      const checked = checkSource(variant, {
        tables: tableNames,
        tablesGiven: false,
        params,
        howToAddTable: (table) =>
          `Add --table ${table}=PATH. For a table in Spark's catalog, write its database too.`,
        howToAddParam: (param) => `Add --param ${param}=VALUE.`,
      });
      problems.push(...checked.problems);
      variants.push({ ...variant, tables: checked.tables });
    }
    queries.push(queryOf(queryId, variants, overrides));
  }
  const all = queries.flatMap(({ variants }) => variants);
  warnings.push(...idleVariables(all, overrides));

  const used = paramsIn(all);
  const unused = params.find((param) => !used.includes(param));
  if (unused !== undefined) {
    throw new InputError(
      `no SQL file has a parameter ${quote(unused)}`,
      used.length > 0
        ? suggest(unused, used)
        : `Write it in the SQL as :${unused}. To fill \${${unused}}, use --var.`,
    );
  }
  // A query that spells the name otherwise would read the catalog's table, and not this file.
  const unread = tableNames.filter(
    (one) => one.includes('.') && !all.some(({ tables }) => tables.includes(one)),
  );
  if (all.length > 0)
    warnings.push(...unread.map((table) => `no SQL file names the table ${table}, so its file is not read.`));
  const tables = Object.fromEntries(tableNames.map((table) => [table, { name: table, files: [] }]));
  const suite = {
    name,
    dir,
    imports: [],
    tables: withTableFlags({ name, tables }, overrides),
    queries: withAnswerFlags(queries, overrides),
    measure: {},
    warnings,
  };
  return { suite, problems };
}

/** One query, with each file as a variant. */
export function suiteFromSql(paths: string[], overrides: Overrides): Promise<Loaded> {
  return suiteOf({ name: 'sql', dir: currentFolder() }, new Map([['query', variantFiles(paths)]]), overrides);
}

export function folderName(folder: string): string {
  return basename(absolute(folder)) || 'sql';
}

/** One query for each of the folder's `files`. */
export function suiteFromFolder(folder: string, files: string[], overrides: Overrides): Promise<Loaded> {
  const dir = absolute(folder);
  const byId = queryFiles(files, dir);
  checkNamed('query', [...byId.keys()]);
  const queries = [...byId].map(([id, file]) => [id, new Map([[FILE_VARIANT, file]])] as const);
  return suiteOf({ name: folderName(dir), dir }, new Map(queries), overrides);
}
