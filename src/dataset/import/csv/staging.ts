import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { InputError } from '../../../base/errors.js';
import { displayPath } from '../../../base/paths.js';
import type { Column, Table } from '../../../suite/model/types.js';
import { findBadRows } from '../bad-rows.js';
import { stepSql } from '../tallies.js';
import {
  fieldsSql,
  hasValueSql,
  isHeaderSql,
  RAW_COLUMNS,
  RAW_LIST,
  rawFields,
  readCsvSql,
  valuesSql,
  type CsvFile,
  type Raw,
} from './file.js';
import { chooseEscape } from './backslashes.js';
import { shapeWithPartitions } from './partitions.js';
import { partitionsOf, type DataFile } from '../../find/data-files.js';
import { matchColumns } from '../headers.js';
import type { CsvShape } from './dialect.js';
import { shown } from '../remedies.js';
import { MAX_EXAMPLES, WIDE_COLUMNS, type BadRows, type Reading, type Source } from '../reading.js';
import { LF, utf8Lines } from './utf8.js';

const TOP_BYTES = 256_000;

// With ignore_errors instead, DuckDB loses sound rows that follow a stray quote.
const LENIENT = `, store_rejects = true, rejects_table = 'unused', rejects_scan = 'unused_scans', rejects_limit = 1`;

function warnOfTotal(lastPiece: Buffer, label: string, { warn }: Reading): void {
  const tail = lastPiece.subarray(-4000).toString().trimEnd();
  const last = tail.slice(tail.lastIndexOf('\n') + 1);
  if (/^[\s",;|]*(grand )?(totals?|sum)\s*("|[,;|\t:])/i.test(last)) {
    warn(`${label}: the last line looks like a row of totals, and is read as data: ${shown(last)}`);
  }
}

/** Copies a file's rows as UTF-8 with LF, which is the one form that DuckDB is asked to read. */
async function stage(
  input: DataFile,
  copy: string,
  columns: Column[] | undefined,
  reading: Reading,
): Promise<CsvFile | undefined> {
  const label = displayPath(input.path);
  const text = utf8Lines(input.path, reading);
  const top: Buffer[] = [];
  try {
    for (let bytes = 0; bytes < TOP_BYTES;) {
      const next = await text.next();
      if (next.done) break;
      top.push(next.value);
      bytes += next.value.length;
    }
    const start = Buffer.concat(top);
    if (start.length < TOP_BYTES && start.toString().trim() === '') return undefined;
    if (/^\s*(\[\s*)?\{\s*"[^"]*"\s*:/.test(start.subarray(0, 1000).toString())) {
      throw new InputError(
        `${label} is JSON, not CSV`,
        'To read it as JSON, save it as UTF-8 and give it no CSV keys.',
      );
    }
    const partitions = partitionsOf(input);
    const { shape, header } = shapeWithPartitions(start.toString(), label, columns, partitions, reading);
    let body = 0;
    for (let line = 0; line < shape.skippedLines; line++) body = start.indexOf(LF, body) + 1 || start.length;

    let last: Buffer = start.subarray(body);
    let hasNul = false;
    const escapes = new Set<string>();
    const noted = (piece: Buffer): Buffer => {
      hasNul ||= piece.includes(0);
      for (const escape of piece.includes('\\') ? ['\\"', '\\\\'] : [])
        if (piece.includes(escape)) escapes.add(escape);
      // In a file of one column, a value may well equal the column's name.
      if (header && shape.width > 1 && piece.includes(`${header.text}\n`))
        shape.repeatedHeader = header.cells.slice(0, shape.width);
      return piece;
    };
    async function* rows(): AsyncGenerator<Buffer> {
      yield noted(last);
      for await (last of text) yield noted(last);
    }
    await pipeline(rows, createWriteStream(copy), { signal: reading.signal });
    warnOfTotal(last, label, reading);
    return { label, copy, shape, hasNul, escapes };
  } finally {
    await text.return(undefined);
  }
}

function isPlain({ delimiter, spaced, width, positions, escape, repeatedHeader }: CsvShape): boolean {
  return (
    escape === '"' &&
    !repeatedHeader &&
    !spaced &&
    delimiter === ',' &&
    width === positions.length &&
    positions.every((position, at) => position === at)
  );
}

/** One scan serves neighbouring files that are laid out alike. */
function runsOf(files: CsvFile[]): CsvFile[][] {
  const shape = (file?: CsvFile): string => JSON.stringify({ ...file?.shape, skippedLines: 0 });
  const runs: CsvFile[][] = [];
  for (const file of files) {
    const run = runs.at(-1);
    if (run && shape(run[0]) === shape(file)) run.push(file);
    else runs.push([file]);
  }
  return runs;
}

/** False for the rows that are left out, which it counts. */
function isKeptSql(shape: CsvShape, raw: Raw): string {
  return `CASE WHEN ${isHeaderSql(shape, raw)} THEN NOT ${stepSql('repeatedHeaders')}
    WHEN ${hasValueSql(shape, raw)} THEN true ELSE NOT ${stepSql('blankRows')} END`;
}

function rowsSql(scan: string, shape: CsvShape, table: Table): string {
  return `SELECT ${fieldsSql(shape, table)} FROM ${scan} WHERE ${isKeptSql(shape, RAW_COLUMNS)}`;
}

/** The lists are made first, so that the filter does not carry every column. */
function listsSql(scan: string, shape: CsvShape, table: Table): string {
  const lists = `[${valuesSql(shape, table).join()}] AS fields, [${rawFields(shape).join()}] AS raw`;
  return `SELECT fields FROM (SELECT ${lists} FROM ${scan}) WHERE ${isKeptSql(shape, RAW_LIST)}`;
}

function statedTypes(
  names: string[],
  label: string,
  { columns, types = {} }: Table,
): (at: number) => string | undefined {
  const positions = matchColumns(Object.keys(types), names, label);
  return (at) => columns?.[at]?.type ?? Object.values(types)[positions.indexOf(at)];
}

export async function openCsv(inputs: DataFile[], reading: Reading): Promise<Source> {
  const { db, table } = reading;
  const files: CsvFile[] = [];
  for (const [at, input] of inputs.entries()) {
    const [first] = files;
    const columns = table.columns ?? first?.shape.names.map((name) => ({ name, type: 'string' }));
    // Where the first file's header gives the names, each later file needs a header too.
    const header = table.columns || !first ? table.header : (table.header ?? true);
    const file = await stage(input, join(db.dir, `${at}.csv`), columns, {
      ...reading,
      table: { ...table, header },
    });
    if (file) files.push(file);
    else if (inputs.length > 1) reading.warn(`${displayPath(input.path)} is empty`);
  }
  const [first] = files;
  if (!first) {
    throw new InputError(`${displayPath(inputs[0]?.path ?? '')} is empty`, 'Check the export that wrote it.');
  }
  await chooseEscape(files, reading);
  const typeAt = reading.typeAt ?? statedTypes(first.shape.names, first.label, table);
  const ofAllFiles =
    (select: typeof rowsSql) =>
    (strict: boolean): string =>
      runsOf(files)
        .map((run) => {
          const { shape } = run[0] ?? first;
          return select(readCsvSql(run, shape, strict ? '' : LENIENT), shape, table);
        })
        .join(' UNION ALL ');
  return {
    label: files.length > 1 ? `table ${table.name}` : first.label,
    fields: first.shape.names.map((name, at) => ({
      name,
      type: typeAt(at),
      typed: false,
      range: table.ranges?.[name],
    })),
    favoursPoint: files.every(({ shape }) => shape.delimiter === ','),
    mixesDialects: files.some(({ shape }) => shape.delimiter !== first.shape.delimiter),
    mayHoldNul: files.some(({ hasNul }) => hasNul),
    rawText: false,
    plainFile: files.length === 1 && isPlain(first.shape) && !table.nulls?.length ? first.copy : undefined,
    rows: ofAllFiles(rowsSql),
    lists: first.shape.names.length > WIDE_COLUMNS ? ofAllFiles(listsSql) : undefined,
    async find(checks) {
      const all: BadRows = { count: 0, examples: [] };
      for (const file of files) {
        const { count, examples } = await findBadRows(file, checks, reading);
        all.count += count;
        all.examples.push(...examples.slice(0, MAX_EXAMPLES - all.examples.length));
      }
      return all;
    },
  };
}
