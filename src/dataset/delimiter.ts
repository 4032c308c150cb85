import { parse } from 'csv-parse/sync';
import type { Table } from '../suite/types.js';
import { findColumns } from './names.js';

const DELIMITERS = [',', ';', '\t', '|'];
const MAX_ROWS = 200;

/** One of a file's first rows. Lines count from 0. */
export interface TopRow {
  cells: string[];
  line: number;
  /** The line after its last. */
  end: number;
}

export interface Split {
  delimiter: string;
  /** Those that hold a value. */
  rows: TopRow[];
  /** The commonest number of fields. */
  width: number;
}

function split(text: string, delimiter: string): Split {
  const rows: TopRow[] = [];
  let line = 0;
  parse(text, {
    delimiter,
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: true,
    // The text may stop inside a quoted field. Faults are judged later, on the whole file.
    skip_records_with_error: true,
    to: MAX_ROWS,
    on_record(cells: string[], { lines }) {
      if (cells.some((cell) => cell.trim() !== '')) rows.push({ cells, line, end: lines });
      line = lines;
      return cells;
    },
  });
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [commonest] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0]);
  return { delimiter, rows, width: commonest?.[0] ?? 1 };
}

/** The share of rows that have the commonest number of fields. */
function regularity({ rows, width }: Split): number {
  return width > 1 ? rows.filter(({ cells }) => cells.length === width).length / rows.length : 0;
}

/** A space that follows every delimiter is part of it. */
function splitAllowingSpace(text: string, delimiter: string): Split {
  const plain = split(text, delimiter);
  // A quote after a space has not protected the delimiters inside it, so such a row says less.
  const isSpaced = ({ cells }: TopRow): boolean =>
    cells
      .slice(1, cells.some((cell) => cell.startsWith(' "')) ? 2 : undefined)
      .every((cell) => cell.startsWith(' '));
  if (plain.width === 1 || !plain.rows.every(isSpaced)) return plain;
  const spaced = split(text, `${delimiter} `);
  return regularity(spaced) >= regularity(plain) ? spaced : plain;
}

/** How well a delimiter explains the text: the signs in order of weight. */
function merit(candidate: Split, { columns }: Table): number[] {
  const { rows, width } = candidate;
  const named = columns && rows.some(({ cells }) => !findColumns(columns, cells).includes(-1));
  return [Number(named ?? 0), Number(width === columns?.length), regularity(candidate), width];
}

/** Splits the first rows of `text` by the delimiter that is given, or by the one that fits best. */
export function splitTop(text: string, table: Table, given: string | undefined): Split {
  if (given) return split(text, given);
  const beats = (a: Split, b: Split): boolean => {
    const rival = merit(b, table);
    return (
      (merit(a, table)
        .map((sign, at) => sign - (rival[at] ?? 0))
        .find(Boolean) ?? 0) > 0
    );
  };
  return DELIMITERS.map((delimiter) => splitAllowingSpace(text, delimiter)).reduce((best, next) =>
    beats(next, best) ? next : best,
  );
}
