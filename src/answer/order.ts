// Holds the sorts of two results to each other, where the query's rule says nothing of order.
import { listSome } from '../base/lists.js';
import { numbers } from './causes.js';
import { columnName, positionsOf } from './columns.js';
import { firstOutOfOrder } from './difference.js';
import { orderDetails, SAME } from './match.js';
import { findRow, mapRows, rowAt } from './rows.js';
import { readRows, scrubbed, UNSETTLED, type Comparing, type StoredResult } from './stored.js';
import type { Match, Rows, Rule, TakenResult, Value } from './types.js';
import { asFloat, toText } from './value.js';

/** A plan's sort, as far as its result shows it. */
interface Sort {
  keys: number[];
  ways?: string[];
  /** It has further keys. */
  isPartial: boolean;
}

const NOT_COMPARED: Match = { ...SAME, orderNotCompared: true };

export function sortOf({ traits, columns }: TakenResult, { ignore = [] }: Rule): Sort | undefined {
  if (!traits?.sortedBy) return undefined;
  const { sortedBy, sortedFirstBy = sortedBy, sortWays } = traits;
  const ignored = ignore.flatMap((column) => positionsOf(column, columns));
  const end = sortedFirstBy.findIndex((at) => ignored.includes(at));
  const keys = end < 0 ? sortedFirstBy : sortedFirstBy.slice(0, end);
  return { keys, ways: sortWays, isPartial: keys.length === 0 || keys.length !== sortedBy.length };
}

function conflict(match: Match, keys: number[], { answer, label }: StoredResult): Match {
  const names = listSome(keys.map((at) => columnName(at, answer.columns)));
  return {
    same: false,
    details: match.details,
    cause: `the rows are not in the order of ${label}, which sorts by ${names}`,
    remedy: 'Sort both alike. If their order does not matter, set `ordered: false` (or --unordered).',
  };
}

/** Whether the rows of `other` run as those of `sorted` do, on its keys. Their rows are otherwise the same. */
async function runsAlike(
  other: StoredResult,
  sorted: StoredResult,
  { rule, onRows }: Comparing,
): Promise<Match> {
  const { keys, ways, isPartial } = sortOf(sorted.answer, rule) as Sort;
  const alike = isPartial ? NOT_COMPARED : SAME;
  if (keys.length === 0) return alike;
  const [found, wanted] = await Promise.all([readRows(other), readRows(sorted)]);
  if (found && wanted) {
    const [left, right] = [found, wanted].map(({ rows }) =>
      mapRows(rows, (row) => keys.map((at) => row[at] ?? null)),
    );
    const apart = firstOutOfOrder(left!, right!, rule);
    return apart < 0
      ? alike
      : scrubbed(conflict({ same: false, details: orderDetails(found, wanted, apart) }, keys, sorted));
  }
  const own = sortOf(other.answer, rule);
  if (own && keys.every((at, place) => own.keys[place] === at)) {
    if (!ways || !own.ways) return NOT_COMPARED;
    if (keys.every((_, place) => own.ways?.[place] === ways[place])) return alike;
  }
  // Rounding decides the order of the keys that follow a float.
  const float = keys.findIndex((at) => /float|double/.test(sorted.answer.traits?.types[at] ?? ''));
  const firm = float < 0 ? keys : keys.slice(0, float + 1);
  const match = await onRows?.({ ...rule, ordered: true, orderedBy: numbers(firm) });
  if (!match) return UNSETTLED;
  if (!match.same)
    return conflict({ same: false, details: ['the same rows in another order'] }, keys, sorted);
  return firm === keys ? alike : NOT_COMPARED;
}

/** Rows that come in any order are in order on this many values once in 720 times. */
const SURELY_SORTED = 6;
const PERHAPS_SORTED = 3;

function stepBetween(a: Value, b: Value): number {
  const [x, y] = [asFloat(a), asFloat(b)];
  if (x !== undefined && y !== undefined) return Math.sign(y - x);
  return Number(toText(b) > toText(a)) - Number(toText(b) < toText(a));
}

/** For each column: through how many values it rises, or as a negative number falls. 0 if it does both. */
function runsIn({ rows }: Rows): number[] {
  const runs = rowAt(rows, 0).map(() => ({ way: 0, values: 1, last: null as Value }));
  findRow(rows, (row) => {
    runs.forEach((run, at) => {
      const value = row[at] ?? null;
      const step = value === null || run.last === null ? 0 : stepBetween(run.last, value);
      run.last = value ?? run.last;
      if (step === 0 || run.values === 0) return;
      run.values = run.way === 0 || run.way === step ? run.values + 1 : 0;
      run.way = step;
    });
    return runs.every(({ values }) => values === 0);
  });
  return runs.map(({ way, values }) => way * values);
}

/** Of an RDD or a list, which has no plan to say whether it sorts. */
export async function looksSorted(result: StoredResult): Promise<boolean> {
  const rows = result.answer.traits ? undefined : await readRows(result);
  return rows !== undefined && runsIn(rows).some((run) => Math.abs(run) >= SURELY_SORTED);
}

/** Where a side has no plan. Only opposite orders are surely a conflict, since rows may be in order by chance. */
async function byRowsAlone(a: StoredResult, b: StoredResult, rule: Rule): Promise<Match> {
  const [found, wanted] = await Promise.all([readRows(a), readRows(b)]);
  if (!found || !wanted) return SAME;
  const ignored = (rule.ignore ?? []).flatMap((column) => positionsOf(column, wanted.columns));
  const [own, other] = [runsIn(found), runsIn(wanted)];
  const columns = other.flatMap((run, at) => (ignored.includes(at) ? [] : { at, run, own: own[at] ?? 0 }));
  const maySort = [a, b].every(({ answer }) => !answer.traits || answer.traits.sortedBy);
  const reversed = columns.find(({ run, own }) => Math.abs(run) >= SURELY_SORTED && own === -run);
  if (reversed && maySort)
    return scrubbed(conflict({ same: false, details: orderDetails(found, wanted, 0) }, [reversed.at], b));
  const isLost = columns.some(
    ({ run, own }) => run !== own && Math.max(Math.abs(run), Math.abs(own)) >= PERHAPS_SORTED,
  );
  return isLost ? NOT_COMPARED : SAME;
}

/** For results whose rows are the same. With `isReference`, `found` must keep the whole sort of `wanted`. */
export async function orderMatch(
  found: StoredResult,
  wanted: StoredResult,
  comparing: Comparing,
  isReference: boolean,
): Promise<Match> {
  const { rule } = comparing;
  const [own, other] = [sortOf(found.answer, rule), sortOf(wanted.answer, rule)];
  const hasNoOrder = found.answer.rows < 2 || [found, wanted].some(({ answer }) => answer.written);
  if (rule.ordered || rule.unordered || hasNoOrder) return SAME;
  if (!own && !other)
    return found.answer.traits && wanted.answer.traits ? SAME : byRowsAlone(found, wanted, rule);
  if (other && isReference) return runsAlike(found, wanted, comparing);
  if (own && other) {
    // One sort may only break the ties of the other.
    const first = await runsAlike(found, wanted, comparing);
    const second = first.same ? first : await runsAlike(wanted, found, comparing);
    return second.same ? second : first;
  }
  const [plain, sorted] = other ? [found, wanted] : [wanted, found];
  if (plain.answer.traits) return NOT_COMPARED;
  const match = await runsAlike(plain, sorted, { rule });
  if (match.same && !match.unsettled) return match;
  const opposed = await byRowsAlone(found, wanted, rule);
  return opposed.same ? NOT_COMPARED : opposed;
}
