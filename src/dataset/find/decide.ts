// Decides a table's format and files, for paths and URIs alike.
import { basename, dirname } from 'node:path';
import { InputError } from '../../base/errors.js';
import { distinct } from '../../base/lists.js';
import { FORMAT_NAMES, type Table, type TableFormat } from '../../suite/model/types.js';
import type { SetKey } from '../import/remedies.js';
import { commitsOf } from './commits.js';
import { foldersAbove, realFolder, shownPath, type Disk, type DiskEntry } from './disk.js';
import { asFile, looksLikeGlob, type DataFile } from './data-files.js';
import {
  filesUnder,
  hiddenOnes,
  inNameOrder,
  isHidden,
  LEFT_OUT_BY_SPARK,
  leftOutWarnings,
  refuseUnevenFolders,
  tableFiles,
  type LeftOut,
} from './left-out.js';
import {
  folderFormat,
  formatOfFiles,
  ICEBERG_METADATA,
  refuseHiveTransactions,
  refuseInnerFiles,
} from './sniff.js';
import { newestMetadata } from './iceberg-state.js';

export interface FoundTable {
  format: TableFormat;
  /** Iceberg has only its metadata file here, and Delta none. */
  files: DataFile[];
  /** The files and folders that its paths name. */
  roots: string[];
  leftOut: LeftOut[];
  /** Given the table's own paths, Spark reads just those files. Otherwise it must be given each. */
  isAsNamed: boolean;
}

/** What one of a table's paths gives. */
type Named = Omit<FoundTable, 'format'>;

const BACKUP = /(~|\.(bak|orig|swp))$|^(#.*#$|~\$)/i;

/** Some tools for object stores make an empty file so named, to stand for a folder. */
const FOLDER_MARK = '_$folder$';

/** A Delta or Iceberg table, if that is what the entry is. */
async function loggedTable(table: Table, entry: DiskEntry, disk: Disk): Promise<FoundTable | undefined> {
  const { path, isFolder } = entry;
  const isMetadata = ICEBERG_METADATA.test(basename(path));
  const names = isFolder ? await disk.names(path) : [];
  // A folder may have both logs, and then `format` chooses.
  const wanted = table.format === 'iceberg' ? names.filter((name) => name === 'metadata') : names;
  const format = isMetadata ? 'iceberg' : await folderFormat(path, wanted, disk);
  if ((format !== 'delta' && format !== 'iceberg') || (table.format ?? format) !== format) return undefined;
  if (format === 'delta') return { format, files: [], roots: [path], leftOut: [], isAsNamed: true };
  const state = isMetadata ? entry : await newestMetadata(path, disk);
  const roots = [dirname(dirname(state.path))];
  return { format, files: [asFile(state)], roots, leftOut: [], isAsNamed: false };
}

function foldersHolding(files: DataFile[]): string[] {
  const oneOfEach = new Map(files.map(({ path }) => [dirname(path), path]));
  return distinct([...oneOfEach.values()].flatMap(foldersAbove));
}

/** A link to a folder must not hide the log that lies above that folder. */
function inRealFolders(files: DataFile[]): Map<DataFile, DataFile> {
  const folders = distinct(files.map(({ path }) => dirname(path)));
  const real = new Map(folders.map((folder) => [folder, realFolder(folder)]));
  const moved = ({ path }: DataFile): string => `${real.get(dirname(path))}/${basename(path)}`;
  return new Map(files.map((file) => [file, { ...file, path: moved(file) }]));
}

/** The names in each folder that holds one of the files, up to the top of the disk. */
async function foldersOver(files: DataFile[], disk: Disk): Promise<Map<string, string[]>> {
  const folders = foldersHolding(files);
  return new Map(await Promise.all(folders.map(async (one) => [one, await disk.names(one)] as const)));
}

/** A hidden name counts only if the pattern spells it, or how it starts. */
function isUnasked({ path }: DiskEntry, pattern: string): boolean {
  if (pattern.split('/').some((part) => isHidden(part) && /[*?[{]/.test(part))) return false;
  return path.split('/').some((part) => isHidden(part) && !pattern.includes(part));
}

function causeToLeave(file: DataFile, pattern: string): LeftOut['cause'] | undefined {
  if (BACKUP.test(basename(file.path)) && !BACKUP.test(basename(pattern))) return 'backup';
  return file.bytes === 0 ? 'empty' : undefined;
}

async function namedBy(
  table: Table,
  pattern: string,
  matches: DiskEntry[],
  disk: Disk,
  setKey: SetKey,
): Promise<Named> {
  const unasked = matches.filter((entry) => isUnasked(entry, pattern));
  const asked = matches.filter((entry) => !isUnasked(entry, pattern));
  const roots = asked.map(({ path }) => path);
  const listings = await Promise.all(asked.map((entry) => filesUnder(entry, disk, isHidden)));
  const reached = listings.flatMap(({ files }) => files);
  refuseHiveTransactions(table, reached, pattern);
  const real = inRealFolders(reached);
  const realOf = (file: DataFile): DataFile => real.get(file) as DataFile;
  const realRoots = asked.map(({ path, isFolder }) => (isFolder ? realFolder(path) : path));
  const folders = await foldersOver([...real.values()], disk);
  // A file that is named in full is meant, whatever its folder's records say.
  const isOneFile = matches.every(({ path, isFolder }) => !isFolder && basename(path) === basename(pattern));
  const commits = isOneFile
    ? { uncommitted: new Set<DataFile>() }
    : await commitsOf([...real.values()], folders, realRoots, disk);

  const passedOver = hiddenOnes([...unasked, ...listings.flatMap(({ skipped }) => skipped)]);
  const isKept = (file: DataFile): boolean => {
    const cause = commits.uncommitted.has(realOf(file)) ? 'uncommitted' : causeToLeave(file, pattern);
    if (cause && !file.path.endsWith(FOLDER_MARK)) passedOver.push({ path: file.path, cause });
    return !cause;
  };
  const chosen = listings.map(({ files }) => tableFiles(table.name, files.filter(isKept)));
  const files = chosen.flatMap((one) => one.files);
  const leftOut = [...passedOver, ...chosen.flatMap((one) => one.leftOut)];
  const held = (files.length > 0 ? files : reached).map(realOf);
  if (!table.format) await refuseInnerFiles(table, held, folders, disk, setKey('format: parquet'));
  if (files.length === 0 && !leftOut.some(({ cause }) => cause === 'empty'))
    throw noFiles(table, pattern, matches, reached, leftOut);

  // Spark passes over a hidden file that a glob matches, but enters a hidden folder.
  const isAsNamed =
    unasked.every(({ path, isFolder }) => !isFolder && isHidden(basename(path))) &&
    leftOut.every(({ cause }) => LEFT_OUT_BY_SPARK.includes(cause));
  // Spark looks for a stream's log before it has taken the escapes out of a path.
  const streamLeadsHere = commits.streamLeadsHere && !roots.some(looksLikeGlob);
  return { files, roots, leftOut, isAsNamed: streamLeadsHere ?? isAsNamed };
}

function noFiles(
  table: Table,
  pattern: string,
  matches: DiskEntry[],
  reached: DataFile[],
  leftOut: LeftOut[],
): InputError {
  const subfolder = leftOut.find(({ cause }) => cause === 'subfolder');
  const inner = subfolder && reached.find(({ path }) => path.startsWith(`${subfolder.path}/`));
  if (inner) {
    const glob = `${shownPath(pattern)}/${inner.name.replace(/[^/]+/g, '*')}`;
    return new InputError(
      `${shownPath(pattern)} has files only in folders such as ${basename(subfolder.path)}, which Spark does not enter (table ${table.name})`,
      `Name them with a glob, such as --table '${table.name}=${glob}'.`,
    );
  }
  if (leftOut.length > 0)
    return new InputError(
      `${shownPath(pattern)} gives no data files, since ${leftOutWarnings(table.name, leftOut).join('; ')}`,
      `To read such a file all the same, name it in full: --table ${table.name}=FILE.`,
    );
  const missing = /[*?[{]/.test(basename(pattern)) ? 'no file matches' : 'no such file';
  const cause = matches.some(({ isFolder }) => isFolder) ? 'the folder has no data files' : missing;
  return new InputError(
    `${shownPath(pattern)}: ${cause} (table ${table.name})`,
    `Put the file there, or name it with --table ${table.name}=PATH.`,
  );
}

/** `patterns` are the table's `files`, as absolute paths or URIs. */
export async function findTable(
  table: Table,
  patterns: string[],
  disk: Disk,
  setKey: SetKey,
): Promise<FoundTable> {
  const parts: Named[] = [];
  for (const pattern of patterns) {
    const matches = inNameOrder(await disk.expand(pattern));
    const [only, another] = patterns.length === 1 ? matches : [];
    const logged = only && !another && (await loggedTable(table, only, disk));
    if (logged) return logged;
    if (matches.length > 0 && (table.format === 'delta' || table.format === 'iceberg'))
      throw new InputError(
        `${shownPath(pattern)} is not the folder of one ${FORMAT_NAMES[table.format]} table`,
        `Give table ${table.name} such a folder, or remove its \`format\`.`,
      );
    parts.push(await namedBy(table, pattern, matches, disk, setKey));
  }
  const named = parts.flatMap((part) => part.files);
  const files = [...new Map(named.map((file) => [file.path, file])).values()];
  if (files.length === 0) {
    const empty = parts.flatMap((part) => part.leftOut).find(({ cause }) => cause === 'empty') as LeftOut;
    throw new InputError(`${shownPath(empty.path)} is empty`, 'Check the export that wrote it.');
  }
  const format = await formatOfFiles(table, files, disk);
  if (format !== 'csv') refuseUnevenFolders(table.name, files);
  // What one path passes over, another may name.
  const read = new Set([...files.map(({ path }) => path), ...foldersHolding(files)]);
  const leftOut = parts.flatMap((part) => part.leftOut).filter(({ path }) => !read.has(path));
  const isAsNamed = files.length === named.length && parts.every((part) => part.isAsNamed);
  return { format, files, roots: parts.flatMap((part) => part.roots), leftOut, isAsNamed };
}
