// Writes the files that a user asks for by name, without destroying one that bench did not write.
import { createHash } from 'node:crypto';
import { constants, writeFileSync } from 'node:fs';
import { appendFile, copyFile, mkdir, readFile, readlink, realpath, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, extname, join, relative, resolve } from 'node:path';
import { digestOf } from './digest.js';
import { errorCode } from './errors.js';
import { exists, fitName, writeFileAtomic } from './files.js';
import { displayPath, homePath } from './paths.js';

export type Warn = (message: string) => void;

export const RESULTS_FILE = 'results.json';

/** What a run writes into its folder. */
export const RUN_FILES = [
  RESULTS_FILE,
  'report.html',
  'answers',
  'charts',
  'plans',
  'jobs',
  'eventlogs',
  'logs',
];

/** In a run folder, the record of what bench wrote there. */
const LEDGER = '.written';

/** What every run draws. A run from before the ledger has no record of them. */
const DRAWN_BY_A_RUN = /^(report\.html|charts\/[^/]+\.(svg|png|vl\.json))$/;

const DESCRIPTORS: Record<string, string> = { '/dev/stdout': '1', '/dev/stderr': '2' };

/** What bench last left under a name. */
export interface Ledger {
  /** Undefined if it has no record of the name. */
  holds(version: string): Promise<boolean | undefined>;
  add(version: string): Promise<void>;
}

export function ledgerOf(name: string, file = homePath('data', 'written', digestOf(name))): Ledger {
  const key = digestOf(name);
  return {
    async holds(version) {
      const lines = (await readFile(file, 'utf8').catch(() => '')).split('\n');
      const own = lines.filter((line) => line.startsWith(key));
      return own.length === 0 ? undefined : own.includes(`${key} ${version}`);
    },
    async add(version) {
      // Without the record, the file is only kept once more than it need be.
      await mkdir(dirname(file), { recursive: true })
        .then(() => appendFile(file, `${key} ${version}\n`))
        .catch(() => undefined);
    },
  };
}

/** Where a path leads, even through a link whose target does not exist yet. */
export async function destinationOf(path: string): Promise<string> {
  const full = resolve(path);
  try {
    return await realpath(full);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
    const folder = await destinationOf(dirname(full));
    const link = await readlink(full).catch(() => undefined);
    return link === undefined ? join(folder, basename(full)) : destinationOf(resolve(folder, link));
  }
}

/** The run folder that holds a file, at most `depth` folders up. */
export async function runFolderOf(file: string, depth: number): Promise<string | undefined> {
  const folder = dirname(file);
  if (await exists(join(folder, RESULTS_FILE))) return folder;
  return depth > 1 ? runFolderOf(folder, depth - 1) : undefined;
}

/** report.kept.md, then report.kept-2.md. */
export function keptName(name: string, count: number): string {
  const extension = extname(name).slice(0, 10);
  return `${fitName(name.slice(0, name.length - extension.length), 200)}.kept${count > 1 ? `-${count}` : ''}${extension}`;
}

async function keep(file: string): Promise<string> {
  for (let count = 1; ; count++) {
    const kept = join(dirname(file), keptName(basename(file), count));
    try {
      await copyFile(file, kept, constants.COPYFILE_EXCL);
      return kept;
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error;
    }
  }
}

const versionOf = (content: string | Uint8Array): string =>
  createHash('sha256').update(content).digest('hex').slice(0, 32);

/** Links, pipes and devices are written through. A file that bench did not write, or that was edited, is kept. */
export async function writeOutput(path: string, content: string | Uint8Array, warn: Warn): Promise<void> {
  // Opening these by name would empty a file that the shell appends to, and fails on a socket.
  const descriptor = DESCRIPTORS[path] ?? /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(path)?.[1];
  if (descriptor === '1' || descriptor === '2')
    return void process[descriptor === '1' ? 'stdout' : 'stderr'].write(content);
  if (descriptor) return writeFileSync(Number(descriptor), content);
  const found = await stat(path).catch(() => undefined);
  if (found && !found.isFile()) return writeFile(path, content);

  const file = await destinationOf(path);
  const run = await runFolderOf(file, 2);
  // A run folder carries its own record, so that it can be moved.
  const ledger = run ? ledgerOf(relative(run, file), join(run, LEDGER)) : ledgerOf(file);
  const version = versionOf(content);
  const present = found?.size ? versionOf(await readFile(file)) : version;
  const isOurs = async (): Promise<boolean> =>
    (await ledger.holds(present)) ?? (run !== undefined && DRAWN_BY_A_RUN.test(relative(run, file)));
  if (present !== version && !(await isOurs()))
    warn(
      `${displayPath(resolve(path))} was not as bench wrote it, so it is kept as ${displayPath(await keep(file))}.`,
    );
  if (!(await ledger.holds(version))) await ledger.add(version);
  // An empty file was made for this, as by mktemp or a CI system, which may hold it open. A file's other hard
  // links, such as a backup's, keep what they had.
  await (found?.size === 0 && found.nlink === 1 ? writeFile(file, content) : writeFileAtomic(file, content));
}
