import type { Table } from '../suite/types.js';
import { literal, literals } from './duckdb.js';
import type { Layout } from './layout.js';
import { fieldSql } from './source.js';
import { MAX_LINE_BYTES } from './text.js';

export interface CsvFile {
  /** The user's file, as messages name it. */
  label: string;
  /** Its rows without the header, as UTF-8 with LF. */
  copy: string;
  layout: Layout;
  hasNul: boolean;
}

/** The names of all of a file's fields, used or not. */
export function rawFields({ width }: Layout): string[] {
  return Array.from({ length: width }, (_, at) => `raw${at}`);
}

/** Reads every field as text, so that DuckDB neither guesses nor rounds. */
export function readCsvSql(files: CsvFile[], layout: Layout, options: string): string {
  const columns = rawFields(layout).map((name) => `${name}: 'VARCHAR'`);
  return `read_csv(${literals(files.map(({ copy }) => copy))}, auto_detect = false, header = false,
    delim = ${literal(layout.delimiter)}, quote = '"', escape = '"', new_line = '\\n', hive_partitioning = false,
    columns = {${columns.join(', ')}}, allow_quoted_nulls = ${layout.width > 1},
    max_line_size = ${MAX_LINE_BYTES + 2}, buffer_size = ${2 * MAX_LINE_BYTES}${options})`;
}

/** False for a blank row. In a file of one column, "" is a row that holds null. */
export function hasValueSql(layout: Layout): string {
  if (layout.width === 1) return 'raw0 IS NOT NULL';
  // The first test is cheap, and settles nearly every row.
  return `CASE WHEN raw0 >= '!' THEN true ELSE trim(concat(${rawFields(layout).join(', ')}), E' \\t') <> '' END`;
}

export function fieldsSql(layout: Layout, { nulls = [] }: Table): string {
  const texts = layout.width === 1 ? ['', ...nulls] : nulls;
  return layout.positions
    .map((position, at) => {
      const raw =
        layout.spaced && position > 0
          ? `nullif(regexp_replace(raw${position}, '^ ', ''), '')`
          : `raw${position}`;
      const value = texts.length > 0 ? `CASE WHEN ${raw} NOT IN ${literals(texts)} THEN ${raw} END` : raw;
      return `${value} AS ${fieldSql(at)}`;
    })
    .join(', ');
}
