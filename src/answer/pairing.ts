import { equal, isInexact, skeleton, type Closeness } from './equal.js';
import type { Row } from './types.js';

// Rows that sorting failed to pair are tried against each other, within this much work.
const MOST_RETRIES = 4_000_000;

interface Entry {
  row: Row;
  numbers: number[];
}

function byNumbers(a: Entry, b: Entry): number {
  const at = a.numbers.findIndex((number, index) => number !== b.numbers[index]);
  return at < 0 ? 0 : (a.numbers[at] ?? 0) - (b.numbers[at] ?? 0);
}

/** Pairs up rows that differ at most in their numbers, and returns those left over on each side. */
function unpaired(left: Entry[], right: Entry[], closeness: Closeness): [Row[], Row[]] {
  left.sort(byNumbers);
  right.sort(byNumbers);
  const onlyLeft: Row[] = [];
  const onlyRight: Row[] = [];
  for (let i = 0, j = 0; i < left.length || j < right.length;) {
    const [a, b] = [left[i], right[j]];
    if (a && b && equal(a.row, b.row, closeness)) {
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
    const partner = onlyRight.findIndex((other) => equal(row, other, closeness));
    retries += partner < 0 ? onlyRight.length : 0;
    if (partner >= 0) onlyRight.splice(partner, 1);
    return partner < 0;
  });
  return [stillLeft, onlyRight];
}

/** The rows of each side that have no partner on the other. */
export function multisetDifference(rows: Row[], reference: Row[], closeness: Closeness): [Row[], Row[]] {
  const tolerant = (rows[0] ?? []).map((_, at) =>
    [rows, reference].some((side) => side.some((row) => isInexact(row[at] ?? null, closeness))),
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
  const leftOver = [...buckets.values()].map(([left, right]) => unpaired(left, right, closeness));
  return [leftOver.flatMap(([left]) => left), leftOver.flatMap(([, right]) => right)];
}
