import { mkdir, open, rename, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Context } from '../../base/context.js';
import { digestOf } from '../../base/digest.js';
import { exists, writeJson } from '../../base/files.js';
import { withLock } from '../../base/lock.js';
import { homePath } from '../../base/paths.js';
import type { Suite, Table } from '../../suite/model/types.js';
import { withTemporaryDatabase, type Database } from '../duckdb.js';
import { CSV_NAME, readTable, type Content, type ReadRequest } from '../import/read-table.js';
import { keySetter } from '../import/remedies.js';
import type { Reading, TableWarning } from '../import/reading.js';
import { READABLE_FOLDER } from '../typed/parquet.js';
import { changedError, readRecord, recordPath, RULES_VERSION, stampsOf } from './records.js';

export type CheckedTable = Content & { csvBytes?: number; warnings: TableWarning[] };

/** Where a table is kept, in the home's data folder and in any other storage. */
export function tableFolder(digest: string): string {
  return `tables/${digest}`;
}

export function localCsv(digest: string): string {
  return homePath('data', tableFolder(digest), CSV_NAME);
}

export function readableFolder(digest: string): string {
  return homePath('data', tableFolder(digest), READABLE_FOLDER);
}

/** Changes whenever the result could. */
function keyOf(table: Table, { origin, size, skip }: ReadRequest): string {
  const rules = [RULES_VERSION, { ...table, files: [] }, skip];
  if (origin.kind === 'local') return digestOf([rules, stampsOf(table, origin.files), origin.leftOut]);
  const { setup, files } = origin.generator;
  const queries = origin.names.map((name) => [files[name]?.sql, files[name]?.header]);
  return digestOf([rules, size, setup.map(({ sql }) => sql), queries]);
}

const sizeAt = async (path: string): Promise<number | undefined> =>
  (await stat(path).catch(() => undefined))?.size;

async function remembered(path: string): Promise<CheckedTable | undefined> {
  const checked = await readRecord<CheckedTable>(path);
  if (!checked) return undefined;
  const isWhole =
    checked.kind === 'typed'
      ? !checked.copied || (await exists(readableFolder(checked.digest)))
      : (await sizeAt(localCsv(checked.digest))) === checked.csvBytes;
  return isWhole ? checked : undefined;
}

/** Moves a finished CSV into place, and returns its size. */
async function keep(from: string, digest: string): Promise<number> {
  const file = await open(from, 'r+');
  try {
    const { size } = await file.stat();
    // Another run may be reading the same rows, and would take a new file for a change.
    if ((await sizeAt(localCsv(digest))) === size) return size;
    await file.sync();
    await mkdir(dirname(localCsv(digest)), { recursive: true });
    await rename(from, localCsv(digest));
    return size;
  } finally {
    await file.close();
  }
}

/** Reads and checks a table, unless this home has already done so for the same input and declaration. */
export async function checkedTable(
  table: Table,
  suite: Suite,
  request: ReadRequest,
  context: Context,
): Promise<{ checked: CheckedTable; isFirstRead: boolean }> {
  const key = keyOf(table, request);
  const path = recordPath(key);
  const known = await remembered(path);
  if (known) return { checked: known, isFirstRead: false };

  const check = async (db: Database): Promise<CheckedTable> => {
    const warnings = new Map<string, TableWarning>();
    const warn: Reading['warn'] = (text, kind) => warnings.set(text, { text, kind });
    const reading = { db, table, signal: context.signal, setKey: keySetter(table, suite), warn };
    const content = await readTable(request, reading);
    if (keyOf(table, request) !== key) throw changedError(table);
    const readable = readableFolder(content.digest);
    if (content.kind === 'typed' && content.copied && !(await exists(readable))) {
      await mkdir(dirname(readable), { recursive: true });
      await rename(join(db.dir, READABLE_FOLDER), readable);
    }
    const csvBytes =
      content.kind === 'plain' ? await keep(join(db.dir, CSV_NAME), content.digest) : undefined;
    return { ...content, csvBytes, warnings: [...warnings.values()] };
  };
  return withLock(path, `read table ${table.name}`, context, async () => {
    const meanwhile = await remembered(path);
    if (meanwhile) return { checked: meanwhile, isFirstRead: false };
    const message =
      request.origin.kind === 'generated'
        ? `Generating table ${table.name} at scale ${request.size.scale}`
        : `Checking table ${table.name}`;
    context.progress({ message });
    // Beside the tables, so that its files can be renamed into place.
    const checked = await withTemporaryDatabase('check', context, check, homePath('data', 'work'));
    await writeJson(path, checked);
    return { checked, isFirstRead: true };
  });
}
