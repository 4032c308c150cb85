// Whether two answers are the same under a query's rule, and if not, how they differ.
import { positionsIn, widthOf } from './columns.js';
import { equal, gapBetween, isInexact, skeleton, type Closeness } from './equal.js';
import { multisetDifference } from './pairing.js';
import { findRow, mapRows, rowAt, sliceRows } from './rows.js';
import type { Row, RowList, Rows, Rule, Value } from './types.js';

export type Difference =
  | { kind: 'width'; found: Row; wanted: Row }
  /** `positions` are those of the rows' values among the answer's columns. */
  | { kind: 'rows'; extra: RowList; missing: RowList; positions: number[] }
  | { kind: 'order'; at: number };

/** Finding columns and causes compares rows many times over, so it is not tried on more values than this. */
export const MOST_VALUES_EXAMINED = 1_000_000;

function inOneOrder(value: Value): Value {
  if (!Array.isArray(value)) return value;
  const keyed = value.map((item) => {
    const numbers: number[] = [];
    return { item, text: skeleton(item, numbers), number: numbers[0] ?? 0, whole: skeleton(item) };
  });
  const byText = (a: string, b: string): number => Number(a > b) - Number(a < b);
  keyed.sort((a, b) => byText(a.text, b.text) || a.number - b.number || byText(a.whole, b.whole));
  return keyed.map(({ item }) => item);
}

/** What of an answer is compared: its rows less the ignored columns, and what decides their order. */
interface Compared {
  rows: RowList;
  positions: number[];
  keys?: RowList;
}

export function compared(answer: Rows, other: Rows, rule: Rule): Compared {
  const find = (columns: string[] = []): number[][] =>
    columns.map((column) => positionsIn(answer, other, column));
  const [ignored, lists] = [find(rule.ignore).flat(), find(rule.anyListOrder).flat()];
  const all = Array.from({ length: widthOf(answer) }, (_, at) => at);
  const positions = all.filter((at) => !ignored.includes(at));
  const pick = (row: Row): Row =>
    positions.map((at) => (lists.includes(at) ? inOneOrder(row[at] ?? null) : (row[at] ?? null)));
  const rows = ignored.length + lists.length > 0 ? mapRows(answer.rows, pick) : answer.rows;
  const keys = find(rule.orderedBy).map(([at]) => at);
  // If a key is not there, the whole order counts.
  if (keys.length === 0 || keys.includes(undefined)) return { rows, positions };
  return { rows, positions, keys: mapRows(answer.rows, (row) => keys.map((at = 0) => row[at] ?? null)) };
}

/**
 * The first place at which two lists of sort keys differ, or -1. Rounding decides the order of floats that are
 * equal only within their tolerance, so later keys say nothing of those rows.
 */
export function firstOutOfOrder(left: RowList, right: RowList, closeness: Closeness): number {
  for (let at = 0; at < left.length; at++) {
    const [row, other] = [rowAt(left, at), rowAt(right, at)];
    const apart = row.findIndex((value, key) => !equal(value, other[key] ?? null, closeness));
    if (apart < 0) continue;
    const earlier = row.slice(0, apart);
    const ties = (place: number): boolean =>
      place >= 0 && place < left.length && equal(rowAt(left, place).slice(0, apart), earlier, closeness);
    if (!isInexact(earlier, closeness)) return at;
    let [first, last] = [at, at];
    while (ties(first - 1)) first--;
    while (ties(last + 1)) last++;
    const tied = [left, right].flatMap((rows) => sliceRows(rows, first, last + 1));
    if (tied.every((one) => skeleton(one.slice(0, apart)) === skeleton(earlier))) return at;
    at = last;
  }
  return -1;
}

function firstApart(a: Compared, b: Compared, rule: Rule): number {
  if (a.keys && b.keys) return firstOutOfOrder(a.keys, b.keys, rule);
  return findRow(a.rows, (row, at) => !equal(row, b.rows.at(at) ?? null, rule));
}

/** Undefined if they are the same. It speaks of `found`, taking `wanted` as right. */
export function differenceOf(
  found: Rows,
  wanted: Rows,
  rule: Rule,
  onGap?: (position: number, size: number) => void,
): Difference | undefined {
  const [a, b] = [compared(found, wanted, rule), compared(wanted, found, rule)];
  const [first, firstWanted] = [a.rows.at(0), b.rows.at(0)];
  if (first && firstWanted && first.length !== firstWanted.length)
    return { kind: 'width', found: first, wanted: firstWanted };
  const sameCount = a.rows.length === b.rows.length;
  const keysApart = rule.ordered ? firstApart(a, b, rule) : -1;

  // A LIMIT may keep any of the rows that tie with its last.
  const keys = rule.tiesAtLimit && sameCount && keysApart < 0 && b.keys ? a.keys : undefined;
  let tied = 0;
  while (
    keys &&
    tied < keys.length &&
    equal(rowAt(keys, keys.length - 1 - tied), rowAt(keys, keys.length - 1), rule)
  )
    tied++;
  const certain = ({ rows }: { rows: RowList }): RowList => ({
    length: rows.length - tied,
    at: (index) => (index < rows.length - tied ? rows.at(index) : undefined),
  });
  const onPair = (row: Row, partner: Row): void =>
    a.positions.forEach((position, at) => {
      const size = gapBetween(row[at] ?? null, partner[at] ?? null);
      if (size > 0) onGap?.(position, size);
    });
  const [extra, missing] = multisetDifference(certain(a), certain(b), rule, onGap && onPair);
  if (extra.length + missing.length > 0)
    return { kind: 'rows', extra, missing, positions: first ? a.positions : b.positions };
  return keysApart >= 0 ? { kind: 'order', at: keysApart } : undefined;
}

/** The positions of the columns whose values differ, whichever rows they are in. */
export function differingColumns(difference: Difference, rule: Rule): number[] {
  if (difference.kind !== 'rows' || difference.extra.length !== difference.missing.length) return [];
  const { positions } = difference;
  // Of too many rows, the first would be different ones on each side.
  if (difference.extra.length * positions.length > MOST_VALUES_EXAMINED) return [];
  const [extra, missing] = [sliceRows(difference.extra), sliceRows(difference.missing)];
  return positions.filter((_, at) => {
    const column = (rows: Row[]): Row[] => rows.map((row) => [row[at] ?? null]);
    return multisetDifference(column(extra), column(missing), rule)[0].length > 0;
  });
}
