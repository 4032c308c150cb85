// A job that answers questions, so that what is asked next may depend on an answer, with only one start of Spark.
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../../base/claims.js';
import type { Context } from '../../base/context.js';
import type { JobProblem } from '../messages.js';
import type { Runtime } from '../types.js';
import { STEPS_FILE } from './exchange.js';
import { withMarkers } from './scrub.js';
import { problemOf, sparkFailure, submitJob } from './submit.js';

/** pyspark-jobs/sparkbench/describe.py gives it. `unread` says that Spark failed, and not one of bench's checks. */
export type Reply<T> = { value: T } | { problem: JobProblem; unread: boolean };

export type Ask = <T>(type: string, question: object) => Promise<Reply<T>>;

/**
 * Runs `sparkbench.<task>` for as long as `talk` lasts. Questions are answered in the order in which they are asked.
 * `input` must hold every secret that a question will.
 */
export async function converse<T>(
  task: string,
  input: object,
  runtime: Runtime,
  context: Context,
  talk: (ask: Ask) => Promise<T>,
): Promise<T> {
  const { dir, keep, remove } = await temporaryFolder(task);
  const logFile = join(dir, 'spark.log');
  const say = (line: object): void => {
    // After the input, a secret gets the marker that the job can fill in.
    const [, marked] = withMarkers([input, line]).input as object[];
    appendFileSync(join(dir, STEPS_FILE), `${JSON.stringify(marked)}\n`);
  };
  const waiting: ((reply: never) => void)[] = [];
  const ask: Ask = (type, question) => {
    say({ type, ...question });
    return new Promise((resolve) => waiting.push(resolve));
  };
  appendFileSync(join(dir, STEPS_FILE), '');
  const job = submitJob(
    {
      dir,
      logFile,
      task,
      input,
      signal: context.signal,
      onOutcome: (outcome) => outcome.type === 'result' && waiting.shift()?.(outcome.value as never),
    },
    runtime,
  );
  const talking = talk(ask);
  const isOver = await Promise.race([Promise.allSettled([talking]).then(() => true), job.then(() => false)]);
  say({ type: 'close' });
  const ended = await job;
  if (!isOver && !context.signal.aborted) {
    await keep();
    throw sparkFailure(await problemOf(ended, logFile), logFile);
  }
  await remove();
  context.signal.throwIfAborted();
  return talking;
}
