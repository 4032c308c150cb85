import { readdir, stat } from 'node:fs/promises';
import { basename, join, posix, resolve } from 'node:path';
import type { Context } from '../base/context.js';
import { errorCode, InputError } from '../base/errors.js';
import { temporaryName } from '../base/files.js';
import { keptName, ledgerOf } from '../base/outputs.js';
import type { StorageEntry, HdfsStorage } from './types.js';

/** A file or folder to upload, with each file in it by its relative path ('' for a file itself). */
export interface LocalFiles {
  path: string;
  files: { relative: string; bytes: number }[];
}

export interface Upload {
  local: string;
  remote: string;
  bytes: number;
  action: 'uploaded' | 'replaced' | 'skipped';
}

async function filesIn(root: string, relative: string): Promise<LocalFiles['files']> {
  const path = relative ? join(root, relative) : root;
  const stats = await stat(path).catch((error: unknown) => {
    const cause =
      errorCode(error) === 'ENOENT' ? 'no such file or folder' : `cannot be read (${errorCode(error)})`;
    throw new InputError(`${path}: ${cause}`, 'Check the path. The last argument is the place in HDFS.');
  });
  if (stats.isFile()) return [{ relative, bytes: stats.size }];
  if (!stats.isDirectory()) throw new InputError(`${path} is not a regular file`, 'Save it to a file first.');
  const files = [];
  for (const name of (await readdir(path)).sort())
    files.push(...(await filesIn(root, posix.join(relative, name))));
  return files;
}

/** Checks the local side, which needs no HDFS. */
export function findSources(paths: string[]): Promise<LocalFiles[]> {
  return Promise.all(paths.map(async (path) => ({ path, files: await filesIn(path, '') })));
}

const versionOf = (entry?: StorageEntry): string => `${entry?.bytes} ${entry?.modifiedMs}`;

/** A file that this machine's bench did not upload is kept, under a name that Spark does not read as data. */
async function replace(
  local: string,
  target: string,
  present: StorageEntry | undefined,
  storage: HdfsStorage,
  context: Context,
): Promise<void> {
  const ledger = ledgerOf(`hdfs:${target}`);
  if (present?.type === 'file' && !(await ledger.holds(versionOf(present)))) {
    const nameOf = (count: number): string =>
      posix.join(posix.dirname(target), `_${keptName(present.name, count)}`);
    let count = 1;
    while (await storage.stat(nameOf(count))) count++;
    // The new file comes first, so that a failed upload changes nothing.
    const waiting = temporaryName(target);
    await storage.put(local, waiting, context);
    await storage.rename(target, nameOf(count));
    await storage.rename(waiting, target);
    context.warn(`${target} was not as bench uploaded it, so it is kept as ${nameOf(count)}.`);
  } else {
    await storage.put(local, target, context);
  }
  await ledger.add(versionOf(await storage.stat(target)));
}

/** As `cp -r` does: into `remote` if it is a folder, ends in / or must take several, and otherwise as `remote`. */
export async function putSources(
  sources: LocalFiles[],
  remote: string,
  storage: HdfsStorage,
  context: Context,
): Promise<Upload[]> {
  const into =
    sources.length > 1 || remote.endsWith('/') || (await storage.stat(remote))?.type === 'directory';
  const planned = new Map<string, { local: string; bytes: number }>();
  for (const { path, files } of sources) {
    for (const { relative, bytes } of files) {
      const local = join(path, relative);
      const target = storage.absolute(posix.join(remote, into ? basename(resolve(path)) : '', relative));
      const rival = planned.get(target)?.local ?? local;
      if (resolve(rival) !== resolve(local)) {
        throw new InputError(
          `${rival} and ${local} would both become ${target}`,
          'Put them in separate folders.',
        );
      }
      planned.set(target, { local, bytes });
    }
  }
  const uploads: Upload[] = [];
  for (const [target, { local, bytes }] of planned) {
    const present = await storage.stat(target);
    const same = present !== undefined && (await storage.holds(local, target));
    if (!same) await replace(local, target, present, storage, context);
    const action = same ? 'skipped' : present ? 'replaced' : 'uploaded';
    uploads.push({ local, remote: target, bytes, action });
  }
  return uploads;
}
