// All of `bench eventlog`: reads the log, or the folder of them, that an argument names.
import { posix } from 'node:path';
import { unescape } from 'node:querystring';
import type { Context } from '../base/context.js';
import { InputError } from '../base/errors.js';
import { absolute } from '../base/paths.js';
import { analyse, type Analysis } from '../eventlog/analysis.js';
import type { LogComparison } from '../eventlog/diff/logs.js';
import { WHERE_LOGS_ARE } from '../eventlog/files/parts.js';
import type { LogSource } from '../eventlog/files/source.js';
import { ManyEntriesError, NotALogError } from '../eventlog/files/unreadable.js';
import type { Listing } from '../eventlog/folder.js';
import type { EventLog } from '../eventlog/types.js';
import { priceOf, type EventLogSettings } from './options/schema.js';

interface Options extends EventLogSettings {
  /** A folder of several logs is an error. */
  wantsOne: boolean;
}

/** A smaller log is read before progress could be seen. */
const PROGRESS_FROM_BYTES = 20e6;

const schemeOf = (where: string): string | undefined =>
  /^([a-z][\w+.-]*):\//i.exec(where)?.[1]?.toLowerCase();

/** Undefined for a place on another machine. */
export function localPathOf(where: string): string | undefined {
  if (!schemeOf(where)) return where;
  return schemeOf(where) === 'file' ? unescape(where.replace(/^file:(\/\/[^/]*)?/i, '')) : undefined;
}

/** A path on this machine, or on the HDFS that a WebHDFS URL names. */
async function locate(
  where: string,
  { datanode }: Options,
  context: Context,
): Promise<{ path: string; source?: LogSource }> {
  const path = localPathOf(where);
  if (path !== undefined) return { path: absolute(path) };
  if (!/^(https?|s?webhdfs)$/.test(schemeOf(where) ?? '')) {
    throw new InputError(
      `${schemeOf(where)}:// addresses cannot be read`,
      'Give a local path, or a WebHDFS URL such as http://namenode:9870/spark-logs/application_1_0001.',
    );
  }
  const { openHdfs } = await import('../storage/open.js');
  const hdfs = await openHdfs(where, { datanode }, context);
  return { path: hdfs.absolute('.'), source: { ...hdfs, show: (shown) => `${shown} in HDFS` } };
}

async function readLogOrFolder(
  where: string,
  options: Options,
  context: Context,
): Promise<EventLog | Listing> {
  const { replayLog } = await import('../eventlog/read.js');
  const { path, source } = await locate(where, options, context);
  const { signal } = context;
  const read = (log: string): Promise<EventLog> =>
    replayLog(log, {
      source,
      signal,
      plans: false,
      onProgress(done, total) {
        if (total >= PROGRESS_FROM_BYTES) context.progress({ message: 'Reading the event log', done, total });
      },
    });
  try {
    return await read(path);
  } catch (error) {
    if (!(error instanceof ManyEntriesError)) throw error;
    const { listLogs } = await import('../eventlog/folder.js');
    const onProgress = (done: number, total: number): void =>
      context.progress({ message: 'Reading the event logs', done, total });
    const listing = await listLogs(path, { source, signal, onProgress });
    const [only, another] = [...listing.applications, ...listing.unreadable];
    if (!only) throw new NotALogError(`${where}: this folder holds no event log`, WHERE_LOGS_ARE);
    if (!another) return read(posix.join(path, only.entry));
    if (!options.wantsOne) return listing;
    throw new InputError(
      `${where}: this folder holds the logs of several applications`,
      `Name one of them, such as ${only.entry}. With the folder alone, bench eventlog lists them.`,
    );
  }
}

export async function analyseLog(
  where: string,
  options: Options,
  context: Context,
): Promise<Analysis | Listing> {
  const log = await readLogOrFolder(where, options, context);
  if ('applications' in log) return log;
  const analysis = analyse(log, priceOf(options));
  for (const warning of analysis.app.warnings) context.warn(warning);
  return analysis;
}

export async function analyseChange(
  first: string,
  second: string,
  settings: EventLogSettings,
  context: Context,
): Promise<LogComparison> {
  const { diffLogs } = await import('../eventlog/diff/logs.js');
  const read = async (where: string): Promise<EventLog> =>
    (await readLogOrFolder(where, { ...settings, wantsOne: true }, context)) as EventLog;
  const comparison = diffLogs(await read(first), await read(second), priceOf(settings));
  for (const warning of comparison.base.app.warnings) context.warn(`${first}: ${warning}`);
  for (const warning of comparison.new.app.warnings) context.warn(`${second}: ${warning}`);
  return comparison;
}
