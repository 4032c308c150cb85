// Folders whose own records say which of their files count: a stream's, and those that Databricks writes.
import { basename, dirname } from 'node:path';
import { unescape } from 'node:querystring';
import { z } from 'zod';
import { InputError } from '../../base/errors.js';
import { groupBy } from '../../base/lists.js';
import { shownPath, type Disk, type DiskEntry } from './disk.js';
import type { DataFile } from './data-files.js';

const STREAM_LOG = '_spark_metadata';

const streamFile = z.object({ path: z.string() });
const databricksCommit = z.object({ removed: z.array(z.string()).default([]) });

export interface Commits {
  uncommitted: Set<DataFile>;
  /** Given a stream's folder alone, Spark follows its log: to these files, or to where they were first written. */
  streamLeadsHere?: boolean;
}

function unknownCommits(cause: string): InputError {
  const remedy = "Restore it, or name the table's files in a list.";
  return new InputError(`${cause}, so it is not known which files were committed`, remedy);
}

async function recordIn<T>({ path, bytes }: DiskEntry, disk: Disk, parse: (text: string) => T): Promise<T> {
  const text = (await disk.read(path, 0, bytes)).toString();
  try {
    return parse(text);
  } catch {
    throw unknownCommits(`${shownPath(path)} is damaged`);
  }
}

/** The paths that a stream has committed. A `.compact` batch holds all those before it. */
async function streamPaths(folder: string, disk: Disk): Promise<string[]> {
  const log = `${folder}/${STREAM_LOG}`;
  const batches = new Map<number, DiskEntry>();
  for (const entry of await disk.list(log)) {
    const number = /^(\d+)(\.compact)?$/.exec(basename(entry.path))?.[1];
    if (number !== undefined) batches.set(Number(number), entry);
  }
  const last = [...batches.keys()].reduce((one, other) => Math.max(one, other), -1);
  const paths: string[][] = [];
  for (let number = last; number >= 0; number--) {
    const batch = batches.get(number);
    if (!batch) throw unknownCommits(`${shownPath(log)} lacks batch ${number}`);
    // The first line is the log's version.
    const linesOf = (text: string): string[] => text.trim().split('\n').slice(1);
    const pathOf = (line: string): string => unescape(streamFile.parse(JSON.parse(line)).path);
    paths.push(await recordIn(batch, disk, (text) => linesOf(text).map(pathOf)));
    if (batch.path.endsWith('.compact')) break;
  }
  return paths.flat();
}

/** A file is known by its path below the folder, so a stream that was copied here is read here. */
async function followStream(
  folder: string,
  files: DataFile[],
  isWhole: boolean,
  disk: Disk,
): Promise<{ uncommitted: DataFile[]; leadsHere: boolean }> {
  const byName = groupBy(files, ({ path }) => basename(path));
  const withoutFileScheme = (path: string): string => path.replace(/^file:\/+/, '/');
  const committed = new Set<DataFile>();
  let leadsHere = true;
  for (const recorded of await streamPaths(folder, disk)) {
    const file = byName
      .get(basename(recorded))
      ?.find(({ path }) => recorded.endsWith(path.slice(folder.length)));
    if (!file && isWhole)
      throw new InputError(
        `${shownPath(folder)} lacks ${basename(recorded)}, which its stream committed`,
        "Restore the file. Or read what is left with the glob 'FOLDER/*', which gives no column for the partitions that it matches.",
      );
    if (!file) continue;
    committed.add(file);
    leadsHere &&= withoutFileScheme(recorded) === withoutFileScheme(file.path);
  }
  return { uncommitted: files.filter((file) => !committed.has(file)), leadsHere };
}

/** Databricks leaves overwritten files, and those of a write that only started, until the next VACUUM. */
async function voidOnDatabricks(folder: string, files: DataFile[], disk: Disk): Promise<DataFile[]> {
  const entries = await disk.list(folder);
  const names = new Set(entries.map(({ path }) => basename(path)));
  const commits = entries.filter(({ path, bytes }) => basename(path).startsWith('_committed_') && bytes > 0);
  const removedBy = (commit: DiskEntry): Promise<string[]> =>
    recordIn(commit, disk, (text) => databricksCommit.parse(JSON.parse(text)).removed);
  const removed = new Set((await Promise.all(commits.map(removedBy))).flat());
  return files.filter(({ path }) => {
    const write = /-tid-(\d+)-/.exec(basename(path))?.[1];
    const onlyStarted = names.has(`_started_${write}`) && !names.has(`_committed_${write}`);
    return dirname(path) === folder && (onlyStarted || removed.has(basename(path)));
  });
}

/** `folders` are all that hold the files, with the names in each. `roots` are those that the table names. */
export async function commitsOf(
  files: DataFile[],
  folders: Map<string, string[]>,
  roots: string[],
  disk: Disk,
): Promise<Commits> {
  const commits: Commits = { uncommitted: new Set() };
  const inside = (folder: string): DataFile[] => files.filter(({ path }) => path.startsWith(`${folder}/`));
  for (const [folder, names] of folders) {
    if (names.includes(STREAM_LOG)) {
      const isWhole = roots.includes(folder);
      // A stream writes only in its folder and its partitions. Another folder there is a table of its own.
      const isStreams = ({ path }: DataFile): boolean =>
        isWhole || /^(\/[^/]*=[^/]*)*\/[^/]+$/.test(path.slice(folder.length));
      const own = inside(folder).filter(isStreams);
      if (own.length === 0 && !isWhole) continue;
      const { uncommitted, leadsHere } = await followStream(folder, own, isWhole, disk);
      for (const file of uncommitted) commits.uncommitted.add(file);
      if (isWhole && roots.length === 1) commits.streamLeadsHere = leadsHere;
    }
    if (names.some((name) => /^_(committed|started)_/.test(name)))
      for (const file of await voidOnDatabricks(folder, inside(folder), disk)) commits.uncommitted.add(file);
  }
  return commits;
}
