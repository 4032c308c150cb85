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

/** How well a delimiter explains the text: the signs in order of weight. */
function merit({ rows, width }: Split, { columns }: Table): number[] {
  const regular = rows.filter(({ cells }) => cells.length === width).length / Math.max(1, rows.length);
  const named = columns && rows.some(({ cells }) => !findColumns(columns, cells).includes(-1));
  return [Number(named ?? 0), Number(width === columns?.length), width > 1 ? regular : 0, width];
}

/** Splits the first rows of `text` by the delimiter that is given, or by the one that fits best. */
export function splitTop(text: string, table: Table, given: string | undefined): Split {
  const ranked = (given ? [given] : DELIMITERS)
    .map((delimiter) => split(text, delimiter))
    .map((candidate) => ({ candidate, signs: merit(candidate, table) }))
    .sort((a, b) => b.signs.map((sign, at) => sign - (a.signs[at] ?? 0)).find(Boolean) ?? 0);
  const best = ranked[0]?.candidate ?? split(text, ',');
  if (given || best.delimiter === '\t') return best;

  // A space after every delimiter belongs to the delimiter.
  const spaced = split(text, `${best.delimiter} `);
  const isSpaced =
    spaced.width > 1 &&
    best.rows.every(
      ({ cells }, at) => cells.length === 1 || spaced.rows[at]?.cells.length === spaced.width,
    ) &&
    spaced.width <= best.width &&
    best.rows.every(({ cells }) => cells.length === 1 || cells[1]?.startsWith(' ') || cells[0] === '');
  return isSpaced ? spaced : best;
}
