import { stringify } from 'csv-stringify/sync';
import type { Row } from './types.js';
import { toText } from './value.js';

/** Null is an empty field, and the empty text is "". */
export function answerCsv(rows: Row[], columns: string[] | undefined): string {
  const header = columns ?? rows[0]?.map((_, at) => `_${at + 1}`) ?? [];
  const fields = rows.map((row) => row.map((value) => (value === null ? null : toText(value))));
  // Readers skip a blank line, so a lone null is quoted too.
  if (header.length === 1) for (const row of fields) row[0] ??= '';
  return stringify([header, ...fields], {
    quoted_match: /\r/,
    cast: { string: (value) => (value === '' ? { value: '""', quote: false } : value) },
  });
}
