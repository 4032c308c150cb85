import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { errorCode, errorMessage, InputError } from '../base/errors.js';
import { writeJson } from '../base/files.js';
import { RESULTS_FILE } from '../base/outputs.js';
import { absolute, displayPath } from '../base/paths.js';
import { parseRun } from './schema.js';
import { scrubRun } from './scrub.js';
import { FORMAT_VERSION, type Run } from './types.js';
import { inCurrentForm } from './upgrade.js';

const MAX_DEPTH = 4;

/** Reads and checks the results of the run folder `dir`. */
export async function readRun(dir: string): Promise<Run> {
  const file = join(dir, RESULTS_FILE);
  const damaged = (cause: string): InputError =>
    new InputError(
      `${displayPath(file)} is damaged: ${cause}`,
      'Restore the file, or measure again with `bench run`.',
    );
  const text = await readFile(file, 'utf8').catch((error: unknown) => {
    if (!['ENOENT', 'ENOTDIR'].includes(errorCode(error) ?? '')) throw damaged(errorMessage(error));
    throw new InputError(
      `${displayPath(dir)} is not a run folder: it has no ${RESULTS_FILE}`,
      'Name a folder that `bench run` wrote, such as output/<suite>/<time>.',
    );
  });
  let json: unknown;
  try {
    json = JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (error) {
    throw damaged(errorMessage(error));
  }
  const version = (json as Partial<Run> | null)?.formatVersion;
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    throw new InputError(
      `${displayPath(file)} has format version ${version}, and this bench reads up to ${FORMAT_VERSION}`,
      'Upgrade sparkbench.',
    );
  }
  const run = parseRun(json);
  if (typeof run === 'string') throw damaged(run);
  return inCurrentForm(run);
}

export async function writeRun(dir: string, run: Run): Promise<void> {
  await writeJson(join(dir, RESULTS_FILE), scrubRun(run));
}

/** The run folders at or below `root`. */
export async function listRuns(root: string, depth = MAX_DEPTH): Promise<string[]> {
  const entries = await readdir(root, { withFileTypes: true }).catch(() => []);
  if (entries.some(({ name }) => name === RESULTS_FILE)) return [root];
  if (depth === 0) return [];
  const folders = entries.filter((entry) => entry.isDirectory()).map(({ name }) => join(root, name));
  return (await Promise.all(folders.sort().map((folder) => listRuns(folder, depth - 1)))).flat();
}

/** By the run's own clock, since copying a folder changes its files' times. */
async function startTime(dir: string): Promise<number> {
  const file = join(dir, RESULTS_FILE);
  const stated = /"startedAt":\s*"([^"]+)"/.exec(await readFile(file, 'utf8'))?.[1];
  return Date.parse(stated ?? '') || (await stat(file)).mtimeMs;
}

/** The run folder that the user named, or else the newest under ./output. */
export async function findRun(dir: string | undefined): Promise<string> {
  if (dir !== undefined) return absolute(basename(dir) === RESULTS_FILE ? dirname(dir) : dir);
  let newest: { dir: string; time: number } | undefined;
  for (const candidate of await listRuns(absolute('output'))) {
    const time = await startTime(candidate);
    if (!newest || time >= newest.time) newest = { dir: candidate, time };
  }
  if (newest) return newest.dir;
  throw new InputError('there is no run under ./output', 'Name a run folder, or make one with `bench run`.');
}
