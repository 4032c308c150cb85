import type { Table } from '../../../suite/model/types.js';
import { literal, literals } from '../../duckdb.js';
import type { CsvShape } from './dialect.js';
import { fieldSql } from '../reading.js';
import { MAX_LINE_BYTES } from './utf8.js';

export interface CsvFile {
  /** The user's file, as messages name it. */
  label: string;
  /** Its rows without the header, as UTF-8 with LF. */
  copy: string;
  shape: CsvShape;
  hasNul: boolean;
  /** Which of \" and \\ it holds. */
  escapes: Set<string>;
}

/** The names of all of a file's fields, used or not. */
export function rawFields({ width }: CsvShape): string[] {
  return Array.from({ length: width }, (_, at) => `raw${at}`);
}

/** Reads every field as text, so that DuckDB neither guesses nor rounds. */
export function readCsvSql(files: CsvFile[], shape: CsvShape, options: string): string {
  const columns = rawFields(shape).map((name) => `${name}: 'VARCHAR'`);
  return `read_csv(${literals(files.map(({ copy }) => copy))}, auto_detect = false, header = false,
    delim = ${literal(shape.delimiter)}, quote = '"', escape = ${literal(shape.escape)}, new_line = '\\n', hive_partitioning = false,
    columns = {${columns.join(', ')}}, allow_quoted_nulls = ${shape.width > 1},
    max_line_size = ${MAX_LINE_BYTES + 2}, buffer_size = ${2 * MAX_LINE_BYTES}${options})`;
}

/** SQL for a row's fields as the file has them: one of them, and all joined. */
export interface Raw {
  at: (position: number) => string;
  joined: (shape: CsvShape) => string;
}

export const RAW_COLUMNS: Raw = {
  at: (position) => `raw${position}`,
  joined: (shape) => `concat(${rawFields(shape).join(', ')})`,
};

/** For a row that holds them in a list named `raw`. */
export const RAW_LIST: Raw = {
  at: (position) => `raw[${position + 1}]`,
  joined: () => `coalesce(array_to_string(raw, ''), '')`,
};

/** False for a blank row. In a file of one column, "" is a row that holds null. */
export function hasValueSql(shape: CsvShape, raw = RAW_COLUMNS): string {
  if (shape.width === 1) return `${raw.at(0)} IS NOT NULL`;
  // The first test is cheap, and settles nearly every row.
  return `CASE WHEN ${raw.at(0)} >= '!' THEN true ELSE trim(${raw.joined(shape)}, E' \\t') <> '' END`;
}

/** True for a row that repeats the header, as where files were joined with cat. */
export function isHeaderSql({ repeatedHeader }: CsvShape, raw = RAW_COLUMNS): string {
  const same = repeatedHeader?.map(
    (cell, at) => `trim(coalesce(${raw.at(at)}, ''), '\ufeff "') = ${literal(cell.trim())}`,
  );
  return same?.join(' AND ') ?? 'false';
}

/** SQL for each of the table's fields. */
export function valuesSql(shape: CsvShape, { nulls = [] }: Table): string[] {
  const texts = shape.width === 1 ? ['', ...nulls] : nulls;
  return shape.positions.map((position) => {
    if (typeof position !== 'number')
      return position.value === null ? 'NULL::VARCHAR' : literal(position.value);
    const raw =
      shape.spaced && position > 0
        ? `nullif(regexp_replace(raw${position}, '^ ', ''), '')`
        : `raw${position}`;
    return texts.length > 0 ? `CASE WHEN ${raw} NOT IN ${literals(texts)} THEN ${raw} END` : raw;
  });
}

export function fieldsSql(shape: CsvShape, table: Table): string {
  return valuesSql(shape, table)
    .map((value, at) => {
      const isRead = shape.repeatedHeader && typeof shape.positions[at] === 'number';
      return `${isRead ? `CASE WHEN NOT (${isHeaderSql(shape)}) THEN ${value} END` : value} AS ${fieldSql(at)}`;
    })
    .join(', ');
}
