import { stringify } from 'csv-stringify/sync';
import { scrub } from '../base/scrub.js';
import { rowAt, sliceRows } from './rows.js';
import type { RowList } from './types.js';
import { isExact, toText } from './value.js';

const ROWS_AT_ONCE = 10_000;

function linesOf(records: (string | null)[][]): string {
  return stringify(records, {
    quoted_match: /\r/,
    cast: { string: (value) => (value === '' ? { value: '""', quote: false } : value) },
  });
}

/** Null is an empty field, and the empty text is "". */
export function answerCsv(rows: RowList, columns: string[] | undefined): Buffer {
  const header = columns?.map((name) => scrub(name)) ?? rowAt(rows, 0).map((_, at) => `_${at + 1}`);
  const parts = [Buffer.from(linesOf([header]))];
  // Readers skip a blank line, so a lone null is quoted too.
  const nothing = header.length === 1 ? '' : null;
  for (let from = 0; from < rows.length; from += ROWS_AT_ONCE) {
    const some = sliceRows(rows, from, from + ROWS_AT_ONCE);
    const records = some.map((row) => row.map((value) => (value === null ? nothing : scrub(toText(value)))));
    // Numbers need no quoting, and the library takes ten times as long to find that out.
    const isNumeric = some.every((row) => row.every((value) => typeof value === 'number' || isExact(value)));
    parts.push(
      Buffer.from(isNumeric ? records.map((record) => `${record.join()}\n`).join('') : linesOf(records)),
    );
  }
  return Buffer.concat(parts);
}
