import { rename } from 'node:fs/promises';
import { InputError } from '../../base/errors.js';
import { distinct } from '../../base/lists.js';
import { formatCount, plural } from '../../base/units.js';
import type { Column } from '../../suite/model/types.js';
import type { Conversion } from './values/conversion.js';
import { counting, startCounters, stepSql, type Counter } from './tallies.js';
import { literal, QueryError } from '../duckdb.js';
import { localDisk } from '../find/disk.js';
import { tidySql } from './values/numbers.js';
import { planFromAll, planFromSample, type Plan } from './values/plan.js';
import {
  fieldSql,
  ofField,
  rowText,
  type ValueCheck,
  type BadRows,
  type Reading,
  type Source,
} from './reading.js';
import { verbatimRows } from './verbatim.js';

export interface Written {
  columns: Column[];
  rows: number;
  multiLine: boolean;
  skippedRows?: number;
}

function columnsOf({ conversions }: Plan): Column[] {
  return conversions.map(({ name, type }) => ({ name, type }));
}

function columnSql({ type, text, checks }: Conversion, at: number, { rawText }: Source): string {
  const value = fieldSql(at);
  const refusal = `CASE WHEN ${tidySql(`${value}::VARCHAR`)} <> '' THEN error('bad value') END`;
  const checked =
    checks.length > 0 ? `CASE WHEN ${value} IS NOT NULL THEN coalesce(${text}, ${refusal}) END` : text;
  if (type !== 'string') return checked;
  const count = (counter: Counter, result: string): string =>
    `CASE WHEN ${stepSql(counter)} THEN ${result} END`;
  const empty = rawText ? `WHEN ${value} = '' THEN ${count('emptyTexts', `nullif(${value}, '')`)}` : '';
  const breaks = `contains(${value}, chr(10))${rawText ? ` OR contains(${value}, chr(13))` : ''}`;
  return `CASE ${empty} WHEN ${breaks} THEN ${count('lineBreaks', checked)} ELSE ${checked} END`;
}

/** What to select from, and COPY's options for it. */
type Output = [query: string, options: string];

function asColumns({ conversions }: Plan, rows: string, source: Source, quoteFirst: boolean): Output {
  const columns = conversions.map((conversion, at) => {
    const sql = columnSql(conversion, at, source);
    return `${conversions.length === 1 ? `coalesce(${sql}, '')` : sql} AS out${at}`;
  });
  return [`SELECT ${columns.join(', ')} FROM (${rows})`, quoteFirst ? ', FORCE_QUOTE (out0)' : ''];
}

/** The same bytes, from the source's `lists`. Fields that are converted alike go through one expression. */
function asLines({ conversions }: Plan, rows: string, source: Source, quoteFirst: boolean): Output {
  const likeness = conversions.map(({ type }, at) =>
    JSON.stringify([type, source.fields[at]?.type, source.fields[at]?.range]),
  );
  const firstAlike = likeness.map((like) => likeness.indexOf(like));
  const cases = distinct(firstAlike).map((at) => {
    const sql = columnSql(conversions[at] as Conversion, at, source);
    return `WHEN ${at} THEN ${sql.replace(new RegExp(`\\b${fieldSql(at)}\\b`, 'g'), 'item')}`;
  });
  const converted = `CASE ${ofField(new Map(firstAlike.entries()), 'place - 1')} ${cases.join(' ')} END`;
  const texts = `list_transform(fields, lambda item, place: ${converted})`;
  const needsQuotes = `regexp_matches(text, '[,"#\\n\\r]')${quoteFirst ? ' OR place = 1' : ''}`;
  const field = `coalesce(CASE WHEN ${needsQuotes} THEN '"' || replace(text, '"', '""') || '"' ELSE text END, '')`;
  return [
    `SELECT list_aggregate(list_transform(${texts}, lambda text, place: ${field}), 'string_agg', ',') FROM (${rows})`,
    ", QUOTE '', ESCAPE ''",
  ];
}

async function write(
  plan: Plan,
  rows: string,
  path: string,
  source: Source,
  { db, warn }: Reading,
): Promise<Written> {
  const { conversions } = plan;
  // Readers skip a blank line, so a lone null is written as "", and a lone text is always quoted.
  const lone = conversions.length === 1;
  const copy = async (quoteFirst: boolean): Promise<number> => {
    const [query, options] = (source.lists ? asLines : asColumns)(plan, rows, source, quoteFirst);
    const [result] = await db.query<{ Count: bigint }>(
      `COPY (${query}) TO ${literal(path)} (FORMAT csv, HEADER false, USE_TMP_FILE false${options})`,
    );
    return Number(result?.Count);
  };
  const { result: count, counted } = await counting(db, () =>
    copy(lone && conversions[0]?.type === 'string'),
  );
  // Hadoop would drop a first character that looks like a byte-order mark.
  if ((await localDisk.read(path, 0, 3)).toString('hex') === 'efbbbf') await copy(true);

  if (counted.blankRows) warn(`${source.label}: left out ${plural(counted.blankRows, 'blank row')}`);
  if (counted.repeatedHeaders)
    warn(`${source.label}: left out ${plural(counted.repeatedHeaders, 'repeat')} of the header`);
  if (counted.emptyTexts) {
    warn(
      `${source.label}: ${plural(counted.emptyTexts, 'empty string')} became null, as an empty field is in CSV`,
      'emptyTexts',
    );
  }
  if (count === 0) warn(`${source.label} has no rows`);
  for (const { text, kind } of plan.warnings) warn(text, kind);
  return { columns: columnsOf(plan), rows: count, multiLine: Boolean(counted.lineBreaks) };
}

/** Takes a file as it is, if converting it would change nothing. */
async function adopt(
  plan: Plan,
  path: string,
  { plainFile, fields }: Source,
  { signal, warn }: Reading,
): Promise<Written | undefined> {
  const columns = columnsOf(plan);
  // Under these styles, what looks plain means something else, or may.
  const { mark, format, order } = plan.style;
  const isOtherwise =
    (mark !== '.' && columns.some(({ type }) => type === 'double')) ||
    (!order && /%d.*%m/.test(format ?? ''));
  if (!plainFile || isOtherwise || fields.some(({ range }) => range)) return undefined;
  const rows = await verbatimRows(plainFile, columns, signal);
  if (rows === undefined) return undefined;
  await rename(plainFile, path);
  for (const { text, kind } of plan.warnings) warn(text, kind);
  return { columns, rows, multiLine: false };
}

function listed({ count, examples }: BadRows): string {
  const more = count > examples.length ? [`and ${formatCount(count - examples.length)} more`] : [];
  return [...examples.map(rowText), ...more].join('\n       ');
}

/** Names only the keys that bear on the faults that were found. */
function remedyFor({ count, examples }: BadRows, checks: ValueCheck[], { table, setKey }: Reading): string {
  const failed = checks.filter((check) => examples.some((example) => example.check === check));
  const [key, ...others] = distinct(failed.flatMap(({ keys }) => keys ?? []));
  const otherwise = others.map((one) => `, or \`${one}\``).join('');
  const remedy = [
    `Correct ${count === 1 ? 'the row, or leave it' : 'the rows, or leave them'} out with --skip-bad-rows.`,
    key && `To read such values, ${setKey(key)}${otherwise}.`,
    examples.some(({ quote }) => quote === 'after-backslash') &&
      `To read such quotes, ${setKey("escape: '\\'")}.`,
    table.columns &&
      examples[0]?.line === 1 &&
      'If line 1 is a header or a title, the key is `header` or `skipLines`.',
  ];
  return remedy.filter(Boolean).join('\n');
}

/** Checks a source's rows and writes them as the plain CSV. A clean source is read once. */
export async function writePlainCsv(
  source: Source,
  path: string,
  skip: boolean,
  reading: Reading,
): Promise<Written> {
  await startCounters(reading.db);
  const rows = (strict: boolean): string => source.lists?.(strict) ?? source.rows(strict);
  const guess = await planFromSample(source, reading);
  try {
    return (
      (await adopt(guess, path, source, reading)) ?? (await write(guess, rows(true), path, source, reading))
    );
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
  }

  const plan = await planFromAll(guess, source, reading);
  const checks = plan.conversions.flatMap((conversion) => conversion.checks);
  const bad = await source.find(checks);
  if (bad.count === 0) return write(plan, rows(false), path, source, reading);
  if (!skip) throw new InputError(listed(bad), remedyFor(bad, checks, reading));
  const sound = checks.map(({ fails }) => `NOT (${fails}) IS TRUE`).join(' AND ') || 'true';
  const selected = source.lists ? `[${[...source.fields.keys()].map(fieldSql).join()}] AS fields` : '*';
  const kept = `SELECT ${selected} FROM (${source.rows(false)}) WHERE ${sound}`;
  const written = await write(plan, kept, path, source, reading);
  if (written.rows === 0)
    throw new InputError(listed(bad), "Every row is bad, so check the table's `columns` against the file.");
  reading.warn(`table ${reading.table.name}: skipped ${plural(bad.count, 'bad row')}\n       ${listed(bad)}`);
  return { ...written, skippedRows: bad.count };
}
