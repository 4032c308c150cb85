import { access, constants, open, stat } from 'node:fs/promises';
import { basename, isAbsolute, join, relative, resolve } from 'node:path';
import picomatch from 'picomatch';
import { glob, isDynamicPattern } from 'tinyglobby';
import { errorCode, InputError } from '../../base/errors.js';
import { displayPath } from '../../base/paths.js';
import { suggest } from '../../base/nearest.js';
import { isUri } from '../../suite/load/overrides.js';
import type { Suite, Table } from '../../suite/model/types.js';
import { loadGenerator, type Generator } from '../generate/generator.js';

export interface LocalFile {
  path: string;
  /** Its path below the folder that was named, which may hold partitions such as year=2020. */
  name: string;
}

/** Where a table's rows come from. */
export type Origin =
  | { kind: 'external' }
  | { kind: 'generated'; generator: Generator; names: string[] }
  | { kind: 'csv' | 'parquet'; files: LocalFile[] };

export interface TablesRequest {
  suite: Suite;
  tables: string[];
  dataDir?: string;
  scale?: number;
}

const NATURAL_ORDER = new Intl.Collator('en', { numeric: true });

async function kindOf(path: string): Promise<'file' | 'folder' | undefined> {
  try {
    const found = await stat(path);
    await access(path, constants.R_OK);
    if (found.isFile() || found.isDirectory()) return found.isFile() ? 'file' : 'folder';
  } catch (error) {
    if (errorCode(error) !== 'EACCES') return undefined;
    throw new InputError(`${displayPath(path)}: permission denied`, 'Make it readable, or use a copy.');
  }
  throw new InputError(`${displayPath(path)} is not a regular file`, 'Save its content to a file first.');
}

/** Leaves out what Spark does: names that start with a dot or an underscore, such as _SUCCESS. */
async function filesUnder(dir: string): Promise<LocalFile[]> {
  const names = await glob('**', { cwd: dir });
  return names
    .filter((name) => !name.split('/').some((part) => part.startsWith('_') && !part.includes('=')))
    .sort(NATURAL_ORDER.compare)
    .map((name) => ({ path: join(dir, name), name }));
}

/** A name that exists is taken as it is, even if it has brackets or stars. */
async function expand(pattern: string, dir: string): Promise<LocalFile[]> {
  let paths = [resolve(dir, pattern)];
  if (!(await kindOf(resolve(dir, pattern))) && isDynamicPattern(pattern)) {
    // Folders that exist are literal too, so that "Data (copy)/*.csv" works.
    let base = resolve(dir, pattern, '..');
    while (!(await kindOf(base))) base = resolve(base, '..');
    const options = { cwd: base, absolute: true, onlyFiles: false, expandDirectories: false };
    const rest = relative(base, resolve(dir, pattern)).replace(/[()]/g, '\\$&');
    paths = (await glob(rest, options)).filter((path) => !/^_/.test(basename(path)) || /^_/.test(rest));
  }
  const files: LocalFile[] = [];
  for (const path of paths.sort(NATURAL_ORDER.compare)) {
    const kind = await kindOf(path);
    if (kind === 'folder') files.push(...(await filesUnder(path)));
    if (kind === 'file') files.push({ path, name: basename(path) });
  }
  return files;
}

export async function firstBytes(path: string, length: number): Promise<Buffer> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await file.close();
  }
}

async function localOrigin(table: Table, dir: string): Promise<Origin> {
  const files = new Map<string, LocalFile>();
  for (const pattern of table.files) {
    const found = await expand(pattern, dir);
    if (found.length === 0) {
      const path = resolve(dir, pattern);
      const missing = /[*?[{]/.test(basename(pattern)) ? 'no file matches' : 'no such file';
      throw new InputError(
        `${displayPath(path)}: ${(await kindOf(path)) ? 'the folder has no data files' : missing} (table ${table.name})`,
        `Put the file there, or name it with --table ${table.name}=PATH.`,
      );
    }
    for (const file of found) files.set(file.path, file);
  }
  const parquet: string[] = [];
  const text: string[] = [];
  for (const path of files.keys()) {
    const isParquet = (await firstBytes(path, 4)).toString('latin1') === 'PAR1';
    (isParquet ? parquet : text).push(displayPath(path));
  }
  if (parquet.length > 0 && text.length > 0) {
    throw new InputError(
      `table ${table.name} mixes formats: ${parquet[0]} is Parquet and ${text[0]} is not`,
      'Name files of one format, with a glob such as *.parquet.',
    );
  }
  return { kind: parquet.length > 0 ? 'parquet' : 'csv', files: [...files.values()] };
}

/** The generator's files that make up a table, or none if it does not make them all. */
export function generatedNames(table: Table, generator: Generator): string[] {
  const names = Object.keys(generator.files);
  const found = table.files.map((pattern) =>
    isAbsolute(pattern) ? [] : names.filter((name) => name === pattern || picomatch.isMatch(name, pattern)),
  );
  return found.every((some) => some.length > 0) ? [...new Set(found.flat())] : [];
}

export function tableNamed(suite: Suite, name: string): Table {
  const table = Object.hasOwn(suite.tables, name) ? suite.tables[name] : undefined;
  if (table) return table;
  throw new InputError(`suite ${suite.name} has no table ${name}`, suggest(name, Object.keys(suite.tables)));
}

async function originOf(table: Table, dir: string, generator?: Generator): Promise<Origin> {
  if (table.files.every(isUri)) return { kind: 'external' };
  if (table.files.some(isUri)) {
    throw new InputError(
      `table ${table.name} mixes URIs and local files`,
      'Keep all its files in one place.',
    );
  }
  const names = generator ? generatedNames(table, generator) : [];
  return generator && names.length > 0 ? { kind: 'generated', generator, names } : localOrigin(table, dir);
}

/** Finds each table's files, without reading their rows. */
export async function locateTables(request: TablesRequest): Promise<{ table: Table; origin: Origin }[]> {
  const { suite, dataDir, scale } = request;
  if (dataDir !== undefined && (await kindOf(dataDir)) !== 'folder') {
    throw new InputError(
      `${displayPath(resolve(dataDir))}: no such folder`,
      "Give --data the folder that holds the suite's files, or name one file with --table NAME=PATH.",
    );
  }
  const generator =
    suite.generator && dataDir === undefined ? await loadGenerator(suite.generator) : undefined;
  const located = [];
  for (const name of request.tables) {
    const table = tableNamed(suite, name);
    located.push({ table, origin: await originOf(table, dataDir ?? suite.dir, generator) });
  }
  if (
    scale !== undefined &&
    located.length > 0 &&
    !located.some(({ origin }) => origin.kind === 'generated')
  ) {
    throw new InputError(
      `a scale sizes generated tables, and those of suite ${suite.name} are read from files`,
      `Leave out the scale, or ${suite.generator ? '--data and --table' : 'give the suite a `generator`'}.`,
    );
  }
  return located;
}
