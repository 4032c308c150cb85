// Tells a local table's format from its content.
import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { constants, gunzipSync } from 'node:zlib';
import { InputError } from '../../base/errors.js';
import { exists } from '../../base/files.js';
import { groupBy } from '../../base/lists.js';
import { displayPath } from '../../base/paths.js';
import { FORMAT_NAMES, type Table, type TableFormat } from '../../suite/model/types.js';
import { firstBytes, type LocalFile } from './files.js';

export const ICEBERG_METADATA = /^v?(\d+).*\.metadata\.json$/;

const START_BYTES = 1000;
const JSON_START = /^\ufeff?\s*(\[\s*)?\{\s*("[^"]*"\s*:|\})/;

export const isGzip = (start: Buffer): boolean => start.subarray(0, 2).toString('hex') === '1f8b';

/** The start of a file's text. Damaged gzip data gives none, and is left for its reader to report. */
export async function startOf(path: string): Promise<string> {
  const start = await firstBytes(path, START_BYTES);
  try {
    return (isGzip(start) ? gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }) : start).toString();
  } catch {
    return '';
  }
}

/** Undefined for an empty file, which could be of any. pyspark-jobs/sparkbench/tables/find.py does the same. */
async function fileFormat(path: string): Promise<TableFormat | undefined> {
  const start = await startOf(path);
  if (start.trim() === '') return undefined;
  if (start.startsWith('PAR1')) return 'parquet';
  if (start.startsWith('Obj\x01')) return 'avro';
  // A CSV's header may start with ORC too, but it would not end so.
  if (start.startsWith('ORC')) {
    const end = await firstBytes(path, 3, Math.max(0, (await stat(path)).size - 4));
    if (end.toString() === 'ORC') return 'orc';
  }
  return JSON_START.test(start) ? 'json' : 'csv';
}

/** For a table whose files are all its rows. */
export async function formatOfFiles(table: Table, files: LocalFile[]): Promise<TableFormat> {
  const found: { path: string; format: TableFormat }[] = [];
  for (const { path } of files) {
    const format = await fileFormat(path);
    const isText = format === 'csv' || format === 'json';
    const stated = table.format === 'csv' || table.format === 'json' ? table.format : undefined;
    if (format) found.push({ path, format: isText && stated ? stated : format });
  }
  const [first, other] = [...groupBy(found, ({ format }) => format).values()].map(([one]) => one);
  const about = (one: NonNullable<typeof first>): string =>
    `${displayPath(one.path)} is ${FORMAT_NAMES[one.format]}`;
  if (first && other) {
    throw new InputError(
      `table ${table.name} mixes formats: ${about(first)} and ${about(other)}`,
      'Name files of one format, with a glob such as *.parquet.',
    );
  }
  if (first && table.format && table.format !== first.format)
    throw new InputError(
      `table ${table.name} is declared ${table.format}, but ${about(first)}`,
      'Correct or remove its `format`.',
    );
  return first?.format ?? table.format ?? 'csv';
}

/** The format of a folder whose own records say which of its files are live. */
export async function folderFormat(folder: string): Promise<'delta' | 'iceberg' | 'hudi' | undefined> {
  if (await exists(join(folder, '_delta_log'))) return 'delta';
  if (await exists(join(folder, '.hoodie'))) return 'hudi';
  const metadata = await readdir(join(folder, 'metadata')).catch(() => []);
  return metadata.some((name) => ICEBERG_METADATA.test(name)) ? 'iceberg' : undefined;
}

/** Such files include rows that were updated or deleted. */
export async function refuseInnerFiles(table: Table, files: LocalFile[], otherwise: string): Promise<void> {
  const seen = new Set<string>();
  for (const { path } of files) {
    for (let folder = dirname(path); !seen.has(folder); folder = dirname(folder)) {
      seen.add(folder);
      const format = await folderFormat(folder);
      if (!format) continue;
      const kind = format === 'hudi' ? 'Hudi' : FORMAT_NAMES[format];
      throw new InputError(
        `${basename(path)} belongs to the ${kind} table in ${displayPath(folder)}, and may hold rows that are no longer in it`,
        `${format === 'hudi' ? 'Read it through a catalog' : `Give table ${table.name} that folder`}. To read the files themselves, ${otherwise}.`,
      );
    }
  }
}
