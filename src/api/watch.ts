import type { Context } from '../base/context.js';
import { InputError } from '../base/errors.js';
import { watchSuite, type WatchListener } from '../measure/watch/watch.js';
import { hasFailures } from '../results/cells.js';
import { judgeRun } from './compare.js';
import { measureAndDraw } from './measuring.js';
import { flagOf } from './options/flags.js';
import { GATE, type RunSettings } from './options/schema.js';
import { orderFor } from './resume.js';
import type { Ran } from './run.js';

/** Each completes a sentence on why these flags cannot be used. */
const REFUSED: [reason: string, flags: string[]][] = [
  ['prints a table after each save', ['json', 'markdown', 'junit']],
  ['compares each save with the one before', ['against', 'changed', 'baseline', ...Object.keys(GATE)]],
  ['chooses its own counts, in one warm JVM', ['trials', 'warmups', 'samples', 'cold', 'smoke', 'precision']],
  ['leaves open how often real writes happen', ['allowWrite']],
  ['begins a new run', ['resume']],
  ['does not hold the managed cluster', ['cluster']],
];

function checkFlags(given: RunSettings): void {
  for (const [reason, flags] of REFUSED) {
    const name = Object.keys(given).find((one) => flags.includes(one));
    if (name === undefined) continue;
    const flag = flagOf(name === 'baselineTimings' ? 'noBaselineTimings' : name);
    throw new InputError(`${flag} cannot be used with --watch, which ${reason}`, 'Leave out one of the two.');
  }
}

/** All of `bench run --watch`. An interrupt is its usual end. */
export async function watchAndJudge(
  args: string[],
  given: RunSettings,
  words: string[],
  context: Context,
  listener: WatchListener,
): Promise<Ran> {
  checkFlags(given);
  const { order } = await orderFor(undefined, args, given, words);
  const measured = await measureAndDraw('run', context, (onStart) =>
    watchSuite({ ...order, onStart }, context, listener),
  );
  const judged = await judgeRun(measured, undefined, given, context.warn);
  return { ...measured, judged, failed: hasFailures(measured.run) };
}
