import type { Rows } from './types.js';

export function widthOf({ rows, columns }: Rows): number {
  return rows.at(0)?.length ?? columns?.length ?? 0;
}

/** A column is named without regard to case, or by its number from 1. answers/shape.py does the same. */
export function positionsOf(column: string, names: string[] = []): number[] {
  const named = names.flatMap((name, at) => (name.toLowerCase() === column.toLowerCase() ? [at] : []));
  return named.length === 0 && /^0*[1-9]\d*$/.test(column) ? [Number(column) - 1] : named;
}

/** Columns are matched by position, so an answer that lacks a name takes the other's. */
export function positionsIn(answer: Rows, other: Rows, column: string): number[] {
  const own = positionsOf(column, answer.columns);
  const found =
    own.length === 0 && widthOf(answer) === widthOf(other) ? positionsOf(column, other.columns) : own;
  return found.filter((at) => at < widthOf(answer));
}

/** How a suite would name the column. */
export function columnName(at: number, ...names: (string[] | undefined)[]): string {
  const isUsable = (all?: string[]): boolean =>
    /^[\p{L}_][\p{L}\p{N}_]*$/u.test(all?.[at] ?? '') && positionsOf(all?.[at] ?? '', all).length === 1;
  return names.find(isUsable)?.[at] ?? String(at + 1);
}
