import { InputError } from '../../base/errors.js';
import { formatBytes, plural } from '../../base/units.js';
import { fieldsSql, hasValueSql, RAW_COLUMNS, readCsvSql, type CsvFile } from './csv/file.js';
import { filledLinesSql, numberLines, type Failure, type Reject } from './csv/numbering.js';
import { shown } from './remedies.js';
import {
  fieldSql,
  MAX_EXAMPLES,
  rowText,
  type ValueCheck,
  type BadRows,
  type Reading,
  type RowFault,
} from './reading.js';
import { MAX_LINE_BYTES } from './csv/utf8.js';

/** SQL that adds `failed` (the first check that fails, or null) and that check's `value` to `rows`. */
export function withFailures(rows: string, checks: ValueCheck[]): string {
  const failed = checks.map(({ fails }, at) => `WHEN ${fails} THEN ${at}`).join(' ');
  const value = checks.map(({ field }, at) => `WHEN ${at} THEN ${fieldSql(field)}::VARCHAR`).join(' ');
  return `SELECT *, CASE failed WHEN -1 THEN '' ${value} END AS value
    FROM (SELECT *, CASE WHEN false THEN -1 ${failed} END AS failed FROM (${rows}))`;
}

export function faultOf(check: ValueCheck | undefined, value: string, names: string[]): RowFault {
  return { check, cause: `${shown(value)} in column ${names[check?.field ?? 0]} ${check?.cause}` };
}

/** Rows of one kind: how many, the filled lines they take, and the first few in order. */
interface Tally<Example> {
  count: number;
  lines: number;
  first: Example[];
}

/** `lines` counts those of all rows that could be split, sound or not. */
async function findFailures(
  file: CsvFile,
  checks: ValueCheck[],
  { db, table }: Reading,
): Promise<Tally<Failure>> {
  const { shape } = file;
  await db.query('DROP TABLE IF EXISTS reject_errors; DROP TABLE IF EXISTS reject_scans');
  const scan = readCsvSql(
    [file],
    shape,
    `, store_rejects = true, rejects_line_size_limit = ${MAX_LINE_BYTES}`,
  );
  const rows = `SELECT ${fieldsSql(shape, table)}, ${RAW_COLUMNS.joined(shape)} AS whole,
    ${filledLinesSql('whole', file)} AS lines FROM ${scan} WHERE ${hasValueSql(shape)}`;
  type Row = {
    count: bigint;
    lines: bigint | null;
    first: { before: number; failed: number; value: string }[] | null;
  };
  const [found] = await db.query<Row>(
    `SELECT count(failed) AS count, sum(lines) AS lines,
      min_by({before: before::DOUBLE, failed: failed, value: value}, before, ${MAX_EXAMPLES})
        FILTER (failed IS NOT NULL) AS first
    FROM (SELECT failed, value, lines, sum(lines) OVER (ROWS UNBOUNDED PRECEDING) - lines AS before
      FROM (${withFailures(rows, checks)}))`,
  );
  const first = (found?.first ?? []).map(({ before, failed, value }) => ({
    filledBefore: before,
    fault: faultOf(checks[failed], value, shape.names),
  }));
  return { count: Number(found?.count), lines: Number(found?.lines ?? 0), first };
}

function rejectFault(type: string, fields: number, text: string, { shape }: CsvFile): RowFault {
  if (type === 'TOO MANY COLUMNS')
    return { cause: `${shown(text)} has more than ${plural(shape.width, 'field')}` };
  if (type === 'MISSING COLUMNS')
    return { cause: `${shown(text)} has ${plural(fields, 'field')}, not ${shape.width}` };
  if (type.includes('LINE SIZE')) {
    const cause = `the row is longer than the limit of ${formatBytes(MAX_LINE_BYTES)}, or a quote is never closed`;
    return { quote: 'stray', cause };
  }
  const row = shown(text.split('\n')[0] ?? '');
  return shape.escape === '"' && text.includes('\\"')
    ? { quote: 'after-backslash', cause: `${row} has a quote escaped as \\", where CSV has ""` }
    : { quote: 'stray', cause: `${row} has a quote that is not closed or not doubled` };
}

/** The rejects of the last scan. The first few include any runaway. */
async function readRejects(file: CsvFile, { db }: Reading): Promise<Tally<Reject>> {
  type Row = Record<'count' | 'total' | 'start', bigint> & {
    text: string;
    type: string;
    fields: number | null;
    runaway: boolean;
  };
  // One row may be rejected several times, and its text may start with the blank lines above it.
  const distinct = `SELECT any_value(trim(csv_line, chr(10))) AS text, max(error_type::VARCHAR) AS type,
      greatest(line_byte_position, 1) - 1 + any_value(strlen(csv_line) - strlen(ltrim(csv_line, chr(10)))) AS start,
      min(try_cast(regexp_extract(error_message, 'Found: (\\d+)', 1) AS INTEGER)) AS fields
    FROM reject_errors GROUP BY line_byte_position`;
  const rows = await db.query<Row>(
    `SELECT *, count(*) OVER () AS count, sum(lines) OVER () AS total,
      contains(text, chr(10)) AND NOT contains(type, 'COLUMNS') AS runaway
    FROM (SELECT *, ${filledLinesSql('text', file)} AS lines FROM (${distinct}))
    WHERE lines > 0 OR NOT contains(type, 'COLUMNS')
    QUALIFY row_number() OVER (PARTITION BY runaway ORDER BY start) <= ${MAX_EXAMPLES} ORDER BY start`,
  );
  const first = rows.map(({ start, text, type, fields, runaway }) => ({
    start: Number(start),
    end: Number(start) + Buffer.byteLength(text),
    fault: rejectFault(type, fields ?? 0, text, file),
    runaway,
  }));
  return { count: Number(rows[0]?.count ?? 0), lines: Number(rows[0]?.total ?? 0), first };
}

export async function findBadRows(file: CsvFile, checks: ValueCheck[], reading: Reading): Promise<BadRows> {
  const failures = await findFailures(file, checks, reading);
  const rejects = await readRejects(file, reading);
  const runaway = rejects.first.find((reject) => reject.runaway);
  const [someRejects, someFailures] = runaway ? [[runaway], []] : [rejects.first, failures.first];
  const { examples, filledLines } = await numberLines(file, someRejects, someFailures, reading.signal);
  // A line that is neither in a row nor in a reject was lost as DuckDB recovered from a quote.
  if (runaway || filledLines !== failures.lines + rejects.lines) {
    const quoted = examples.find(({ quote }) => quote);
    throw new InputError(
      quoted ? rowText(quoted) : `${file.label}: a stray quote hides some lines`,
      'Correct the line. It cannot be skipped, since the quote hides where its row ends.',
    );
  }
  return { count: failures.count + rejects.count, examples };
}
