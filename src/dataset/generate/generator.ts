import { readFile } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { parse } from 'yaml';
import { z } from 'zod';
import { errorCode, errorMessage, InputError } from '../../base/errors.js';
import { displayPath } from '../../base/paths.js';
import { literal, QueryError, type Database } from '../duckdb.js';

const DEFAULT_SCALE = 0.1;
const DEFAULT_SEED = 1;
const MAX_SCALE = 1000;

interface Script {
  path: string;
  sql: string;
}

/** DuckDB queries that make a suite's files, by file name. */
export interface Generator {
  setup: Script[];
  files: Record<string, Script & { header: boolean }>;
}

export interface Size {
  scale: number;
  seed: number;
}

const Manifest = z.strictObject({
  setup: z.array(z.string()).default([]),
  files: z.record(
    z.string().refine((name) => basename(name) === name, 'must be a file name, with no folder'),
    z.strictObject({ sql: z.string(), header: z.boolean().default(true) }),
  ),
});

const LAYOUT =
  'A generator is a folder with a generator.yaml, such as `files: { orders.csv: { sql: orders.sql } }`.';

async function readText(path: string): Promise<string> {
  try {
    return new TextDecoder().decode(await readFile(path));
  } catch (error) {
    const cause = errorCode(error) === 'ENOENT' ? 'no such file' : errorMessage(error);
    throw new InputError(`${displayPath(path)}: ${cause}`, LAYOUT);
  }
}

async function readManifest(path: string): Promise<z.infer<typeof Manifest>> {
  const text = await readText(path);
  try {
    return Manifest.parse(parse(text));
  } catch (error) {
    const cause =
      error instanceof z.ZodError
        ? error.issues.map((issue) => [...issue.path, issue.message].join(': ')).join('; ')
        : errorMessage(error).split('\n')[0];
    throw new InputError(`${displayPath(path)}: ${cause}`, LAYOUT);
  }
}

export async function loadGenerator(dir: string): Promise<Generator> {
  const manifest = await readManifest(join(dir, 'generator.yaml'));
  const script = async (name: string): Promise<Script> => ({
    path: resolve(dir, name),
    sql: await readText(resolve(dir, name)),
  });
  const files: Generator['files'] = {};
  for (const [name, { sql, header }] of Object.entries(manifest.files)) {
    files[name] = { ...(await script(sql)), header };
  }
  return { setup: await Promise.all(manifest.setup.map(script)), files };
}

export function sizeOf({ scale = DEFAULT_SCALE, seed = DEFAULT_SEED }: Partial<Size>): Size {
  if (scale > 0 && scale <= MAX_SCALE) return { scale, seed };
  throw new InputError(`scale ${scale} is out of range`, `Give a scale above 0 and at most ${MAX_SCALE}.`);
}

/** Turns DuckDB's refusal into an error that names the SQL at fault. */
export async function blaming<T>(path: string, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    throw new InputError(`${displayPath(path)}: ${error.summary}`, "Correct the generator's DuckDB SQL.");
  }
}

export interface GeneratedFile {
  name: string;
  path: string;
  header: boolean;
  /** The view that yields its rows. */
  view: string;
}

/** Runs the set-up, and defines a view for each of the named files. No row is made until one is read. */
export async function defineFiles(
  db: Database,
  generator: Generator,
  names: string[],
  { scale, seed }: Size,
): Promise<GeneratedFile[]> {
  await db.query(
    `SET VARIABLE scale = ${literal(String(scale))}::DOUBLE; SET VARIABLE seed = ${seed}::BIGINT`,
  );
  for (const { path, sql } of generator.setup) await blaming(path, db.query(sql));
  const defined: GeneratedFile[] = [];
  for (const [name, { path, sql, header }] of Object.entries(generator.files)) {
    if (!names.includes(name)) continue;
    const view = `generated_file_${defined.length}`;
    await blaming(path, db.query(`CREATE VIEW ${view} AS ${sql}`));
    defined.push({ name, path, header, view });
  }
  return defined;
}
