import { readFile, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { temporaryFolder } from '../../base/claims.js';
import type { Context } from '../../base/context.js';
import { InputError } from '../../base/errors.js';
import { QueryError, withDatabase } from '../duckdb.js';
import { openCsv } from './csv/source.js';
import { writePlainCsv } from './plain-csv.js';

/** A small CSV with a header, as the plain texts of its values. `types` go by position, and the rest are text. */
export async function readAsTable(
  path: string,
  types: string[],
  context: Context,
): Promise<{ header: string[]; rows: string[][]; warnings: string[] } | InputError> {
  const { dir, remove } = await temporaryFolder('expect');
  const warnings: string[] = [];
  try {
    return await withDatabase(dir, context, async (db) => {
      const reading = {
        db,
        table: { name: basename(path), files: [path], header: true },
        typeAt: (at: number) => types[at] ?? 'string',
        signal: context.signal,
        setKey: () => 'save it as the answers of a run are saved',
        warn: (warning: string) => void warnings.push(warning),
      };
      const plain = join(dir, 'plain.csv');
      const { columns } = await writePlainCsv(
        await openCsv([{ path, name: basename(path), bytes: (await stat(path)).size }], reading),
        plain,
        false,
        reading,
      );
      return { header: columns.map(({ name }) => name), rows: parse(await readFile(plain)), warnings };
    });
  } catch (error) {
    if (error instanceof QueryError) return new InputError(error.summary, '');
    if (error instanceof InputError) return error;
    throw error;
  } finally {
    await remove();
  }
}
