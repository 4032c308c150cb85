import { mkdir, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../../base/context.js';
import { digestOf } from '../../base/digest.js';
import { InputError } from '../../base/errors.js';
import { exists, temporaryName } from '../../base/files.js';
import { withLock } from '../../base/lock.js';
import { displayPath } from '../../base/paths.js';
import type { Suite, Table } from '../../suite/model/types.js';
import { literal, withDatabase } from '../duckdb.js';
import { runGenerator } from './program.js';
import { blaming, defineFiles, loadGenerator, sizeOf, type Size, type SqlGenerator } from './generator.js';
import {
  generatedNames,
  localOrigin,
  tableNamed,
  type GeneratedOrigin,
  type LocalOrigin,
  type TablesRequest,
} from '../find/locate.js';

export interface GenerateRequest {
  suite: Suite;
  /** By default, every file that the generator makes. */
  tables?: string[];
  out: string;
  scale?: number;
  seed?: number;
  overwrite?: boolean;
}

export interface WrittenFile {
  path: string;
  /** Not of a command's files. */
  rows?: number;
  bytes: number;
}

async function refuseToOverwrite(paths: string[]): Promise<void> {
  for (const path of paths) {
    if (await exists(path)) {
      throw new InputError(
        `${displayPath(path)} already exists`,
        'Choose another --out, or add --force to replace it.',
      );
    }
  }
}

/** Gives the rows of each file. */
function copyQueries(
  generator: SqlGenerator,
  names: string[],
  size: Size,
  dir: string,
  context: Context,
): Promise<Map<string, number>> {
  return withDatabase(dir, context, async (db) => {
    const counts = new Map<string, number>();
    for (const { name, path, header, view } of await defineFiles(db, generator, names, size)) {
      context.progress({ message: `Generating ${name} at scale ${size.scale}` });
      const copy = `COPY ${view} TO ${literal(join(dir, name))} (FORMAT csv, HEADER ${header})`;
      const [result] = await blaming(path, db.query<{ Count: bigint }>(copy));
      counts.set(name, Number(result?.Count));
    }
    return counts;
  });
}

/** Writes a suite's raw files. They appear together, once all are whole. */
export async function generateFiles(request: GenerateRequest, context: Context): Promise<WrittenFile[]> {
  const { suite, out } = request;
  if (!suite.generator) {
    throw new InputError(
      `suite ${suite.name} has no generator`,
      'Give it a `generator` key, or bring its files.',
    );
  }
  const size = sizeOf(request);
  const generator = await loadGenerator(suite.generator);
  const names =
    request.tables?.flatMap((name) => {
      const found = generatedNames(tableNamed(suite, name), generator);
      if (found.length > 0) return found;
      throw new InputError(`the generator does not make table ${name}`, 'Leave it out of --only.');
    }) ?? generator.names;
  if (request.seed !== undefined && 'command' in generator && !generator.command.join().includes('{seed}'))
    throw new InputError(`the generator of ${suite.name} takes no seed`, 'Leave out --seed.');
  const guarded = request.overwrite ? [] : names.map((name) => join(out, name));
  await refuseToOverwrite(guarded);

  const dir = temporaryName(join(out, 'generate'));
  await mkdir(dir, { recursive: true });
  try {
    let counts: Map<string, number | undefined> = new Map(names.map((name) => [name, undefined]));
    if ('command' in generator) await runGenerator(generator, size, dir, context);
    else counts = await copyQueries(generator, names, size, dir, context);
    await refuseToOverwrite(guarded);
    const written: WrittenFile[] = [];
    for (const [name, rows] of counts) {
      const path = join(out, name);
      await rename(join(dir, name), path);
      written.push({ path, rows, bytes: (await stat(path)).size });
    }
    return written;
  } finally {
    await rm(dir, { recursive: true, force: true });
  }
}

/** A table's raw files, which are written once, under `parent`. */
export async function rawFiles(
  table: Table,
  { generator, names }: GeneratedOrigin,
  { suite, scale }: TablesRequest,
  parent: string,
  context: Context,
): Promise<LocalOrigin> {
  const queries = names.map((name) => [name, generator.files[name]?.sql, generator.files[name]?.header]);
  const out = join(parent, `generated-${digestOf(queries)}`);
  await withLock(out, `generate table ${table.name}`, context, async () => {
    const isThere = await Promise.all(names.map((name) => exists(join(out, name))));
    if (isThere.includes(false))
      await generateFiles({ suite, tables: [table.name], out, scale, overwrite: true }, context);
  });
  return localOrigin(table, out, String);
}
