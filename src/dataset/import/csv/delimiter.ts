import { parse } from 'csv-parse/sync';
import { groupBy } from '../../../base/lists.js';
import type { Table } from '../../../suite/model/types.js';
import { findColumns, namesOf } from '../headers.js';

const DELIMITERS = [',', ';', '\t', '|', '\x01'];
const MAX_ROWS = 200;

/** A header is looked for among this many rows. */
export const HEADER_ROWS = 30;

/** One of a file's first rows. Lines count from 0. */
export interface TopRow {
  cells: string[];
  line: number;
  /** The line after its last. */
  end: number;
}

export interface Split {
  delimiter: string;
  /** A space follows each delimiter, and is no part of the value. */
  spaced: boolean;
  /** Those that hold a value. */
  rows: TopRow[];
  /** The commonest number of fields. */
  width: number;
}

/** Every field after the first starts with a space or a quote, and some with a space. */
function isSpaced(text: string, delimiter: string): boolean {
  const lines = text.replace(/"[^"]*("|$)/g, '"').split('\n', MAX_ROWS);
  const starts = new Set(
    lines.flatMap((line) =>
      line
        .split(delimiter)
        .slice(1)
        .map((field) => field.charAt(0)),
    ),
  );
  return starts.has(' ') && [...starts].every((start) => [' ', '"', ''].includes(start));
}

function split(text: string, delimiter: string): Split {
  const rows: TopRow[] = [];
  const spaced = isSpaced(text, delimiter);
  let line = 0;
  parse(text, {
    delimiter: spaced ? [`${delimiter} `, delimiter] : delimiter,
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
  const byWidth = [...groupBy(rows, ({ cells }) => cells.length)];
  const [commonest] = byWidth.sort((a, b) => b[1].length - a[1].length || b[0] - a[0]);
  return { delimiter, spaced, rows, width: commonest?.[0] ?? 1 };
}

/** The share of rows that have the commonest number of fields. */
function regularity({ rows, width }: Split): number {
  return width > 1 ? rows.filter(({ cells }) => cells.length === width).length / rows.length : 0;
}

/** How well a delimiter explains the text: the signs in order of weight. */
function merit(candidate: Split, { columns }: Table): number[] {
  const { rows, width } = candidate;
  const named =
    columns &&
    rows.slice(0, HEADER_ROWS).some(({ cells }) => !findColumns(namesOf(columns), cells).includes(-1));
  // Rows that are short still hold their delimiter, and so does the header.
  const inEveryRow = rows.every(({ cells }) => cells.length > 1);
  return [
    Number(named ?? 0),
    Number(width === columns?.length),
    Number(inEveryRow),
    regularity(candidate),
    width,
  ];
}

/** The number of lines above a table that they outnumber, if the text may be such titles and such a table. */
export function linesAboveTable(text: string): number | undefined {
  for (const { rows } of DELIMITERS.map((delimiter) => split(text, delimiter))) {
    const [header, ...below] = rows.slice(rows.findLastIndex(({ cells }) => cells.length === 1) + 1);
    if (header && below.length > 0 && below.every(({ cells }) => cells.length === header.cells.length))
      return header.line;
  }
  return undefined;
}

/** Splits the first rows of `text` by the delimiter that is given, or by the one that fits best. */
export function splitTop(text: string, table: Table, given: string | undefined): Split {
  if (given) return split(text, given);
  const better = (best: Split, next: Split): Split => {
    const toBeat = merit(best, table);
    const leads = merit(next, table).map((sign, at) => sign - (toBeat[at] ?? 0));
    return (leads.find(Boolean) ?? 0) > 0 ? next : best;
  };
  return DELIMITERS.map((delimiter) => split(text, delimiter)).reduce(better);
}
