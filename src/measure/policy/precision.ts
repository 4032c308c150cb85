import { formatPercent, plural } from '../../base/units.js';
import { widestInterval } from '../../compare/precision.js';
import type { Run } from '../../results/types.js';
import { LEAST_TRIALS } from '../../stats/verdict.js';

/** Looks only at the width of the intervals: stopping at a verdict would bias it. */
export function isPrecise(run: Run, precision: number): boolean {
  return run.method.trials >= LEAST_TRIALS && (widestInterval(run) ?? Infinity) <= precision;
}

/** For a run whose time is up. */
export function precisionWarnings(run: Run, precision: number, limit: string): string[] {
  const { trials } = run.method;
  const widest = trials < LEAST_TRIALS ? undefined : widestInterval(run);
  const reached =
    widest === undefined ? 'there are too few to tell' : `the widest interval is ±${formatPercent(widest)}`;
  return [
    `--precision ±${formatPercent(precision)} was not reached in ${limit}: after ${plural(trials, 'trial')} ${reached}. Allow more with --max-time.`,
  ];
}
