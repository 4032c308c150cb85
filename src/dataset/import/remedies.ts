import { basename } from 'node:path';
import type { Suite, Table } from '../../suite/model/types.js';

/** Completes a remedy with where a table's key is set, for users with a suite file and without. */
export function setKey(setting: string, table: Table, suite: Pick<Suite, 'file'>): string {
  const where = suite.file ? basename(suite.file) : 'a suite file (`bench init DIR` writes one)';
  return `set \`${setting}\` on table ${table.name} in ${where}`;
}

/** A value from a file, short and with control characters made visible. */
export function shown(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}...` : text);
}
