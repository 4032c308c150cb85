// Finds a table that is given by URI, through a Spark that can reach it.
import { basename } from 'node:path';
import type { Context } from '../../base/context.js';
import type { Ask } from '../../driver/types.js';
import type { JobProblem } from '../../driver/messages.js';
import type { FilesTable } from '../../driver/tables.js';
import type { Suite, Table } from '../../suite/model/types.js';
import type { Disk, DiskEntry } from '../find/disk.js';
import { oneByOne } from '../find/data-files.js';
import { leftOutWarnings } from '../find/left-out.js';
import { findTable } from '../find/decide.js';
import { keySetter } from '../import/remedies.js';
import { externalTable } from './external.js';
import { readFooters } from './footers.js';

/** Each is opened up to three times in every run, which takes an object store about 0.1 s. */
const MOST_OPENED = 20;

/** Spark could not list or read the files. */
export class Unreachable extends Error {
  constructor(readonly problem: JobProblem) {
    super(problem.message);
  }
}

function sparkDisk(ask: Ask): Disk {
  const call = async <T>(type: string, question: object): Promise<T> => {
    const reply = await ask<T>(type, question);
    if ('problem' in reply) throw new Unreachable(reply.problem);
    return reply.value;
  };
  const listings = new Map<string, Promise<DiskEntry[]>>();
  const list = (folder: string): Promise<DiskEntry[]> => {
    const listing = listings.get(folder) ?? call<DiskEntry[]>('list', { file: folder });
    listings.set(folder, listing);
    return listing;
  };
  return {
    expand: (pattern) => call('expand', { file: pattern }),
    list,
    names: async (folder) => (await list(folder).catch(() => [])).map(({ path }) => basename(path)),
    read: async (file, offset, length) =>
      Buffer.from(await call<string>('read', { file, offset, length }), 'base64'),
    mostOpened: MOST_OPENED,
  };
}

export async function findByUri(table: Table, suite: Suite, ask: Ask, context: Context): Promise<FilesTable> {
  const disk = sparkDisk(ask);
  const setKey = keySetter(table, suite);
  const { format, files, leftOut, isAsNamed } = await findTable(table, table.files, disk, setKey);
  for (const warning of leftOutWarnings(table.name, leftOut)) context.warn(warning);
  if (format === 'parquet') await readFooters(files, disk, context.signal);
  const job = externalTable(table, suite, format) as FilesTable;
  if (isAsNamed) return job;
  const { uris, basePath } = oneByOne(files, String);
  return { ...job, uris, literal: true, options: { ...job.options, ...(basePath && { basePath }) } };
}
