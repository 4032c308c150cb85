// Finds, for each query of one application, the same query in another.
import { roleOf } from '../plan/names.js';
import type { LogQuery } from '../queries.js';
import { pairOff, withoutNumbers, type Pairing } from './excess/excess.js';

const LEAST_LIKENESS = 0.5;
/** Each of these is held against each of the other side's, so the shortest of more are left unmatched. */
const MOST_CHANGED = 1000;
const TABLE_WEIGHT = 3;
const DATE = /\d{4}[-_/]?\d\d[-_/]?\d\d([ T_]?\d\d([-:]?\d\d){0,2})?/g;

export function shapeOf(
  { kind, operators, scope }: LogQuery,
  counts: (table: string) => boolean = () => true,
): string {
  if (kind === 'job') return `job ${scope.stages.map(({ description }) => description).join('\n')}`;
  return operators
    .map(({ depth, text, table = '' }) => `${depth} ${text} ${counts(table) ? table : ''}`)
    .join('\n');
}

/** What a query is about, however Spark chose to run it, with the weight of each trait. */
function traitsOf(query: LogQuery): Map<string, number> {
  const traits = new Map<string, number>();
  const add = (trait: string, weight = 1): unknown => traits.set(withoutNumbers(trait), weight);
  if (query.kind === 'job') {
    for (const { name } of query.scope.stages) add(`stage ${name.replace(/ at .*[/\\]/, ' at ')}`);
    add(`ends ${query.scope.stages.at(-1)?.description}`, TABLE_WEIGHT);
    return traits;
  }
  for (const { name, table, text } of query.operators) {
    const role = roleOf(name);
    if (role === 'scan' || role === 'write') add(`${role} ${table ?? name}`, table ? TABLE_WEIGHT : 1);
    if (role === 'join' || role === 'aggregate' || role === 'window' || role === 'explode') add(role);
    if (role === 'aggregate')
      for (const [, call] of text.matchAll(/[[ ](?:partial_|merge_)?([a-z_]+)\(/g)) add(`function ${call}`);
  }
  for (const { columns } of query.scope.executions)
    for (const column of columns) traits.set(`column ${column}`, 1);
  return traits;
}

/** The weight of the traits that two share, over that of all their traits. */
function likeness(one: Map<string, number>, other: Map<string, number>): number {
  let [shared, all] = [0, 0];
  for (const [trait, weight] of one) {
    all += weight;
    if (other.has(trait)) shared += weight;
  }
  for (const [trait, weight] of other) if (!one.has(trait)) all += weight;
  return all > 0 ? shared / all : 0;
}

function pairChanged({ pairs, own, others }: Pairing<LogQuery>): Pairing<LogQuery> {
  const candidates = (queries: LogQuery[]) => {
    const longest = new Set(queries.toSorted((a, b) => b.ms - a.ms).slice(0, MOST_CHANGED));
    return queries
      .filter((query) => longest.has(query))
      .map((query, at) => ({ query, at, traits: traitsOf(query) }));
  };
  const bases = candidates(others);
  const scored = candidates(own).flatMap((next) =>
    bases.flatMap((base) => {
      const { name, kind } = next.query;
      // The same text, or the same line of the program, is a sign but no proof: a loop runs many queries from one.
      const score =
        likeness(next.traits, base.traits) + (name !== undefined && name === base.query.name ? 0.2 : 0);
      return score > LEAST_LIKENESS && kind === base.query.kind ? { next, base, score } : [];
    }),
  );
  const taken = new Set<LogQuery>();
  const found = [...pairs];
  for (const { next, base } of scored.sort(
    (a, b) => b.score - a.score || a.next.at - b.next.at || a.base.at - b.base.at,
  )) {
    if (taken.has(next.query) || taken.has(base.query)) continue;
    taken.add(next.query).add(base.query);
    found.push([next.query, base.query]);
  }
  const isLeft = (query: LogQuery): boolean => !taken.has(query);
  return { pairs: found, own: own.filter(isLeft), others: others.filter(isLeft) };
}

/** First those with the same plan and paths. Then it overlooks paths, dates, numbers and folders' names in turn, and last takes the most alike. */
export function matchQueries(next: LogQuery[], base: LogQuery[]): Pairing<LogQuery> {
  const shapes = new Map([...next, ...base].map((query) => [query, shapeOf(query)]));
  const shape = (query: LogQuery): string => shapes.get(query) ?? '';
  const tablesOf = (queries: LogQuery[]) =>
    new Set(queries.flatMap(({ operators }) => operators.map(({ table }) => table)));
  const [nextTables, baseTables] = [tablesOf(next), tablesOf(base)];
  return pairChanged(
    pairOff(
      next,
      base,
      (query) => shape(query) + query.scope.executions.map(({ inputs }) => inputs).join(),
      shape,
      (query) => shape(query).replace(DATE, ''),
      (query) => withoutNumbers(shape(query)),
      // A name that only one side has may be that of a random folder.
      (query) => withoutNumbers(shapeOf(query, (table) => nextTables.has(table) && baseTables.has(table))),
    ),
  );
}
