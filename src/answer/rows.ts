// A million rows as objects would take gigabytes, so a row is made only when it is asked for.
import type { Row, RowList } from './types.js';

export function rowAt(rows: RowList, index: number): Row {
  return rows.at(index) ?? [];
}

export function mapRows(rows: RowList, change: (row: Row) => Row): RowList {
  return {
    length: rows.length,
    at: (index) => (index < rows.length ? change(rowAt(rows, index)) : undefined),
  };
}

export function pickRows(rows: RowList, indexes: number[]): RowList {
  return {
    length: indexes.length,
    at: (index) => (index < indexes.length ? rows.at(indexes[index] ?? 0) : undefined),
  };
}

/** The index of the first row that passes, or -1. */
export function findRow(rows: RowList, test: (row: Row, index: number) => boolean): number {
  for (let index = 0; index < rows.length; index++) if (test(rowAt(rows, index), index)) return index;
  return -1;
}

export function sliceRows(rows: RowList, from = 0, to = rows.length): Row[] {
  return Array.from({ length: Math.min(to, rows.length) - from }, (_, index) => rowAt(rows, from + index));
}
