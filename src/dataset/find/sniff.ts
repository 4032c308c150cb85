// Tells a table's format from its content.
import { basename } from 'node:path';
import { constants, gunzipSync } from 'node:zlib';
import { InputError } from '../../base/errors.js';
import { FORMAT_NAMES, type Table, type TableFormat } from '../../suite/model/types.js';
import { foldersAbove, shownPath, type Disk } from './disk.js';
import { filesToOpen, type DataFile } from './data-files.js';

export const ICEBERG_METADATA = /^v?(\d+).*\.metadata\.json$/;

/** Endings by which Hadoop knows a codec, other than gzip's. */
export const CODEC_ENDING = /\.(bz2|deflate|lz4|snappy|zst)$/;

const START_BYTES = 1000;
/** Comments or a Markdown fence above it are let through, so that the error about them is one about JSON. */
const JSON_START = /^\ufeff?\s*((\/\/|\/\*|#|--|```).*\s+)*(\[\s*)?\{\s*("[^"]*"\s*:|\})/;

const HIVE_TRANSACTION = /\/(base_\d{7}|(delete_)?delta_\d{7}_\d{7}(_\d+)?)(_v\d+)?(?=\/)/;

export const isGzip = (start: Buffer): boolean => start.subarray(0, 2).toString('hex') === '1f8b';

/** The start of a file's text. Damaged gzip data gives none, and is left for its reader to report. */
export async function textAtStart(path: string, disk: Disk, bytes = START_BYTES): Promise<string> {
  const start = await disk.read(path, 0, bytes);
  try {
    return (isGzip(start) ? gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }) : start).toString();
  } catch {
    return '';
  }
}

/** Undefined for an empty file, which could be of any. */
async function fileFormat({ path, bytes }: DataFile, disk: Disk): Promise<TableFormat | undefined> {
  const start = await textAtStart(path, disk);
  if (start.trim() === '') return undefined;
  if (start.startsWith('PAR1')) return 'parquet';
  if (start.startsWith('Obj\x01')) return 'avro';
  // A CSV's header may start with ORC too, but it would not end so.
  if (start.startsWith('ORC') && String(await disk.read(path, Math.max(0, bytes - 4), 3)) === 'ORC')
    return 'orc';
  if (CODEC_ENDING.test(path)) return /\.(nd)?jsonl?\.\w+$/.test(path) ? 'json' : 'csv';
  return JSON_START.test(start) ? 'json' : 'csv';
}

/** For a table whose files are all its rows. */
export async function formatOfFiles(table: Table, files: DataFile[], disk: Disk): Promise<TableFormat> {
  const stated = table.format === 'csv' || table.format === 'json' ? table.format : undefined;
  const examples = new Map<TableFormat, string>();
  for (const file of filesToOpen(files, disk)) {
    const found = await fileFormat(file, disk);
    const format = found === 'csv' || found === 'json' ? (stated ?? found) : found;
    if (format && !examples.has(format))
      examples.set(format, `${shownPath(file.path)} is ${FORMAT_NAMES[format]}`);
  }
  const [format] = examples.keys();
  const [first, other] = examples.values();
  if (other)
    throw new InputError(
      `table ${table.name} mixes formats: ${first} and ${other}`,
      'Name files of one format, with a glob such as *.parquet.',
    );
  if (format && table.format && table.format !== format)
    throw new InputError(
      `table ${table.name} is declared ${table.format}, but ${first}`,
      'Correct or remove its `format`.',
    );
  return format ?? table.format ?? 'csv';
}

/** The format of a folder whose own log says which of its files are live. Delta's comes first, since Iceberg's may lag it. */
export async function folderFormat(
  folder: string,
  names: string[],
  disk: Disk,
): Promise<'delta' | 'iceberg' | 'hudi' | undefined> {
  if (names.includes('_delta_log')) return 'delta';
  if (names.includes('.hoodie')) return 'hudi';
  const metadata = names.includes('metadata') ? await disk.names(`${folder}/metadata`) : [];
  return metadata.some((name) => ICEBERG_METADATA.test(name)) ? 'iceberg' : undefined;
}

/** Such files include rows that were updated or deleted. `folders` are all that hold them, with the names in each. */
export async function refuseInnerFiles(
  table: Table,
  files: DataFile[],
  folders: Map<string, string[]>,
  disk: Disk,
  otherwise: string,
): Promise<void> {
  const unlogged = files.filter(({ path }) => !/\.(csv|tsv|txt)(\.gz)?$/i.test(path));
  for (const [folder, names] of folders) {
    const format = await folderFormat(folder, names, disk);
    const file = format && unlogged.find(({ path }) => foldersAbove(path).includes(folder));
    if (!format || !file) continue;
    const kind = format === 'hudi' ? 'Hudi' : FORMAT_NAMES[format];
    throw new InputError(
      `${basename(file.path)} belongs to the ${kind} table in ${shownPath(folder)}, and may hold rows that are no longer in it`,
      `${format === 'hudi' ? 'Read it through a catalog' : `Give table ${table.name} that folder`}. To read the files themselves, ${otherwise}.`,
    );
  }
}

/** Spark would read a row from its base and from each delta, or miss the deltas. One that is named in full is meant. */
export function refuseHiveTransactions(table: Table, files: DataFile[], pattern: string): void {
  for (const { path } of files) {
    const folder = HIVE_TRANSACTION.exec(path);
    if (!folder || pattern.includes(folder[0])) continue;
    throw new InputError(
      `table ${table.name} is one of Hive's transactional tables, whose updates and deletions Spark cannot apply: it has ${shownPath(path.slice(0, folder.index) + folder[0])}`,
      'Have Hive write its rows to an external table, and give that folder.',
    );
  }
}
