import { InputError } from '../../base/errors.js';
import { distinct } from '../../base/lists.js';
import { didYouMean, suggest } from '../../base/nearest.js';
import { axisNamed, changesAnswer, paramNames, readAxis, readsOnlyCsv } from './axes.js';
import { withoutExpect } from '../load/overrides.js';
import { expandIds } from './patterns.js';
import { presetNamed } from '../model/presets.js';
import { quote } from '../model/problems.js';
import { scan } from '../scan/source.js';
import type { Query, Suite, Variant } from '../model/types.js';

export interface Choice {
  queries?: string[];
  variants?: string[];
  /** Also the optional variants, unless `variants` names some. */
  all?: boolean;
  vary?: Record<string, string[]>;
  preset?: string;
}

function keep<T extends { id: string }>(items: T[], ids: string[] | undefined): T[] {
  return ids?.length ? items.filter(({ id }) => ids.includes(id)) : items;
}

export function chosenVariants(query: Query, { variants, all }: Choice): Variant[] {
  return variants?.length
    ? keep(query.variants, variants)
    : query.variants.filter(({ optional }) => all || !optional);
}

const idsOf = (items: { id: string }[]): string[] => distinct(items.map(({ id }) => id));

function checkIds(ids: string[] = [], known: string[], absent: string): void {
  const unknown = ids.find((id) => !known.includes(id));
  if (unknown === undefined) return;
  // Among ids such as q1 to q5 every one is near, so a guess alone would mislead.
  throw new InputError(
    `${absent} ${quote(unknown)}`,
    unknown.length > 3 ? suggest(unknown, known) : `Use one of: ${known.join(', ')}.`,
  );
}

function unreached(axis: string, queries: Query[]): InputError {
  const variants = queries.flatMap((query) => query.variants);
  const [prefix, name] = [axis.replace(/\..*/, ''), axis.replace(/^[^.]*\./, '')];
  const tables = distinct(variants.flatMap((variant) => variant.tables));
  if (prefix === 'layout' && !tables.includes(name))
    return new InputError(`no chosen query reads a table ${quote(name)}`, suggest(name, tables));
  if (!variants.some(axisNamed(axis).reaches)) {
    const kinds = distinct(variants.map(({ kind }) => kind)).join(' and ');
    return new InputError(
      `the axis ${axis} changes nothing in ${kinds} variants`,
      'Choose a sql or dataframe variant, or leave the axis out.',
    );
  }
  if (prefix === 'param') {
    return new InputError(
      `no chosen query has a parameter ${quote(name)}`,
      suggest(name, distinct(queries.flatMap(paramNames))),
    );
  }
  const guess = didYouMean(name, [...tables, ...variants.flatMap((variant) => scan(variant).names)]);
  return new InputError(
    `no chosen query has a table, CTE or alias ${quote(name)} to hint`,
    guess ?? suggest('', tables),
  );
}

function addAxis(suite: Suite, axis: string, texts: string[]): Suite {
  const { reaches, among = (all: Query[]): Query[] => all } = axisNamed(axis);
  const reachable = suite.queries.filter(({ variants }) => variants.some(reaches));
  const varying = reachable.filter(({ vary }) => Object.hasOwn(vary, axis));
  const targets = new Set([...among(reachable), ...varying]);
  if (targets.size === 0) throw unreached(axis, suite.queries);
  if (axis === 'format' && reachable.every(({ variants }) => variants.filter(reaches).every(readsOnlyCsv))) {
    throw new InputError(
      'each chosen variant reads only CSV, so format cannot vary',
      'Choose a sql or dataframe variant with no inferSchema.',
    );
  }
  const warnings = [...(suite.warnings ?? [])];
  const queries = suite.queries.map((query) => {
    if (!targets.has(query)) return query;
    const varied = { ...query, vary: { ...query.vary, [axis]: readAxis(axis, texts, query, suite) } };
    return changesAnswer(axis) ? withoutExpect(varied, `--vary ${axis}`, warnings) : varied;
  });
  return { ...suite, queries, warnings };
}

/** --preset takes the place of the suite's own axis. */
function withPreset(suite: Suite, { preset, vary = {} }: Choice): Suite {
  if (preset === undefined) return suite;
  if ('preset' in vary)
    throw new InputError('--preset and --vary preset choose the same thing', 'Give only one.');
  presetNamed(preset, suite);
  const queries = suite.queries.map((query) => ({
    ...query,
    vary: Object.fromEntries(Object.entries(query.vary).filter(([axis]) => axis !== 'preset')),
  }));
  return { ...suite, preset, queries };
}

/** Applies --query, --variant, --all, --preset and --vary. An axis goes to the queries that it can change. */
export function selectQueries(whole: Suite, choice: Choice): Suite {
  const suite = withPreset(whole, choice);
  const ids = expandIds(choice.queries ?? [], idsOf(suite.queries));
  checkIds(ids, idsOf(suite.queries), `suite ${suite.name} has no query`);
  const chosen = keep(suite.queries, ids);
  const offered = chosen.flatMap((query) => query.variants);
  checkIds(choice.variants, idsOf(offered), 'no chosen query has a variant');
  const queries = chosen
    .map((query) => ({ ...query, variants: chosenVariants(query, choice) }))
    .filter(({ variants }) => variants.length > 0);
  const idle = chosen.find((query) => chosenVariants(query, choice).length === 0);
  if (idle && !choice.variants?.length && (choice.queries?.length || queries.length === 0))
    throw new InputError(`every variant of ${idle.id} is optional`, 'Add --all, or name one with --variant.');
  const warnings = [...(suite.warnings ?? [])];
  if (idle && !choice.variants?.length)
    warnings.push(`every variant of ${idle.id} is optional, so it runs only with --all.`);
  for (const query of queries) {
    if (query.reference === undefined || query.variants.some(({ id }) => id === query.reference)) continue;
    const cause = choice.variants?.length
      ? `--variant leaves out ${query.reference}`
      : `${query.reference} runs only with --all`;
    warnings.push(`${cause}, so ${query.id} has no reference in this run.`);
    query.reference = undefined;
  }
  return Object.entries(choice.vary ?? {}).reduce<Suite>(
    (varied, [axis, texts]) => addAxis(varied, axis, texts),
    { ...suite, queries, warnings },
  );
}
