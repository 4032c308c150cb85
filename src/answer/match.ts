import { listSome } from '../base/lists.js';
import { formatCount, plural } from '../base/units.js';
import { causeOf } from './causes.js';
import { rowChanges } from './changes.js';
import { columnName } from './columns.js';
import { differenceOf, differingColumns, type Difference } from './difference.js';
import { rowAt, sliceRows } from './rows.js';
import { countDifference, sideBySide, type Labels } from './side-by-side.js';
import type { FloatGap, Match, RowChanges, RowList, Rows, Rule } from './types.js';
import { toJson } from './value.js';

/** Rows among which one's nearest is looked for. */
const MOST_CANDIDATES = 1000;
const MOST_NAMED = 8;

export const SAME: Match = { same: true, details: [] };

const texts = (rows: RowList): string[][] =>
  sliceRows(rows, 0, MOST_CANDIDATES).map((row) => row.map(toJson));

/** What differs, before the rows that show it. */
export function mismatchSummary(
  counts: [found: number, wanted: number],
  labels: Labels,
  changes: RowChanges | undefined,
  columns: string[],
  nameOf: (position: number) => string,
): string[] {
  const count = countDifference(...counts, labels);
  if (changes) {
    const [added, removed, changed] = [changes.added, changes.removed, changes.changed].map(formatCount);
    const where = columns.length > 0 ? ` in ${listSome(columns, MOST_NAMED)}` : '';
    const key = changes.key.map(nameOf).join(', ');
    return [
      `rows by ${key}, from ${labels[1]} to ${labels[0]}: ${added} added, ${removed} removed, ${changed} changed${where}`,
    ];
  }
  if (count.length > 0 || columns.length === 0) return count;
  return [
    columns.length === 1
      ? `column ${columns.join()} differs`
      : `columns ${listSome(columns, MOST_NAMED)} differ`,
  ];
}

export function orderDetails(found: Rows, wanted: Rows, at: number): string[] {
  const [row, due] = [found, wanted].map(({ rows }) => texts([rowAt(rows, at)]));
  const shown = sideBySide(row!, due!, [found.label, wanted.label], found.columns ?? wanted.columns);
  return [`the same rows in another order, first in row ${at + 1}`, ...shown];
}

function explained(found: Rows, wanted: Rows, rule: Rule, difference: Difference): Omit<Match, 'same'> {
  const labels: Labels = [found.label, wanted.label];
  if (difference.kind === 'order') return { details: orderDetails(found, wanted, difference.at) };
  if (difference.kind === 'width') {
    const width = `${found.label} has ${plural(difference.found.length, 'column')}, and ${wanted.label} has ${difference.wanted.length}`;
    return { details: [width, ...sideBySide(texts([difference.found]), texts([difference.wanted]), labels)] };
  }
  const { extra, missing, positions } = difference;
  const nameOf = (at: number): string => columnName(at, wanted.columns, found.columns);
  const changes = rowChanges(found, wanted, rule, difference);
  const columns = (changes?.columns ?? differingColumns(difference, rule)).map(nameOf);
  const counts: [number, number] = [found.rows.length, wanted.rows.length];
  const names = found.columns ?? wanted.columns;
  return {
    details: [
      ...mismatchSummary(counts, labels, changes, positions.length > 1 ? columns : [], nameOf),
      ...sideBySide(texts(extra), texts(missing), labels, names && positions.map((at) => names[at] ?? '')),
    ],
    columns,
  };
}

/** Compares by position of column. The details speak of `found`, taking `wanted` as right. */
export function matchRows(found: Rows, wanted: Rows, rule: Rule): Match {
  let largestGap: FloatGap | undefined;
  const onGap = (at: number, size: number): void => {
    if (size > (largestGap?.size ?? 0))
      largestGap = { column: columnName(at, wanted.columns, found.columns), size };
  };
  const difference = differenceOf(found, wanted, rule, rule.toleranceStated ? undefined : onGap);
  if (!difference) return { ...SAME, largestGap };
  return {
    same: false,
    ...explained(found, wanted, rule, difference),
    ...causeOf(found, wanted, rule, difference),
  };
}
