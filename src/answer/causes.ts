// Recognises why two answers differ, by finding the rule under which they would not.
import { listSome } from '../base/lists.js';
import { columnName, widthOf } from './columns.js';
import { differenceOf, differingColumns, MOST_VALUES_EXAMINED, type Difference } from './difference.js';
import { equal } from './equal.js';
import { sliceRows } from './rows.js';
import type { Cause, Row, Rows, Rule } from './types.js';
import { asFloat } from './value.js';

type AtHand = Omit<Rows, 'rows'> & { rows: Row[] };

interface Case {
  found: AtHand;
  wanted: AtHand;
  rule: Rule;
  difference: Difference;
  /** Whether they would be the same with these changes to the rule. */
  settledBy: (changes: Partial<Rule>) => boolean;
  nameOf: (position: number) => string;
}

const RELATIVE = [1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4];
// Half a unit of the last place kept, and a little for the float that holds it.
const ABSOLUTE = [0.00006, 0.0006, 0.006];

export const numbers = (positions: number[]): string[] => positions.map((at) => String(at + 1));

function sortKeys({ found, wanted }: Case): number[] | undefined {
  return [wanted, found].map(({ traits }) => traits?.sortedBy).find((keys) => keys?.length);
}

function columnOrder({ found, wanted, rule }: Case): Cause | undefined {
  const lower = ({ columns = [] }: Rows): string[] => columns.map((name) => name.toLowerCase());
  const from = lower(wanted).map((name) => lower(found).indexOf(name));
  if (from.length !== widthOf(found) || new Set(from).size < from.length || from.includes(-1))
    return undefined;
  const rows = found.rows.map((row) => from.map((at) => row[at] ?? null));
  if (from.every((at, place) => at === place) || differenceOf({ ...wanted, rows }, wanted, rule))
    return undefined;
  return {
    cause: 'the columns are the same, in another order',
    remedy: `Columns are matched by position, so select them as ${wanted.columns?.join(', ')}.`,
  };
}

function rowOrder(given: Case): Cause | undefined {
  const { found, wanted, rule, difference, settledBy, nameOf } = given;
  if (difference.kind !== 'order') return undefined;
  // With no plan to say what it is sorted by, the columns that run alike in both will do.
  const alike = Array.from({ length: widthOf(found) }, (_, at) => at).filter((at) =>
    found.rows.every((row, place) => equal(row[at] ?? null, wanted.rows[place]?.[at] ?? null, rule)),
  );
  const varies = (at: number): boolean =>
    found.rows.some((row) => !equal(row[at] ?? null, found.rows[0]?.[at] ?? null, rule));
  const keys = sortKeys(given) ?? alike.filter(varies);
  if (keys.length === 0 || !settledBy({ orderedBy: numbers(keys) })) {
    return {
      cause: 'the rows are the same, in another order',
      remedy: 'Sort both alike. If their order does not matter, remove `ordered` (or --ordered).',
    };
  }
  const names = keys.map(nameOf);
  return {
    cause: `rows that tie on ${listSome(names)} come in another order`,
    remedy: `To allow that, set \`ordered: [${names.join(', ')}]\` (or --ordered-by ${names.join()}). Or sort by more columns.`,
  };
}

function tiesAtLimit(given: Case): Cause | undefined {
  const { found, wanted, settledBy, nameOf } = given;
  const limited = [wanted, found].filter(({ traits }) => traits?.limited);
  if (limited.length === 0 || found.rows.length !== wanted.rows.length) return undefined;
  const keys = sortKeys(given);
  if (!keys) {
    return limited.every(({ traits }) => traits?.sortedBy)
      ? {
          cause: 'there is a LIMIT, and rows may tie on sort keys that the answer does not show',
          remedy:
            'Select those keys, and set `ordered` to them with `tiesAtLimit: true`. Or sort by more columns.',
        }
      : {
          cause: 'a LIMIT with no ORDER BY may keep any rows',
          remedy: 'Add an ORDER BY. Or leave the answer unchecked with `deterministic: false`.',
        };
  }
  if (!settledBy({ ordered: true, orderedBy: numbers(keys), tiesAtLimit: true })) return undefined;
  const names = keys.map(nameOf);
  return {
    cause: `rows tie on ${listSome(names)} at the LIMIT, and it kept other ones`,
    remedy:
      `To allow that, set \`ordered: [${names.join(', ')}]\` and \`tiesAtLimit: true\` ` +
      `(or --ordered-by ${names.join()} --ties-at-limit). Or sort by more columns.`,
  };
}

function listOrder({ found, rule, difference, settledBy, nameOf }: Case): Cause | undefined {
  const lists = differingColumns(difference, rule).filter((at) =>
    found.rows.some((row) => Array.isArray(row[at])),
  );
  const anyListOrder = [...(rule.anyListOrder ?? []), ...numbers(lists)];
  if (lists.length === 0 || !settledBy({ anyListOrder })) return undefined;
  const names = lists.map(nameOf);
  return {
    cause: 'its lists hold the same items in another order, as those of collect_list can',
    remedy: `To allow that, set \`anyListOrder: [${names.join(', ')}]\`. Or sort the lists with sort_array.`,
  };
}

function rounding({ found, wanted, rule, difference, settledBy }: Case): Cause | undefined {
  const isWhole = (at: number): boolean =>
    [found, wanted].every(({ rows }) => rows.every((row) => Number.isInteger(asFloat(row[at] ?? 0))));
  // Ids and times that are close are still other ones.
  if (differingColumns(difference, rule).some(isWhole)) return undefined;
  const within = (change: Partial<Rule['tolerance']>): boolean =>
    settledBy({ tolerance: { ...rule.tolerance, ...change }, toleranceStated: true });
  if (!within({ relative: RELATIVE.at(-1), absolute: ABSOLUTE.at(-1) })) return undefined;
  const relative = RELATIVE.find((one) => within({ relative: one }));
  const absolute = relative === undefined ? ABSOLUTE.find((one) => within({ absolute: one })) : undefined;
  if (relative === undefined && absolute === undefined) return undefined;
  const setting = relative?.toExponential() ?? `{ absolute: ${absolute} }`;
  return {
    cause: 'the numbers differ only by as much as rounding can explain',
    remedy: `If that is close enough, set \`tolerance: ${setting}\` in a suite.yaml.`,
  };
}

/** For an answer that changes by itself, in these columns if only some do. */
export function uncheckedRemedy(columns: string[]): string {
  const ignore = `Leave the changing columns out with \`ignore: [${columns.join(', ')}]\` (or --ignore ${columns.join()}).`;
  const whole = 'the answer unchecked with `deterministic: false` in a suite.yaml.';
  return columns.length > 0 ? `${ignore} Or leave ${whole}` : `If that is expected, leave ${whole}`;
}

/** Of a large answer, only the rows that have no partner are looked at, and so their order is not. */
function examined(
  found: Rows,
  wanted: Rows,
  rule: Rule,
  difference: Difference,
): [AtHand, AtHand, Rule] | undefined {
  const atHand = (answer: Rows, rows = answer.rows): AtHand => ({ ...answer, rows: sliceRows(rows) });
  const isSmall = ({ length }: Rows['rows']): boolean => length * widthOf(found) <= MOST_VALUES_EXAMINED;
  if (isSmall(found.rows) && isSmall(wanted.rows)) return [atHand(found), atHand(wanted), rule];
  if (difference.kind !== 'rows' || rule.ignore || !isSmall(difference.extra) || !isSmall(difference.missing))
    return undefined;
  const unsorted = (answer: Rows): Rows => ({ ...answer, traits: undefined });
  const anyOrder = { ...rule, ordered: false, orderedBy: undefined };
  return [atHand(unsorted(found), difference.extra), atHand(unsorted(wanted), difference.missing), anyOrder];
}

export function causeOf(
  answer: Rows,
  reference: Rows,
  wholeRule: Rule,
  difference: Difference,
): Cause | undefined {
  const [found, wanted, rule] = examined(answer, reference, wholeRule, difference) ?? [];
  if (!found || !wanted || !rule || difference.kind === 'width') return undefined;
  const given: Case = {
    ...{ found, wanted, rule, difference },
    settledBy: (changes) => !differenceOf(found, wanted, { ...rule, ...changes }),
    nameOf: (at) => columnName(at, wanted.columns, found.columns),
  };
  for (const recognise of [columnOrder, rowOrder, listOrder, rounding, tiesAtLimit]) {
    const cause = recognise(given);
    if (cause) return cause;
  }
  return undefined;
}
