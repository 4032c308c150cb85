import { statSync } from 'node:fs';
import { mkdir, open, readFile, rename, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { temporaryFolder } from '../../base/claims.js';
import type { Context } from '../../base/context.js';
import { digestOf } from '../../base/digest.js';
import { InputError } from '../../base/errors.js';
import { exists, writeJson } from '../../base/files.js';
import { withLock } from '../../base/lock.js';
import { homePath } from '../../base/paths.js';
import type { Suite, Table } from '../../suite/model/types.js';
import { withDatabase } from '../duckdb.js';
import { CSV_NAME, readTable, type Content, type ReadRequest } from '../import/read-table.js';
import { setKey } from '../import/remedies.js';
import type { Reading, Warning } from '../import/source.js';
import { READABLE_FOLDER } from '../typed/parquet.js';

/** Raise it when the same input would give another table or other warnings, or be refused. */
export const RULES_VERSION = 5;

export type Checked = Content & { csvBytes?: number; warnings: Warning[] };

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

function recordPath(key: string): string {
  return homePath('data', 'checked', `${key}.json`);
}

/** Changes whenever the result could. The change time catches an edit that keeps the size and the modified time. */
function keyOf(table: Table, { origin, size, skip }: ReadRequest): string {
  let input: unknown;
  if (origin.kind === 'generated') {
    const { setup, files } = origin.generator;
    input = [
      size,
      setup.map(({ sql }) => sql),
      origin.names.map((name) => [files[name]?.sql, files[name]?.header]),
    ];
  } else {
    input = origin.files.map(({ path, name }) => {
      const { size, mtimeNs, ctimeNs, ino } = statSync(path, { bigint: true });
      return [path, name, size, mtimeNs, ctimeNs, ino].join();
    });
  }
  return digestOf([
    RULES_VERSION,
    { ...table, files: [] },
    skip,
    input,
    'leftOut' in origin && origin.leftOut,
  ]);
}

async function remembered(path: string): Promise<Checked | undefined> {
  try {
    const checked = JSON.parse(await readFile(path, 'utf8')) as Checked;
    const whole =
      checked.kind === 'typed'
        ? !checked.copied || (await exists(readableFolder(checked.digest)))
        : (await stat(localCsv(checked.digest))).size === checked.csvBytes;
    return whole ? checked : undefined;
  } catch {
    // Missing or damaged, so the table is read again.
    return undefined;
  }
}

/** Moves a finished CSV into place, and returns its size. */
async function keep(from: string, digest: string): Promise<number> {
  const file = await open(from, 'r+');
  try {
    const { size } = await file.stat();
    // Another run may be reading the same rows, and would take a new file for a change.
    if ((await stat(localCsv(digest)).catch(() => undefined))?.size === size) return size;
    await file.sync();
    await mkdir(dirname(localCsv(digest)), { recursive: true });
    await rename(from, localCsv(digest));
    return size;
  } finally {
    await file.close();
  }
}

async function check(
  table: Table,
  suite: Suite,
  request: ReadRequest,
  key: string,
  context: Context,
): Promise<Checked> {
  const verb =
    request.origin.kind === 'generated'
      ? `Generating table ${table.name} at scale ${request.size.scale}`
      : `Checking table ${table.name}`;
  context.progress({ message: verb });
  // Beside the tables, so that its files can be renamed into place.
  const { dir, remove } = await temporaryFolder('check', homePath('data', 'work'));
  try {
    const warnings = new Map<string, Warning>();
    const reading: Omit<Reading, 'db'> = {
      table,
      signal: context.signal,
      setKey: (setting) => setKey(setting, table, suite),
      warn: (text, kind) => warnings.set(text, { text, kind }),
    };
    const content = await withDatabase(dir, context, (db) => readTable(request, { ...reading, db }));
    if (keyOf(table, request) !== key) {
      throw new InputError(
        `a file of table ${table.name} changed while it was read`,
        'Wait until it is written, then try again.',
      );
    }
    if (content.kind === 'typed' && content.copied && !(await exists(readableFolder(content.digest)))) {
      await mkdir(dirname(readableFolder(content.digest)), { recursive: true });
      await rename(join(dir, READABLE_FOLDER), readableFolder(content.digest));
    }
    const csvBytes = content.kind === 'plain' ? await keep(join(dir, CSV_NAME), content.digest) : undefined;
    return { ...content, csvBytes, warnings: [...warnings.values()] };
  } finally {
    await remove();
  }
}

/** Reads and checks a table, unless this home has already done so for the same input and declaration. */
export async function checkedTable(
  table: Table,
  suite: Suite,
  request: ReadRequest,
  context: Context,
): Promise<{ checked: Checked; isFirstRead: boolean }> {
  const key = keyOf(table, request);
  const path = recordPath(key);
  const known = await remembered(path);
  if (known) return { checked: known, isFirstRead: false };
  return withLock(path, `read table ${table.name}`, context, async () => {
    const meanwhile = await remembered(path);
    if (meanwhile) return { checked: meanwhile, isFirstRead: false };
    const checked = await check(table, suite, request, key, context);
    await writeJson(path, checked);
    return { checked, isFirstRead: true };
  });
}
