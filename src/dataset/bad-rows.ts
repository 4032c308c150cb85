import { createReadStream } from 'node:fs';
import { InputError } from '../base/errors.js';
import { formatBytes, plural } from '../base/units.js';
import { fieldsSql, hasValueSql, rawFields, readCsvSql, type CsvFile } from './csv-file.js';
import { literal } from './duckdb.js';
import { shown } from './remedies.js';
import { fieldSql, MAX_EXAMPLES, type Check, type Findings, type Reading } from './source.js';
import { LF, MAX_LINE_BYTES } from './text.js';

// DuckDB numbers rows, not lines. Both sides here count "filled" lines, those with more than spaces, quotes and
// delimiters: SQL from each row's values, and one walk of the file to turn such a count into a line number.

/** A row that DuckDB could not split into the right number of fields. */
interface Reject {
  start: number;
  end: number;
  cause: string;
  /** It opens a quote that runs over other lines, so where the row ends is unknown. */
  runaway: boolean;
}

/** A row that failed a check, after `filledBefore` filled lines of sound rows. */
interface Failure {
  filledBefore: number;
  cause: string;
}

const blankCharacters = ({ layout }: CsvFile): string => ` \t"${layout.delimiter}`;

function filledCharacter(file: CsvFile): string {
  return `[^\\n${blankCharacters(file).replace(/[\\\]^[-]/g, '\\$&')}]`;
}

/** SQL that adds `failed` (the first check that fails, or null) and that check's `value` to `rows`. */
export function withFailures(rows: string, checks: Check[]): string {
  const failed = checks.map(({ fails }, at) => `WHEN ${fails} THEN ${at}`).join(' ');
  const value = checks.map(({ field }, at) => `WHEN ${at} THEN ${fieldSql(field)}::VARCHAR`).join(' ');
  return `SELECT *, CASE failed WHEN -1 THEN '' ${value} END AS value
    FROM (SELECT *, CASE WHEN false THEN -1 ${failed} END AS failed FROM (${rows}))`;
}

export function causeOf(check: Check | undefined, value: string, names: string[]): string {
  return `${shown(value)} in column ${names[check?.field ?? 0]} ${check?.cause}`;
}

async function findFailures(
  file: CsvFile,
  checks: Check[],
  { db, table }: Reading,
): Promise<[number, Failure[]]> {
  const { layout } = file;
  await db.query('DROP TABLE IF EXISTS reject_errors; DROP TABLE IF EXISTS reject_scans');
  const scan = readCsvSql(
    [file],
    layout,
    `, store_rejects = true, rejects_line_size_limit = ${MAX_LINE_BYTES}`,
  );
  const filled = filledCharacter(file);
  const rows = `SELECT ${fieldsSql(layout, table)}, concat(${rawFields(layout).join(', ')}) AS whole,
      CASE WHEN contains(whole, chr(10)) THEN len(regexp_extract_all(whole, ${literal(`${filled}.*`)}))
        ELSE regexp_matches(whole, ${literal(filled)})::INTEGER END AS lines
    FROM ${scan} WHERE ${hasValueSql(layout)}`;
  const [found] = await db.query<{
    count: bigint;
    first: { before: number; failed: number; value: string }[] | null;
  }>(
    `SELECT count(*) AS count, min_by({before: before::DOUBLE, failed: failed, value: value}, before, ${MAX_EXAMPLES}) AS first
    FROM (SELECT failed, value, sum(lines) OVER (ROWS UNBOUNDED PRECEDING) - lines AS before FROM (${withFailures(rows, checks)}))
    WHERE failed IS NOT NULL`,
  );
  const failures = (found?.first ?? []).map(({ before, failed, value }) => ({
    filledBefore: before,
    cause: causeOf(checks[failed], value, layout.names),
  }));
  return [Number(found?.count), failures];
}

function rejectCause(type: string, fields: number, text: string, { layout }: CsvFile): string {
  if (type.includes('COLUMNS')) {
    const found = type.includes('MANY') ? 'more than' : `${plural(fields, 'field')}, not`;
    return `${shown(text)} has ${found} ${type.includes('MANY') ? plural(layout.width, 'field') : layout.width}`;
  }
  if (type.includes('LINE SIZE')) {
    return `the row is longer than the limit of ${formatBytes(MAX_LINE_BYTES)}, or a quote is never closed`;
  }
  const hint = text.includes('\\"')
    ? 'a quote escaped as \\", where CSV has ""'
    : 'a quote that is not closed or not doubled';
  return `${shown(text.split('\n')[0] ?? '')} has ${hint}`;
}

/** The rejects of the last scan: their number, and the first few in order. */
async function readRejects(file: CsvFile, { db }: Reading): Promise<[number, Reject[]]> {
  const rows = await db.query<{
    count: bigint;
    start: bigint;
    text: string;
    type: string;
    fields: number | null;
    runaway: boolean;
  }>(
    `SELECT *, count(*) OVER () AS count, contains(text, chr(10)) AND NOT contains(type, 'COLUMNS') AS runaway FROM (
      SELECT greatest(line_byte_position, 1) - 1 + any_value(strlen(csv_line) - strlen(ltrim(csv_line, chr(10)))) AS start,
        any_value(trim(csv_line, chr(10))) AS text, max(error_type::VARCHAR) AS type,
        min(try_cast(regexp_extract(error_message, 'Found: (\\d+)', 1) AS INTEGER)) AS fields
      FROM reject_errors WHERE regexp_matches(csv_line, ${literal(filledCharacter(file))}) OR error_type = 'UNQUOTED VALUE'
      GROUP BY line_byte_position)
    QUALIFY row_number() OVER (PARTITION BY runaway ORDER BY start) <= ${MAX_EXAMPLES} ORDER BY start`,
  );
  const rejects = rows.map(({ start, text, type, fields, runaway }) => ({
    start: Number(start),
    end: Number(start) + Buffer.byteLength(text),
    cause: rejectCause(type, fields ?? 0, text, file),
    runaway,
  }));
  return [Number(rows[0]?.count ?? 0), rejects];
}

/** Walks the file to give the first few rejects and failures their line numbers. */
async function numberLines(file: CsvFile, rejects: Reject[], failures: Failure[]): Promise<string[]> {
  const wanted = Math.min(MAX_EXAMPLES, rejects.length + failures.length);
  const blank = new Uint8Array(256);
  for (const byte of Buffer.from(blankCharacters(file))) blank[byte] = 1;
  const examples: string[] = [];
  const pending = { rejects: [...rejects], failures: [...failures] };
  let [line, offset, filledLines, rejectEnd, isFilled] = [file.layout.skippedLines + 1, 0, 0, -1, false];
  const name = ({ cause }: { cause: string }): number =>
    examples.push(`${file.label}, line ${line}: ${cause}`);

  for await (const chunk of createReadStream(file.copy, {
    highWaterMark: 1 << 20,
  }) as AsyncIterable<Buffer>) {
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at] ?? LF;
      if (byte !== LF) {
        isFilled ||= blank[byte] === 0;
        continue;
      }
      const [reject, failure] = [pending.rejects[0], pending.failures[0]];
      if (reject && reject.start <= offset + at) {
        name(reject);
        rejectEnd = reject.end;
        pending.rejects.shift();
      } else if (isFilled && offset + at > rejectEnd) {
        if (failure && failure.filledBefore <= filledLines) name(pending.failures.shift() ?? failure);
        filledLines++;
      }
      if (examples.length >= wanted) return examples;
      line++;
      isFilled = false;
    }
    offset += chunk.length;
  }
  return [...examples, ...pending.failures.map(({ cause }) => `${file.label}: ${cause}`)];
}

export async function findBadRows(file: CsvFile, checks: Check[], reading: Reading): Promise<Findings> {
  const [failed, failures] = await findFailures(file, checks, reading);
  const [rejected, rejects] = await readRejects(file, reading);
  const runaway = rejects.find((reject) => reject.runaway);
  if (runaway) {
    const [example = ''] = await numberLines(file, [runaway], []);
    throw new InputError(
      example,
      'Correct the line. It cannot be skipped, since the quote hides where its row ends.',
    );
  }
  const count = failed + rejected;
  if (count === 0) return { count, examples: [] };
  return { count, examples: await numberLines(file, rejects, failures) };
}
