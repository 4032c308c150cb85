import { readFile, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import type { Context } from '../../base/context.js';
import { InputError } from '../../base/errors.js';
import { QueryError, withTemporaryDatabase } from '../duckdb.js';
import { openCsv } from './csv/staging.js';
import { writePlainCsv } from './plain-csv.js';

/** A small CSV with a header, as the plain texts of its values. `types` go by position, and the rest are text. */
export async function readAsTable(
  path: string,
  types: string[],
  context: Context,
): Promise<{ header: string[]; rows: string[][]; warnings: string[] } | InputError> {
  const warnings: string[] = [];
  try {
    return await withTemporaryDatabase('expect', context, async (db) => {
      const reading = {
        db,
        table: { name: basename(path), files: [path], header: true },
        typeAt: (at: number) => types[at] ?? 'string',
        signal: context.signal,
        setKey: () => 'save it as the answers of a run are saved',
        warn: (warning: string) => void warnings.push(warning),
      };
      const source = await openCsv([{ path, name: basename(path), bytes: (await stat(path)).size }], reading);
      const plain = join(db.dir, 'plain.csv');
      const { columns } = await writePlainCsv(source, plain, false, reading);
      return { header: columns.map(({ name }) => name), rows: parse(await readFile(plain)), warnings };
    });
  } catch (error) {
    if (error instanceof QueryError) return new InputError(error.summary, '');
    if (error instanceof InputError) return error;
    throw error;
  }
}
