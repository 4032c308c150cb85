import type { Range, Table } from '../../suite/model/types.js';
import type { Database } from '../duckdb.js';
import type { SetKey } from './remedies.js';

/** `type`: why a column has its type, though every value is kept. `emptyTexts`: empty strings became null. */
export type WarningKind = 'type' | 'emptyTexts';

export interface TableWarning {
  text: string;
  kind?: WarningKind;
}

/** What every step of reading one table needs. */
export interface Reading {
  db: Database;
  table: Table;
  setKey: SetKey;
  warn: (text: string, kind?: WarningKind) => void;
  /** For a file that declares no columns: the type of each, by position. */
  typeAt?: (at: number) => string;
  signal: AbortSignal;
}

export interface SourceField {
  name: string;
  /** The type to convert it to. Without one, it is inferred. */
  type?: string;
  /** The source already holds it as `type`. Other fields are text. */
  typed: boolean;
  range?: Range;
}

/** A fault that a field's value may have. */
export interface ValueCheck {
  field: number;
  /** SQL that is true for a faulty value. */
  fails: string;
  /** Completes `"four" in column rating ...`. */
  cause: string;
  /** The table's keys that could make such a value right. */
  keys?: string[];
}

export interface RowFault {
  cause: string;
  /** The check that the row failed, if it could be split into fields. */
  check?: ValueCheck;
  /** A quote may be why it could not be. */
  quote?: 'stray' | 'after-backslash';
}

export interface BadRow extends RowFault {
  /** The file, and the line or the row. */
  place: string;
  line?: number;
}

export const rowText = ({ place, cause }: BadRow): string => `${place}: ${cause}`;

export interface BadRows {
  count: number;
  /** The first few. */
  examples: BadRow[];
}

export const MAX_EXAMPLES = 5;

/** A table's rows as SQL, whatever they are read from. Field number i is the column `fieldSql(i)`. */
export interface Source {
  /** Names the files in messages. */
  label: string;
  fields: SourceField[];
  /** Commas separate the fields, so a point in a number is a decimal point unless other numbers show otherwise. */
  favoursPoint: boolean;
  /** Its files have different delimiters, so one file's numbers and dates say nothing of another's. */
  mixesDialects?: boolean;
  mayHoldNul: boolean;
  /** Its text may be an empty string or hold a CR, as CSV's cannot. */
  rawText: boolean;
  /** A file that holds just the fields, in order and separated by commas. */
  plainFile?: string;
  /** Rows that cannot be split into fields fail the query when `strict`, and are left out otherwise. */
  rows(strict: boolean): string;
  /** Of a wide source: the same rows, each as one list named `fields`. */
  lists?: (strict: boolean) => string;
  /** Rows that fail a check, or that cannot be split into fields. */
  find(checks: ValueCheck[]): Promise<BadRows>;
}

export function fieldSql(index: number): string {
  return `c${index}`;
}

/** Each step of a query sets memory aside for each of its columns, so past this many a row is one list. */
export const WIDE_COLUMNS = 250;

/** A list of whole numbers as one constant, where `[1, 2]` would be a step with a column for each. */
export function numbersSql(numbers: number[]): string {
  return `'[${numbers.join()}]'::INTEGER[]`;
}

/** SQL for the given fields' values, as rows of (field, value). One expression then serves any number. */
export type FieldValues = (fields: number[]) => string;

/** Those of all its rows, or of the first `limit`. */
export function valuesOf(source: Source, limit?: number): FieldValues {
  const all = source.lists?.(false) ?? source.rows(false);
  const rows = limit === undefined ? all : `FROM (${all}) LIMIT ${limit}`;
  return (fields) => {
    const list = source.lists
      ? `list_select(fields, ${numbersSql(fields.map((at) => at + 1))})`
      : `[${fields.map(fieldSql).join()}]`;
    return `SELECT unnest(${numbersSql(fields)}) AS field, unnest(${list}) AS value FROM (${rows})`;
  };
}

/** SQL for the number that a field has in `numbers`, or -1. By default it is the field of a row of `FieldValues`. */
export function ofField(numbers: Map<number, number>, field = 'field'): string {
  const length = Math.max(...numbers.keys()) + 1;
  return `coalesce((${numbersSql(Array.from({ length }, (_, at) => numbers.get(at) ?? -1))})[${field} + 1], -1)`;
}
