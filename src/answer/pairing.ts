import crc32 from 'crc-32';
import { equal, isInexact, skeleton, type Closeness } from './equal.js';
import { pickRows, rowAt } from './rows.js';
import type { Row, RowList } from './types.js';

// Rows that sorting failed to pair are tried against each other, within this much work.
const MOST_RETRIES = 4_000_000;

/** After this many rows in a row that differ, the two answers are taken to be in different orders. */
const MOST_MISSES = 100;

/** A row, as it is sorted: by a hash of what must be the same, and then by the numbers that need not be. */
interface Entry {
  index: number;
  hash: number;
  numbers: number[];
}

type Sides<T> = [left: T, right: T];

function inOrder(a: Entry, b: Entry): number {
  if (a.hash !== b.hash) return a.hash - b.hash;
  const at = a.numbers.findIndex((number, index) => number !== b.numbers[index]);
  return at < 0 ? 0 : (a.numbers[at] ?? 0) - (b.numbers[at] ?? 0);
}

/** `tolerant` gains each column that turns out to hold an inexact number. */
function entriesOf(
  rows: RowList,
  indexes: number[],
  tolerant: Set<number>,
  closeness: Closeness,
): Entry[] | undefined {
  const entries: Entry[] = [];
  for (const index of indexes) {
    const row = rowAt(rows, index);
    const known = tolerant.size;
    row.forEach((value, at) => isInexact(value, closeness) && tolerant.add(at));
    // The rows before it were hashed without knowing that.
    if (tolerant.size > known) return undefined;
    const numbers: number[] = [];
    const text = row.map((value, at) => skeleton(value, tolerant.has(at) ? numbers : undefined)).join();
    // A copy has no spare room.
    entries.push({ index, hash: crc32.bstr(text), numbers: numbers.slice() });
  }
  return entries;
}

function sortedEntries(rows: Sides<RowList>, indexes: Sides<number[]>, closeness: Closeness): Sides<Entry[]> {
  const tolerant = new Set<number>();
  for (;;) {
    const left = entriesOf(rows[0], indexes[0], tolerant, closeness);
    const right = left && entriesOf(rows[1], indexes[1], tolerant, closeness);
    if (left && right) return [left.sort(inOrder), right.sort(inOrder)];
  }
}

function unpairedInOrder(
  [left, right]: Sides<Entry[]>,
  same: (a: Entry, b: Entry) => boolean,
): Sides<Entry[]> {
  const [onlyLeft, onlyRight]: Sides<Entry[]> = [[], []];
  for (let i = 0, j = 0; i < left.length || j < right.length;) {
    const [a, b] = [left[i], right[j]];
    if (a && b && same(a, b)) {
      i++;
      j++;
    } else if (a && (!b || inOrder(a, b) <= 0)) {
      onlyLeft.push(a);
      i++;
    } else if (b) {
      onlyRight.push(b);
      j++;
    }
  }
  return [onlyLeft, onlyRight];
}

/** Rounding in one column can change the order of rows that a later column tells apart. */
function unpairedAtAll(
  [left, right]: Sides<Entry[]>,
  same: (a: Entry, b: Entry) => boolean,
  width: number,
): Sides<Entry[]> {
  const paired = new Set<Entry>();
  let [start, retries] = [0, 0];
  for (const entry of left) {
    while ((right[start]?.hash ?? Infinity) < entry.hash || paired.has(right[start] as Entry)) start++;
    for (let at = start; right[at]?.hash === entry.hash && retries <= MOST_RETRIES; at++) {
      const other = right[at] as Entry;
      if (!paired.has(other) && same(entry, other)) {
        paired.add(entry).add(other);
        break;
      }
      retries += width;
    }
  }
  return [left.filter((entry) => !paired.has(entry)), right.filter((entry) => !paired.has(entry))];
}

/** The rows of each side that have no partner on the other, in the order in which they came. */
export function multisetDifference(
  rows: RowList,
  reference: RowList,
  closeness: Closeness,
  onPair?: (row: Row, partner: Row) => void,
): Sides<RowList> {
  const pair = (index: number, other: number): boolean => {
    const [row, partner] = [rowAt(rows, index), rowAt(reference, other)];
    const isPair = equal(row, partner, closeness);
    if (isPair) onPair?.(row, partner);
    return isPair;
  };
  const apart: Sides<number[]> = [[], []];
  // Most answers come in one order, and then their rows pair off where they stand.
  for (let index = 0, misses = 0; index < Math.max(rows.length, reference.length); index++) {
    const isOnBoth = index < rows.length && index < reference.length;
    if (isOnBoth && misses < MOST_MISSES && pair(index, index)) {
      misses = 0;
      continue;
    }
    misses++;
    if (index < rows.length) apart[0].push(index);
    if (index < reference.length) apart[1].push(index);
  }
  const same = (a: Entry, b: Entry): boolean => a.hash === b.hash && pair(a.index, b.index);
  const unpaired = unpairedInOrder(sortedEntries([rows, reference], apart, closeness), same);
  const [left, right] = unpairedAtAll(unpaired, same, rowAt(rows, 0).length);
  const indexesOf = (entries: Entry[]): number[] => entries.map(({ index }) => index).sort((a, b) => a - b);
  return [pickRows(rows, indexesOf(left)), pickRows(reference, indexesOf(right))];
}
