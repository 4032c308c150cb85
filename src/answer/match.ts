import { formatCount, plural } from '../base/units.js';
import type { Match, Row, Rule, Value } from './types.js';
import { isExact, isMapping, partsOf, showRow, toJson } from './value.js';

const SHOWN = 3;
// Rows that sorting failed to pair are tried against each other, within this much work.
const MOST_RETRIES = 4_000_000;

type Tolerance = Rule['tolerance'];

export const SAME: Match = { same: true, details: [] };

function asFloat(value: Value): number | undefined {
  if (isExact(value)) return Number(value.exact);
  return typeof value === 'number' ? value : undefined;
}

export function withinTolerance(a: number, b: number, { relative, absolute }: Tolerance): boolean {
  if (!Number.isFinite(a) || !Number.isFinite(b)) return Object.is(a, b);
  return Math.abs(a - b) <= Math.max(absolute, relative * Math.max(Math.abs(a), Math.abs(b)));
}

function equal(a: Value, b: Value, tolerance: Tolerance): boolean {
  if (isExact(a) && isExact(b)) return a.exact === b.exact;
  const [x, y] = [asFloat(a), asFloat(b)];
  if (x !== undefined && y !== undefined) return withinTolerance(x, y, tolerance);
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b) === 0;
  const [left, right] = [partsOf(a), partsOf(b)];
  if (!left || !right) return a === b;
  return (
    isMapping(a) === isMapping(b) &&
    left.length === right.length &&
    left.every((part, at) => equal(part, right[at] ?? null, tolerance))
  );
}

const holdsFloat = (value: Value): boolean =>
  typeof value === 'number' || (partsOf(value)?.some(holdsFloat) ?? false);

/** The text of a value. With `numbers`, its finite numbers go there instead. */
function skeleton(value: Value, numbers?: number[]): string {
  const float = asFloat(value);
  if (numbers && float !== undefined && Number.isFinite(float)) {
    numbers.push(float);
    return '#';
  }
  const parts = partsOf(value);
  return parts ? `[${parts.map((part) => skeleton(part, numbers)).join()}]` : toJson(value);
}

interface Entry {
  row: Row;
  numbers: number[];
}

function byNumbers(a: Entry, b: Entry): number {
  const at = a.numbers.findIndex((number, index) => number !== b.numbers[index]);
  return at < 0 ? 0 : (a.numbers[at] ?? 0) - (b.numbers[at] ?? 0);
}

/** Pairs up rows that differ at most in their numbers, and returns those left over on each side. */
function unpaired(left: Entry[], right: Entry[], tolerance: Tolerance): [Row[], Row[]] {
  left.sort(byNumbers);
  right.sort(byNumbers);
  const onlyLeft: Row[] = [];
  const onlyRight: Row[] = [];
  for (let i = 0, j = 0; i < left.length || j < right.length;) {
    const [a, b] = [left[i], right[j]];
    if (a && b && equal(a.row, b.row, tolerance)) {
      i++;
      j++;
    } else if (a && (!b || byNumbers(a, b) <= 0)) {
      onlyLeft.push(a.row);
      i++;
    } else if (b) {
      onlyRight.push(b.row);
      j++;
    }
  }
  // Rounding in one column can change the order of rows that a later column tells apart.
  let retries = 0;
  const stillLeft = onlyLeft.filter((row) => {
    if (retries > MOST_RETRIES) return true;
    const partner = onlyRight.findIndex((other) => equal(row, other, tolerance));
    retries += partner < 0 ? onlyRight.length : 0;
    if (partner >= 0) onlyRight.splice(partner, 1);
    return partner < 0;
  });
  return [stillLeft, onlyRight];
}

function multisetDifference(rows: Row[], reference: Row[], tolerance: Tolerance): [Row[], Row[]] {
  const tolerant = (rows[0] ?? []).map((_, at) =>
    [rows, reference].some((side) => side.some((row) => holdsFloat(row[at] ?? null))),
  );
  const buckets = new Map<string, [Entry[], Entry[]]>();
  for (const side of [0, 1] as const) {
    for (const row of side === 0 ? rows : reference) {
      const numbers: number[] = [];
      const key = row.map((value, at) => skeleton(value, tolerant[at] ? numbers : undefined)).join();
      const bucket = buckets.get(key) ?? [[], []];
      buckets.set(key, bucket);
      bucket[side].push({ row, numbers });
    }
  }
  const leftOver = [...buckets.values()].map(([left, right]) => unpaired(left, right, tolerance));
  return [leftOver.flatMap(([left]) => left), leftOver.flatMap(([, right]) => right)];
}

export function countDifference(rows: number, reference: number): string[] {
  return rows === reference ? [] : [`${plural(rows, 'row')}, not ${formatCount(reference)}`];
}

export function rowDifferences(extra: string[], missing: string[]): string[] {
  return [...extra.map((row) => `has     ${row}`), ...missing.map((row) => `lacks   ${row}`)];
}

/** Compares by position of column. The details speak of `rows`, taking `reference` as right. */
export function matchRows(rows: Row[], reference: Row[], { ordered, tolerance }: Rule): Match {
  const [first, wanted] = [rows[0], reference[0]];
  if (first && wanted && first.length !== wanted.length) {
    const width = `${plural(first.length, 'column')}, not ${wanted.length}`;
    return { same: false, details: [width, ...rowDifferences([showRow(first)], [showRow(wanted)])] };
  }
  const firstApart = rows.findIndex((row, at) => !equal(row, reference[at] ?? null, tolerance));
  if (firstApart < 0 && rows.length === reference.length) return SAME;

  const [extra, missing] = multisetDifference(rows, reference, tolerance);
  if (extra.length + missing.length > 0) {
    const show = (side: Row[]): string[] => side.slice(0, SHOWN).map(showRow);
    const details = [
      ...countDifference(rows.length, reference.length),
      ...rowDifferences(show(extra), show(missing)),
    ];
    return { same: false, details };
  }
  if (!ordered) return SAME;
  const [found, due] = [rows, reference].map((side) => showRow(side[firstApart] ?? []));
  return {
    same: false,
    details: ['the same rows in another order', `row ${firstApart + 1} is ${found}, not ${due}`],
  };
}
