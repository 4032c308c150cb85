// Counts how rows have changed, by a key. answers/changes.py does it for a large result.
import { positionsIn } from './columns.js';
import { compared, type Difference } from './difference.js';
import { equal, isInexact, skeleton } from './equal.js';
import { findRow, rowAt, sliceRows } from './rows.js';
import type { Row, RowChanges, RowList, Rows, Rule } from './types.js';
import { isExact } from './value.js';

const MOST_KEYS_TRIED = 3;
const MOST_KEY_COLUMNS = 4;
/** Rows in which floats are looked for. */
const SAMPLE = 100;

type Unpaired = Extract<Difference, { kind: 'rows' }>;

const keyText = (row: Row, key: number[]): string => skeleton(key.map((at) => row[at] ?? null));

function isUnique(rows: RowList, key: number[]): boolean {
  const seen = new Set<string>();
  return findRow(rows, (row) => seen.size === seen.add(keyText(row, key)).size) < 0;
}

/** A query's keys come first, and a table's may be anywhere. */
function likelyKeys(rows: RowList, rule: Rule): number[][] {
  const sample = sliceRows(rows, 0, SAMPLE);
  const holdsFloat = (at: number): boolean =>
    sample.some((row) => !isExact(row[at] ?? null) && isInexact(row[at] ?? null, rule));
  const exact = rowAt(rows, 0).flatMap((_, at) => (holdsFloat(at) ? [] : at));
  const leading = exact.slice(1, MOST_KEY_COLUMNS).map((_, at) => exact.slice(0, at + 2));
  return [...exact.map((at) => [at]), ...leading].filter((key) => key.length < rowAt(rows, 0).length);
}

function byKey({ extra, missing }: Unpaired, key: number[], rule: Rule): RowChanges {
  const partners = new Map<string, number>();
  for (let at = 0; at < missing.length; at++) partners.set(keyText(rowAt(missing, at), key), at);
  const columns = new Set<number>();
  let changed = 0;
  for (let index = 0; index < extra.length; index++) {
    const row = rowAt(extra, index);
    const place = partners.get(keyText(row, key));
    if (place === undefined) continue;
    changed++;
    const partner = rowAt(missing, place);
    row.forEach((value, at) => equal(value, partner[at] ?? null, rule) || columns.add(at));
  }
  const [added, removed] = [extra.length - changed, missing.length - changed];
  return { key, added, removed, changed, columns: [...columns].sort((a, b) => a - b) };
}

/** By the declared key, or else by the one that pairs most rows. Undefined if there is none. */
export function rowChanges(
  found: Rows,
  wanted: Rows,
  rule: Rule,
  unpaired: Unpaired,
): RowChanges | undefined {
  const sides = [compared(found, wanted, rule).rows, compared(wanted, found, rule).rows] as const;
  const { positions } = unpaired;
  const named = (rule.key ?? []).map((name) => positions.indexOf(positionsIn(wanted, found, name)[0] ?? -1));
  const isDeclared = named.length > 0 && !named.includes(-1);
  // In a lone row every column is unique.
  if (!isDeclared && sides.some(({ length }) => length < 2)) return undefined;
  const tried: RowChanges[] = [];
  for (const key of isDeclared ? [named] : likelyKeys(sides[1], rule)) {
    const holdsAnother = tried.some((one) => one.key.every((at) => key.includes(at)));
    if (holdsAnother || !sides.every((rows) => isUnique(rows, key))) continue;
    const changes = byKey(unpaired, key, rule);
    tried.push(changes);
    if (Math.min(changes.added, changes.removed) === 0 || tried.length === MOST_KEYS_TRIED) break;
  }
  const [best] = tried.toSorted((a, b) => b.changed - a.changed);
  const placed = (some: number[]): number[] => some.flatMap((at) => positions[at] ?? []);
  return best && { ...best, key: placed(best.key), columns: placed(best.columns) };
}
