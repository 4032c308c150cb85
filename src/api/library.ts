// The commands as functions. Each gives what its command prints with --json, and rejects where that would exit with 2 or more.
import { removeAbandoned } from '../base/claims.js';
import type { Context } from '../base/context.js';
import { EnvironmentError, EXIT, InputError, InterruptedError } from '../base/errors.js';
import { inFolder } from '../base/paths.js';
import { scrub } from '../base/scrub.js';
import type { Analysis } from '../eventlog/analysis.js';
import type { LogComparison } from '../eventlog/diff/logs.js';
import type { Listing } from '../eventlog/folder.js';
import type { ComparisonJson } from '../report/comparison/json.js';
import type { Run } from '../results/types.js';
import { inLines, stoppable } from './display.js';
import { explained } from './failure.js';
import { readWords, wordsOf, type Options, type Schema, type Settings } from './options/flags.js';
import { EVENT_LOG, GATE, RUN, TUNE } from './options/schema.js';

/** What every function takes, beside its command's options. */
export interface CallOptions {
  /** Any other words of the command. */
  flags?: string[];
  /** What paths start from. */
  cwd?: string;
  /** Stops the work as Ctrl-C does. */
  signal?: AbortSignal;
  /** Is given each line of progress, and each warning. */
  onMessage?: (line: string) => void;
}

export type RunOptions = Omit<Options<typeof RUN>, 'json' | 'watch'> & CallOptions;
export type TuneOptions = Omit<Options<typeof TUNE>, 'json'> & CallOptions;
export type CompareOptions = Options<typeof GATE> & CallOptions;
export type EventLogOptions = Options<typeof EVENT_LOG> & CallOptions;

export interface RunResult {
  dir: string;
  run: Run;
  /** With `against` or `baseline`. */
  comparison?: ComparisonJson;
  /** A cell or the gate failed, as the command says with exit code 1. */
  failed: boolean;
}

/** A program may log an error, so it holds no secret. */
function forProgram(error: unknown): Error {
  const { exitCode, message, remedy } = explained(error);
  if (exitCode === EXIT.interrupted) return new InterruptedError(scrub(remedy));
  const cause = process.env.SPARKBENCH_DEBUG ? { cause: error } : undefined;
  return new (exitCode === EXIT.input ? InputError : EnvironmentError)(scrub(message), scrub(remedy), cause);
}

async function call<S extends Schema, T>(
  schema: S,
  suite: string | string[],
  { flags = [], cwd = '.', signal, onMessage = () => undefined, ...options }: CallOptions,
  work: (given: { settings: Settings<S>; args: string[]; words: string[] }, context: Context) => Promise<T>,
): Promise<T> {
  try {
    const paths = [suite].flat().map((path) => (path.startsWith('-') ? `./${path}` : path));
    const words = [...paths, ...wordsOf(options, schema), ...flags];
    const given = { ...readWords(words, schema), words };
    await removeAbandoned();
    return await inFolder(cwd, () =>
      stoppable(inLines(onMessage), signal, (context) => work(given, context)),
    );
  } catch (error) {
    throw forProgram(error);
  }
}

// The work is loaded only when it is called, since many programs only read stored runs.

/** `suite` is a built-in name, a suite file, or SQL files. With `resume` it may be an empty list. */
export function runSuite(suite: string | string[], options: RunOptions = {}): Promise<RunResult> {
  return call(RUN, suite, options, async ({ settings, args, words }, context) => {
    if (settings.watch) throw new InputError('--watch is only for the command', 'Leave it out.');
    const { runAndJudge } = await import('./run.js');
    const { dir, run, comparison, failed } = await runAndJudge(args, settings, ['run', ...words], context);
    return { dir, run, comparison, failed };
  });
}

/** The advice is in the run's `tuning`. */
export function tuneSuite(suite: string | string[], options: TuneOptions = {}): Promise<Run> {
  return call(TUNE, suite, options, async ({ settings, args, words }, context) => {
    const { tuneAndAdvise } = await import('./tune.js');
    return (await tuneAndAdvise(args, settings, ['tune', ...words], context)).run;
  });
}

/** Two run folders or, with no `next`, one that was measured with `against`. */
export function compareRuns(
  base: string,
  next?: string,
  options: CompareOptions = {},
): Promise<ComparisonJson> {
  return call(GATE, [], options, async ({ settings }, context) => {
    const { compareAndJudge } = await import('./compare.js');
    return (await compareAndJudge(base, next, settings, context)).json;
  });
}

/** A folder of several logs gives a listing, which has `applications`. */
export function readEventLog(where: string, options: EventLogOptions = {}): Promise<Analysis | Listing> {
  return call(EVENT_LOG, [], options, async ({ settings }, context) => {
    const { analyseLog } = await import('./eventlog.js');
    return analyseLog(where, { ...settings, wantsOne: false }, context);
  });
}

export function compareEventLogs(
  base: string,
  next: string,
  options: EventLogOptions = {},
): Promise<LogComparison> {
  return call(EVENT_LOG, [], options, async ({ settings }, context) => {
    const { analyseChange } = await import('./eventlog.js');
    return analyseChange(base, next, settings, context);
  });
}
