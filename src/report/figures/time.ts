import { InputError } from '../../base/errors.js';
import { cellName } from '../../compare/wording.js';
import type { Cell, Run, Sample } from '../../results/types.js';

export type Time = 'query' | 'jobs' | 'total';

export const SECONDS: Record<Time, (sample: Sample) => number | undefined> = {
  query: ({ seconds }) => seconds,
  jobs: ({ metrics, flags }) =>
    metrics?.jobMs && !flags?.includes('dropped-events') ? metrics.jobMs / 1000 : undefined,
  total: ({ seconds, startupSeconds }) => startupSeconds && startupSeconds + seconds,
};

/** The run as if that time had been measured. A cell loses all its samples if one of them lacks it. */
export function retimed(run: Run, time: Time, isNeeded: (cell: Cell) => boolean = () => true): Run {
  if (time === 'query') return run;
  const cells = run.cells.map((cell) => {
    const samples = cell.samples.map((sample) => ({ ...sample, seconds: SECONDS[time](sample) ?? NaN }));
    // A warm-up has only the query's time, which must not enter a ratio of another.
    if (samples.every(({ seconds }) => !Number.isNaN(seconds))) return { ...cell, samples, warmups: [] };
    if (time === 'jobs' || !isNeeded(cell)) return { ...cell, samples: [] };
    throw new InputError(
      `--time total needs a cold run, and ${cellName(cell)} of ${run.suite} was timed in a Spark that had already started`,
      'Measure again with `bench run --cold`, or leave out --time.',
    );
  });
  return { ...run, cells };
}
