// Untimed work, each in an application of its own. Its folder is temporary, and is kept only if Spark fails.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../../base/claims.js';
import type { Context } from '../../base/context.js';
import type { Ask, Task } from '../types.js';
import { STEPS_FILE } from './exchange.js';
import { withMarkers } from './scrub.js';
import { problemOf, sparkFailure, submitJob } from './submit.js';

/** Gives the job's next result. `question` is sent first, if there is one. */
type NextResult = <T>(question?: object) => Promise<T>;

async function withJob<T>(
  { name, input, runtime, writesIn }: Task,
  { signal }: Context,
  talk: (next: NextResult) => Promise<T>,
): Promise<T> {
  const { dir, keep, remove } = await temporaryFolder(name);
  const logFile = join(dir, 'spark.log');
  const say = (line: object): void => {
    // After the input, a secret gets the marker that the job can fill in.
    const [, marked] = withMarkers([input, line]).input as object[];
    appendFileSync(join(dir, STEPS_FILE), `${JSON.stringify(marked)}\n`);
  };
  const waiting: ((result: never) => void)[] = [];
  appendFileSync(join(dir, STEPS_FILE), '');
  const job = submitJob(
    {
      dir,
      logFile,
      task: name,
      input,
      needs: { folders: writesIn },
      signal,
      onOutcome: (outcome) => outcome.type === 'result' && waiting.shift()?.(outcome.value as never),
    },
    runtime,
  );
  const talking = talk((question) => {
    if (question) say(question);
    return new Promise((resolve) => waiting.push(resolve));
  });
  const isOver = await Promise.race([Promise.allSettled([talking]).then(() => true), job.then(() => false)]);
  say({ type: 'close' });
  const ended = await job;
  if (!isOver && !signal.aborted) {
    await keep();
    throw sparkFailure(await problemOf(ended, logFile), logFile);
  }
  await remove();
  signal.throwIfAborted();
  return talking;
}

export function runTask<T>(task: Task, context: Context): Promise<T> {
  return withJob(task, context, (next) => next<T>());
}

export function converse<T>(task: Task, context: Context, talk: (ask: Ask) => Promise<T>): Promise<T> {
  return withJob(task, context, (next) => talk((type, question) => next({ type, ...question })));
}
