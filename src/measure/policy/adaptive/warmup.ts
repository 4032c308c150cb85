import { sum } from '../../../base/lists.js';
import type { Warmup } from '../../../results/types.js';

type Timing = Pick<Warmup, 'seconds' | 'compileSeconds'>;

// The two shares of a quiet compiler come from recorded runs. The other values are choices, checked by replay.
/** The latest executions are judged together: this many, or fewer that take this long. */
const WINDOW = { executions: 4, seconds: 1 };
/** Below this much compiling for each second, recorded times were within about 10% of where they ended. */
const QUIET_COMPILER = 0.75;
/** Two sides that warm up as one take four executions at a time, and so reach the same point on average. */
const QUIET_COMPILER_IN_BLOCKS = 0.95;
/** A window this much quicker than the one before is still on its way down, whatever the compiler says. */
const STEEP_FALL = 1.4;
/** A first execution that is long, with little compiling in it, has warmed what there is to warm. */
const LONG_FIRST = { seconds: 2, compiler: 0.4 };
/** Some queries generate new code each time, and the compiler is never quiet. */
const CAP = { executions: 200, seconds: 30 };

const totalSeconds = (timings: Timing[]): number => sum(timings.map(({ seconds }) => seconds));

function compilerShare(timings: Timing[]): number {
  return sum(timings.map(({ compileSeconds }) => compileSeconds ?? 0)) / totalSeconds(timings);
}

function lastWindow(timings: Timing[]): Timing[] {
  let window = timings.slice(-1);
  while (
    window.length < Math.min(WINDOW.executions, timings.length) &&
    totalSeconds(window) < WINDOW.seconds
  ) {
    window = timings.slice(-window.length - 1);
  }
  return window;
}

export function isQuiet(timings: Timing[]): boolean {
  return (
    timings.every(({ compileSeconds }) => compileSeconds !== undefined) &&
    compilerShare(timings) < QUIET_COMPILER
  );
}

/** Whether warming up has stopped paying, after these executions of a cell in one application. */
export function isSteady(timings: Timing[], inBlocks = false): boolean {
  const [first, ...later] = timings;
  if (!first) return false;
  if (later.length === 0)
    return first.seconds >= LONG_FIRST.seconds && compilerShare([first]) < LONG_FIRST.compiler;
  if (timings.length >= CAP.executions || totalSeconds(later) >= CAP.seconds) return true;
  const window = lastWindow(later);
  if (window.length < WINDOW.executions && totalSeconds(window) < WINDOW.seconds) return false;
  const before = lastWindow(timings.slice(0, -window.length));
  const fall = totalSeconds(before) / before.length / (totalSeconds(window) / window.length);
  return compilerShare(window) < (inBlocks ? QUIET_COMPILER_IN_BLOCKS : QUIET_COMPILER) && fall < STEEP_FALL;
}
