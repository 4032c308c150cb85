import { isAbsolute, resolve } from 'node:path';
import picomatch from 'picomatch';
import { InputError } from '../../base/errors.js';
import { suggest } from '../../base/nearest.js';
import { absolute, displayPath } from '../../base/paths.js';
import { isUri } from '../../suite/load/overrides.js';
import type { Suite, Table } from '../../suite/model/types.js';
import {
  loadGenerator,
  type CommandGenerator,
  type Generator,
  type SqlGenerator,
} from '../generate/generator.js';
import { keySetter, type SetKey } from '../import/remedies.js';
import { localDisk, localEntry, type DiskEntry } from './disk.js';
import { filesUnder } from './left-out.js';
import { findTable, type FoundTable } from './decide.js';

export interface LocalOrigin extends FoundTable {
  kind: 'local';
  /** What the table's paths start from. */
  dir: string;
  /** A generator's command wrote them. */
  generated?: true;
}

export interface GeneratedOrigin {
  kind: 'generated';
  generator: SqlGenerator;
  names: string[];
}

/** Where a table's rows come from. An external table is given by URI or catalog. */
export type Origin = { kind: 'external' } | GeneratedOrigin | LocalOrigin;

/** An origin, or a command that has yet to write the table's files. */
export type Located = Origin | { kind: 'command'; generator: CommandGenerator };

export function isGenerated(origin: Located): boolean {
  return origin.kind === 'local' ? origin.generated === true : origin.kind !== 'external';
}

export interface TablesRequest {
  suite: Suite;
  tables: string[];
  dataDir?: string;
  scale?: number;
}

export async function localOrigin(table: Table, dir: string, setKey: SetKey): Promise<LocalOrigin> {
  const paths = table.files.map((pattern) => resolve(dir, pattern));
  const found = await findTable(table, paths, localDisk, setKey);
  if (found.format !== 'delta') return { kind: 'local', dir, ...found };
  // Its log is digested, and all of it may be copied to HDFS.
  const root = localEntry(found.roots[0] as string) as DiskEntry;
  const { files } = await filesUnder(root, localDisk, (name) => name.startsWith('.'));
  return { kind: 'local', dir, ...found, files };
}

/** By folder. A run loads its suite anew, so it lists each table once, and a later run sees a change. */
const listed = new WeakMap<Table, Map<string, LocalOrigin>>();

export async function listedOrigin(table: Table, suite: Suite, dir: string): Promise<LocalOrigin> {
  const origins = listed.get(table) ?? new Map<string, LocalOrigin>();
  const origin = origins.get(dir) ?? (await localOrigin(table, dir, keySetter(table, suite)));
  listed.set(table, origins.set(dir, origin));
  return origin;
}

/** The generator's files that make up a table, or none if it does not make them all. */
export function generatedNames(table: Table, { names }: Generator): string[] {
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

async function originOf(table: Table, suite: Suite, dir: string, generator?: Generator): Promise<Located> {
  if (table.files.every(isUri)) return { kind: 'external' };
  if (table.files.some(isUri)) {
    throw new InputError(
      `table ${table.name} mixes URIs and local files`,
      'Keep all its files in one place.',
    );
  }
  const names = generator ? generatedNames(table, generator) : [];
  if (!generator || names.length === 0) return listedOrigin(table, suite, dir);
  return 'command' in generator ? { kind: 'command', generator } : { kind: 'generated', generator, names };
}

/** Finds each table's files, without reading their rows. */
export async function locateTables(request: TablesRequest): Promise<{ table: Table; origin: Located }[]> {
  const { suite, scale } = request;
  const dataDir = request.dataDir === undefined ? undefined : absolute(request.dataDir);
  if (dataDir !== undefined && !localEntry(dataDir)?.isFolder) {
    throw new InputError(
      `${displayPath(dataDir)}: no such folder`,
      "Give --data the folder that holds the suite's files, or name one file with --table NAME=PATH.",
    );
  }
  const generator =
    suite.generator && dataDir === undefined ? await loadGenerator(suite.generator) : undefined;
  const located = [];
  for (const name of request.tables) {
    const table = tableNamed(suite, name);
    located.push({ table, origin: await originOf(table, suite, dataDir ?? suite.dir, generator) });
  }
  if (scale !== undefined && located.length > 0 && !located.some(({ origin }) => isGenerated(origin))) {
    throw new InputError(
      `a scale sizes generated tables, and those of suite ${suite.name} are read from files`,
      `Leave out the scale, or ${suite.generator ? '--data and --table' : 'give the suite a `generator`'}.`,
    );
  }
  return located;
}
