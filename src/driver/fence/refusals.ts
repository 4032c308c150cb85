// Decides what the fence's refusals mean for an execution.
import { accessSync, constants, existsSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { displayPath } from '../../base/paths.js';
import { shellQuote } from '../../base/process.js';
import type { JobProblem, Outcome, Refusal } from '../messages.js';
import type { Fence } from '../types.js';
import { DATA_FILE, isSameName, reaches, realPath } from './places.js';

const ELSEWHERE = 'Write to a new table or to a relative path, which are emptied before each execution.';

/** Notes.java and audit.py have the same words. */
const OWN_WORDS = /bench's fence refused a write to (.+?)['"]?$/m;
/** How the C library's message stands in a line. Servers say "Permission denied" in other ways. */
const KERNELS_WORDS =
  /^.*((: |\(|\] )(Permission denied|Invalid cross-device link)(\)|: ['"].*)?|java\.nio\.file\.AccessDeniedException: .*)$/gm;

/** The kernel has the same words for a program that may not be executed. */
const SCRIPT = /\.(sh|bash|py)$/;
const NEEDS_FOLDER = /cannot (remove|move|rename|delete)|cross-device/i;

/** What libraries try to keep for themselves, and do without. */
const HOUSEKEEPING = /\/(\.cache|__pycache__|Caches)(\/|$)|\.(log|lock|pid)$/;

/** The kernel gives no reason, so a refusal is the fence's only if bench itself could have written there. */
function couldWrite(path: string): boolean {
  if (!existsSync(path)) return couldWrite(dirname(path));
  try {
    accessSync(path, constants.R_OK | constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Each program has its own way to name the path. `cwd` is absent where relative paths lead to scratch space. */
function pathsIn(line: string, cwd?: string): string[] {
  const quoted = [...line.matchAll(/['"‘]([^'"’]+)['"’]/g)].map(([, path = '']) => path);
  const bare = /(?:: |cannot create )([^:]+?)(?:: Permission denied| \(Permission denied\)|$)/g;
  const unquoted = [...line.matchAll(bare)].map(([, path = '']) => path.replace(/^cannot create /, ''));
  const paths = quoted.length > 0 ? quoted : unquoted.filter((text) => !/Permission denied/.test(text));
  return paths.flatMap((path) => (path.startsWith('/') || cwd ? realPath(resolve(cwd ?? '/', path)) : []));
}

/** Refusals that left no note: the kernel's, and those on other machines. */
function refusalsIn(text: string, cwd?: string): Refusal[] {
  const refusal = (place: string, line: string): Refusal => {
    const needs = NEEDS_FOLDER.test(line)
      ? `${dirname(place)}/`
      : /directory/.test(line)
        ? `${place}/`
        : place;
    return { type: 'refused', by: 'kernel', kind: 'path', place, needs, existed: existsSync(place) };
  };
  const named = OWN_WORDS.exec(text)?.[1];
  const local = [...text.matchAll(KERNELS_WORDS)].flatMap(([line]) =>
    pathsIn(line, cwd)
      .filter((path) => !SCRIPT.test(path) && couldWrite(path))
      .map((place) => refusal(place, line)),
  );
  return named === undefined ? local : [refusal(named, ''), ...local];
}

function inputOf({ kind, place }: Refusal, fence?: Fence): string | undefined {
  const isAimedAt = ({ places, names }: Fence['declared'][number]): boolean =>
    kind === 'path'
      ? places.some((one) => reaches(place, one))
      : kind === 'name' && names.some((name) => isSameName(place, name));
  return fence?.declared.find(isAimedAt)?.table;
}

function isAimedAtData(refusal: Refusal, fence?: Fence): boolean {
  if (refusal.by === 'spark' || inputOf(refusal, fence) !== undefined) return true;
  return !HOUSEKEEPING.test(refusal.place) && (refusal.existed === true || DATA_FILE.test(refusal.place));
}

function shown({ kind, place }: Refusal): string {
  if (kind === 'path') return place.startsWith('/') ? displayPath(place) : place;
  return kind === 'name' ? `${place} in your catalog` : `the format ${place}`;
}

function problemOf(refusal: Refusal, fence: Fence | undefined, cwd?: string): JobProblem {
  const { kind, needs } = refusal;
  const instead =
    cwd === undefined ? ELSEWHERE : 'Have it write to ${output}, which is emptied for each execution.';
  const input = inputOf(refusal, fence);
  if (input !== undefined) {
    const where = kind === 'path' ? `, at ${shown(refusal)}` : '';
    return {
      message: `it writes to table ${input}, which is an input${where}. The write was not run`,
      remedy: instead,
    };
  }
  // A new file with no extension would be taken for a folder.
  const isBare = kind === 'path' && !needs.endsWith('/') && !existsSync(needs) && extname(needs) === '';
  const allowing = isBare ? `${dirname(needs)}/` : needs;
  const holds = inputOf({ ...refusal, place: allowing }, fence);
  return {
    message: `it writes to ${shown(refusal)}, which is outside its scratch space. The write was not run`,
    remedy:
      holds === undefined
        ? `${instead} To let the write happen in every execution, give \`bench run\` --allow-write ${shellQuote(allowing)}.`
        : `${instead} This write needs its whole folder, which holds table ${holds} and so cannot be allowed.`,
  };
}

export interface Seen {
  /** The notes that the fence left during the execution, and what was logged meanwhile. */
  refusals: Refusal[];
  log: string;
  fence?: Fence;
  /** The current folder of the user's own application. */
  cwd?: string;
}

/** An execution fails if it aimed a write at data, even if its code went on as if nothing had happened. */
export function judged(outcome: Outcome, { refusals, log, fence, cwd }: Seen): Outcome {
  if (outcome.type !== 'finished' && outcome.type !== 'failed') return outcome;
  const failure = outcome.type === 'failed' ? outcome.problem : undefined;
  const fatal = refusalsIn(failure?.message ?? '', cwd);
  const all = [...refusals, ...fatal, ...refusalsIn(log, cwd)];
  const cause =
    all.find((one) => isAimedAtData(one, fence)) ??
    all.find(({ place }) => fatal.some((one) => one.place === place));
  if (cause) {
    const { file, line, text } = failure ?? {};
    return {
      type: 'failed',
      step: outcome.step,
      problem: { ...problemOf(cause, fence, cwd), file, line, text },
    };
  }
  const [swallowed] = all.filter(({ place }) => !HOUSEKEEPING.test(place));
  if (outcome.type === 'failed' || !swallowed) return outcome;
  const warning = `it tried to write to ${shown(swallowed)}, which the fence refused, and went on without`;
  return { ...outcome, warnings: [...(outcome.warnings ?? []), warning] };
}
