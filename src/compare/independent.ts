// Ratios between two runs, whose trials are independent.
import { sum } from '../base/lists.js';
import { isTimed } from '../results/cells.js';
import type { Cell, Run } from '../results/types.js';
import { mean } from '../stats/basics.js';
import { geometricMean, welchRatio, type Estimate, type Spread } from '../stats/estimate.js';
import { PRIOR } from '../stats/prior.js';
import { LEAST_TRIALS } from '../stats/verdict.js';
import type { Sides } from './against.js';
import { matchCells } from './runs.js';
import { timeOf, trialValues } from './summary.js';

type Noise = Pick<Spread, 'noise' | 'freedom'>;

const valuesOf = (cell: Cell): number[] => [...trialValues(cell).values()];

function shownNoise(cell: Cell): Spread | undefined {
  const values = valuesOf(cell);
  return isTimed(cell) && values.length >= LEAST_TRIALS ? geometricMean(values).spread : undefined;
}

/** How times vary between trials in these runs. The cells of a run share JVMs, so each run's trials count once. */
function usualNoise(runs: Run[]): Noise {
  const byRun = runs.map(({ cells }) => cells.flatMap((cell) => shownNoise(cell) ?? []));
  const all = byRun.flat();
  // A trial of a wide comparison has four samples, whose mean has half their noise.
  if (all.length === 0)
    return { noise: Math.hypot(PRIOR.betweenJvms, PRIOR.betweenSamples / 2), freedom: PRIOR.freedom };
  return {
    noise: Math.sqrt(mean(all.map(({ noise }) => noise ** 2))),
    freedom: sum(byRun.map((spreads) => Math.max(0, ...spreads.map(({ freedom }) => freedom)))),
  };
}

/** An adaptive run ends a wide comparison early. Such a cell borrows its noise, so that it can still be gated. */
function withBorrowedNoise(next: Cell, base: Cell, usual: Noise): Estimate {
  const [after, before] = [timeOf(next), timeOf(base)];
  const own = [next, base].flatMap((cell) => geometricMean(valuesOf(cell)).spread?.noise ?? []);
  const noise = Math.max(usual.noise, ...own);
  const standardError = noise * Math.sqrt(1 / after.trials + 1 / before.trials);
  return {
    value: after.value / before.value,
    trials: Math.min(after.trials, before.trials),
    spread: { standardError, freedom: usual.freedom, noise: Math.SQRT2 * noise, isAssumed: true },
  };
}

export function independentSides(base: Run, next: Run): Sides[] {
  const usual = usualNoise([base, next]);
  const areAdaptive = base.method.adaptive && next.method.adaptive;
  return matchCells(base.cells, next.cells).pairs.map(([before, after]) => {
    const sides = { base: before, next: after };
    if (!isTimed(before) || !isTimed(after)) return sides;
    const ratio = welchRatio(valuesOf(after), valuesOf(before));
    const borrows = areAdaptive && ratio.trials < LEAST_TRIALS;
    return { ...sides, ratio: borrows ? withBorrowedNoise(after, before, usual) : ratio };
  });
}
