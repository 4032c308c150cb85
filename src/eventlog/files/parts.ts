import { posix } from 'node:path';
import { InputError } from '../../base/errors.js';
import type { LogSource } from './source.js';
import { ManyEntriesError, NotALogError } from './unreadable.js';

export interface LogParts {
  parts: { path: string; bytes: number }[];
  /** Compaction has removed the events of finished jobs. */
  compacted: boolean;
}

const ROLLING = /^events_(\d+)_/;
/** Databricks dates each finished part, and calls the newest plain `eventlog`. */
const DATABRICKS = /^eventlog(-\d{4}-\d\d-\d\d--\d\d-\d\d.*|\.gz)?$/;
const SHOWN = 3;

export const WHERE_LOGS_ARE =
  'Give a file or an eventlog_v2_* folder from spark.eventLog.dir. Spark writes one when spark.eventLog.enabled is true.';

function rollingParts(names: string[], shown: string): string[] {
  const indexOf = (name: string): number => Number(ROLLING.exec(name)?.[1]);
  const isCompact = (name: string): boolean => name.endsWith('.compact');
  const sorted = names.toSorted((a, b) => indexOf(a) - indexOf(b) || +isCompact(a) - +isCompact(b));
  // A compacted part stands for all the parts up to it.
  const parts = sorted.slice(Math.max(0, sorted.findLastIndex(isCompact)));
  const first = parts[0] && isCompact(parts[0]) ? indexOf(parts[0]) : 1;
  for (const [at, name] of parts.entries()) {
    if (indexOf(name) > first + at) {
      throw new InputError(
        `${shown}: part events_${first + at}_* is missing`,
        'Copy the whole folder again.',
      );
    }
    if (indexOf(name) < first + at) {
      throw new InputError(`${shown}: part ${indexOf(name)} is there twice`, `Remove ${name} or its twin.`);
    }
  }
  return parts;
}

/** The files of the log at `path`, in order. A folder that holds just one log stands for that log. */
export async function findParts(source: LogSource, path: string): Promise<LogParts> {
  const shown = source.show(path);
  const found = await source.stat(path);
  if (!found) throw new InputError(`${shown}: no such file or folder`, WHERE_LOGS_ARE);
  if (found.type === 'file') {
    return { parts: [{ path, bytes: found.bytes }], compacted: path.endsWith('.compact') };
  }

  const names = (await source.list(path)).map(({ name }) => name).filter((name) => !name.startsWith('.'));
  const rolling = names.filter((name) => ROLLING.test(name));
  const dated = names.filter((name) => DATABRICKS.test(name)).sort();
  const ordered =
    rolling.length > 0
      ? rollingParts(rolling, shown)
      : [...dated.filter((name) => name.includes('-')), ...dated.filter((name) => !name.includes('-'))];
  const chosen = ordered.length > 0 ? ordered : names.filter((name) => !name.startsWith('appstatus_')).sort();
  if (chosen.length === 0) throw new NotALogError(`${shown}: this folder holds no event log`, WHERE_LOGS_ARE);
  if (ordered.length === 0 && chosen.length > 1) {
    const some = chosen.slice(0, SHOWN).join(', ') + (chosen.length > SHOWN ? ', ...' : '');
    throw new ManyEntriesError(
      `${shown}: this folder is not one application's event log`,
      `Name one of the ${chosen.length} entries in it: ${some}`,
    );
  }
  const layouts = await Promise.all(chosen.map((name) => findParts(source, posix.join(path, name))));
  return { parts: layouts.flatMap(({ parts }) => parts), compacted: layouts.some((one) => one.compacted) };
}
