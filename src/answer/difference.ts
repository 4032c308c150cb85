// Whether two answers are the same under a query's rule, and if not, how they differ.
import { positionsIn, widthOf } from './columns.js';
import { equal, skeleton } from './equal.js';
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
function compared(
  answer: Rows,
  other: Rows,
  rule: Rule,
): { rows: RowList; positions: number[]; keys?: RowList } {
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

/** Undefined if they are the same. It speaks of `found`, taking `wanted` as right. */
export function differenceOf(found: Rows, wanted: Rows, rule: Rule): Difference | undefined {
  const [a, b] = [compared(found, wanted, rule), compared(wanted, found, rule)];
  const [first, firstWanted] = [a.rows.at(0), b.rows.at(0)];
  if (first && firstWanted && first.length !== firstWanted.length)
    return { kind: 'width', found: first, wanted: firstWanted };
  const firstApart = (left: RowList, right: RowList): number =>
    findRow(left, (row, at) => !equal(row, right.at(at) ?? null, rule));
  const sameCount = a.rows.length === b.rows.length;
  const apart = firstApart(a.rows, b.rows);
  const keysApart = a.keys && b.keys ? firstApart(a.keys, b.keys) : apart;
  if (sameCount && apart < 0 && keysApart < 0) return undefined;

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
  const [extra, missing] = multisetDifference(certain(a), certain(b), rule);
  if (extra.length + missing.length > 0)
    return { kind: 'rows', extra, missing, positions: first ? a.positions : b.positions };
  return rule.ordered && keysApart >= 0 ? { kind: 'order', at: keysApart } : undefined;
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
