import { parse } from 'csv-parse/sync';
import { errorMessage, InputError } from '../base/errors.js';
import { displayPath } from '../base/paths.js';
import { matchRows } from './match.js';
import { sliceRows } from './rows.js';
import type { Match, Rows, Rule, Value } from './types.js';
import { asFloat, exact, isExact, isMoment, partsOf, toJson, toText } from './value.js';

/** The rows of an `expect` file. They have no types until they meet an answer. */
export interface Expected {
  header: string[];
  rows: string[][];
  /** Blank lines at the end of a file of one column. Each may be a null, or only how the file was saved. */
  blankAtEnd: number;
  decimalComma: boolean;
}

export function parseExpected(text: string, file: string): Expected {
  const remedy = 'Write the answer as CSV, with a header, like the files in the answers folder of a run.';
  const header = /^.*\S.*/m.exec(text)?.[0].replace(/"[^"]*"/g, '');
  if (header === undefined) throw new InputError(`${displayPath(file)} is empty`, remedy);
  const delimiter = [',', ';', '\t', '|'].find((candidate) => header.includes(candidate));
  try {
    const [names = [], ...rows] = parse(text.replace(/^\s*\n/, ''), {
      // A file of one column has none.
      delimiter: delimiter ?? '\0',
      // There, a blank line is a null.
      skip_empty_lines: delimiter !== undefined,
      record_delimiter: ['\r\n', '\n', '\r'],
    });
    const breaks = /[\r\n]*$/.exec(text)?.[0].match(/\r\n|\r|\n/g)?.length ?? 0;
    // Under a bare header, a blank line can only mean a null.
    const blankAtEnd = delimiter ? 0 : Math.max(0, Math.min(breaks - 1, rows.length - 1));
    return { header: names, rows, blankAtEnd, decimalComma: delimiter === ';' };
  } catch (error) {
    throw new InputError(`${displayPath(file)}: ${errorMessage(error)}`, remedy);
  }
}

/** How a file is written, where the suite says so. */
export interface Dialect {
  header?: boolean;
  delimiter?: string;
  skipLines?: number;
  nulls?: string[];
}

/** `width` is the answer's. A line may end in its delimiter, as those of many generators do. */
export function parseDialect(text: string, file: string, dialect: Dialect): (width: number) => Expected {
  const { header = true, delimiter = ',', skipLines = 0, nulls = [] } = dialect;
  const body = text
    .split(/\r\n|\r|\n/)
    .slice(skipLines)
    .join('\n');
  try {
    const lines = parse(body.replace(/\n+$/, ''), {
      delimiter,
      relax_column_count: true,
      relax_quotes: true,
    });
    return (width) => {
      const all = lines
        // In a file of one column, a blank line is a null.
        .filter((line) => width === 1 || line.length > 1 || line[0] !== '')
        .map((line) => (line.length === width + 1 && line.at(-1) === '' ? line.slice(0, -1) : line));
      const rows = all
        .slice(Number(header))
        .map((row) => row.map((field) => (nulls.includes(field) ? '' : field)));
      return { header: header ? (all[0] ?? []) : [], rows, blankAtEnd: 0, decimalComma: false };
    };
  } catch (error) {
    throw new InputError(
      `${displayPath(file)}: ${errorMessage(error)}`,
      'Check it against the keys under `expect`.',
    );
  }
}

const SPECIAL = new Map([
  ['nan', NaN],
  ...['inf', 'infinity'].flatMap((name) => [[name, Infinity] as const, [`-${name}`, -Infinity] as const]),
]);

function asNumber(text: string): Value {
  if (/^[+-]?(\d+\.?\d*|\.\d+)$/.test(text)) return exact(text);
  return /^[+-]?[\d.]+e[+-]?\d+$/i.test(text) ? Number(text) : (SPECIAL.get(text.toLowerCase()) ?? text);
}

/** Objects become sorted entries. Whole numbers keep every digit, which JSON.parse alone would lose. */
function asNested(text: string): Value {
  const marked = text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (token) =>
    token.startsWith('"') ? `"s${token.slice(1)}` : `"n${token}"`,
  );
  const convert = (json: unknown): Value => {
    if (typeof json === 'string') {
      if (json.startsWith('s')) return json.slice(1);
      return /[.eE]/.test(json) ? Number(json.slice(1)) : exact(json.slice(1));
    }
    if (Array.isArray(json)) return json.map(convert);
    if (json === null || typeof json === 'boolean') return json;
    const entries = Object.entries(json as object).sort(([a], [b]) => (a < b ? -1 : 1));
    return { entries: entries.map(([key, item]) => [key.slice(1), convert(item)]) };
  };
  try {
    return convert(JSON.parse(marked));
  } catch {
    return text;
  }
}

type Reading = [fromAnswer: (value: Value) => Value, fromFile: (text: string) => Value];

function readingOf(values: Value[], decimalComma: boolean): Reading {
  const all = (test: (value: Value) => boolean): boolean => values.length > 0 && values.every(test);
  if (all((value) => asFloat(value) !== undefined)) {
    const read = (text: string): Value =>
      asNumber(decimalComma ? text.trim().replace(',', '.') : text.trim());
    // A large float is written with zeros in place of the digits that it does not need.
    const asItsFloat = (text: string): Value => asFloat(read(text)) ?? text;
    return [(value) => value, values.some(isExact) ? read : asItsFloat];
  }
  if (all(isMoment)) return [(value) => value, (text) => text];
  if (all((value) => typeof value === 'boolean')) return [toText, (text) => text.toLowerCase()];
  if (all((value) => partsOf(value) !== undefined)) return [(value) => asNested(toJson(value)), asNested];
  return [toText, (text) => text];
}

const MOST_DIGITS = 38;

/** For each column, the type under which a table's reader would give its values exactly. */
export function typesOf(answer: Rows): string[] {
  const rows = sliceRows(answer.rows);
  return (rows[0] ?? []).map((_, at) => {
    const values = rows.flatMap((row) => (row[at] === null || row[at] === undefined ? [] : [row[at]]));
    const all = (test: (value: Value) => boolean): boolean => values.length > 0 && values.every(test);
    if (all((value) => asFloat(value) !== undefined)) {
      if (!all((value) => typeof value !== 'number' && /^[-\d.]+$/.test(toText(value)))) return 'double';
      if (all((value) => !toText(value).includes('.'))) return `decimal(${MOST_DIGITS},0)`;
      // The file may have more places than the answer, within a tolerance.
      const whole = values.reduce<number>(
        (most, value) => Math.max(most, toText(value).replace(/^-|\..*/g, '').length),
        0,
      );
      return `decimal(${MOST_DIGITS},${Math.max(0, MOST_DIGITS - whole - 2)})`;
    }
    if (all((value) => typeof value === 'string' && /^\d{4}-\d\d-\d\d$/.test(value))) return 'date';
    if (all((value) => typeof value === 'boolean')) return 'boolean';
    return all(isMoment) ? 'timestamp' : 'string';
  });
}

/** Reads each column of the file as the kind of value that the answer has there. */
export function matchExpected(answer: Rows, expected: Expected, rule: Rule): Match {
  const rows = sliceRows(answer.rows);
  const isPresent = (value: Value | undefined): value is Value =>
    value !== null && value !== '' && value !== undefined;
  const readings = (rows[0] ?? []).map((_, at) =>
    readingOf(rows.map((row) => row[at]).filter(isPresent), expected.decimalComma),
  );
  const found = rows.map((row) =>
    row.map((value, at) => (isPresent(value) ? (readings[at]?.[0](value) ?? null) : null)),
  );
  const wanted = expected.rows
    .slice(0, Math.max(rows.length, expected.rows.length - expected.blankAtEnd))
    .map((row) => row.map((text, at) => (text === '' ? null : (readings[at]?.[1](text) ?? text))));
  return matchRows(
    { ...answer, rows: found },
    { rows: wanted, columns: expected.header, label: 'expected' },
    rule,
  );
}
