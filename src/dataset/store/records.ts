// What the home remembers of tables, so that it is worked out only once.
import { statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { InputError } from '../../base/errors.js';
import { homePath } from '../../base/paths.js';
import type { Table } from '../../suite/model/types.js';
import type { DataFile } from '../find/data-files.js';

/** Raise it when the same input would give another table or other warnings, or be refused. */
export const RULES_VERSION = 6;

export const recordPath = (key: string): string => homePath('data', 'checked', `${key}.json`);

/** Undefined if it is missing or damaged. */
export function readRecord<T>(path: string): Promise<T | undefined> {
  return readFile(path, 'utf8')
    .then((text) => JSON.parse(text) as T)
    .catch(() => undefined);
}

export function changedError({ name }: Table): InputError {
  return new InputError(
    `a file of table ${name} changed while it was read`,
    'Wait until it is written, then try again.',
  );
}

/** The change time catches an edit that keeps the size and the modified time. */
export function stampsOf(table: Table, files: DataFile[]): string[] {
  return files.map(({ path, name, bytes }) => {
    const now = statSync(path, { bigint: true, throwIfNoEntry: false });
    // The files were listed earlier in the command.
    if (now?.size !== BigInt(bytes)) throw changedError(table);
    return [path, name, now.size, now.mtimeNs, now.ctimeNs, now.ino].join();
  });
}
