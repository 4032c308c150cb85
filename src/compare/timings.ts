import { plural } from '../base/units.js';
import { pAboveOne } from '../stats/estimate.js';
import { holm } from '../stats/holm.js';
import { detectableRatio, MOST_TRIALS, trialsToDetect, type Test } from '../stats/power.js';
import { LEAST_TRIALS } from '../stats/verdict.js';
import type { JudgedCell } from './types.js';
import { cellName, formatPercent } from './wording.js';

/** The chance of any false alarm in one comparison. */
const LEVEL = 0.05;

/** A slowdown at the threshold is caught half the time at best, so the gate answers for this multiple of it. */
const TARGET_OVER_THRESHOLD = 2.5;

/** Of a ratio with 5% between trials on each side. It stands in when one trial leaves the noise unknown. */
const USUAL_NOISE = Math.hypot(0.05, 0.05);

export interface TimingJudgement {
  cells: JudgedCell[];
  notes: string[];
  trialsNeeded?: number;
}

function describeRatio(ratio: number): string {
  return ratio >= 100 ? 'over 100x' : ratio >= 3 ? `${Math.round(ratio)}x` : formatPercent(ratio - 1);
}

function judgeCell(cell: JudgedCell, p: number | undefined, test: Test, target: number): JudgedCell {
  const { ratio } = cell;
  if (!ratio) return cell;
  if (p === undefined || !ratio.spread) return { ...cell, doubt: `only ${plural(ratio.trials, 'trial')}` };
  const detectable = detectableRatio(ratio.spread, test);
  const judged = { ...cell, p, detectable };
  const slower = `${formatPercent(ratio.value - 1)} slower`;
  // Logarithms leave a ratio that is exactly at the threshold a hair below it.
  if (ratio.value >= test.leastRatio - 1e-12) {
    if (p >= LEVEL)
      return { ...judged, suspect: true, doubt: `looks ${slower}, but not surely enough for the gate` };
    const message = `${slower} (p ${p < 0.001 ? '< 0.001' : `= ${p.toFixed(3)}`})`;
    return { ...judged, faults: [...cell.faults, { kind: 'regression', message }] };
  }
  if (detectable <= target) return judged;
  return { ...judged, doubt: `could hide a slowdown of ${describeRatio(detectable)}` };
}

function describeReach(timed: JudgedCell[]): string {
  const reach = timed
    .flatMap(({ next, detectable }) => (detectable === undefined ? [] : [{ next, detectable }]))
    .sort((a, b) => a.detectable - b.detectable);
  const [typical, worst] = [reach[Math.floor((reach.length - 1) / 2)], reach.at(-1)];
  if (!typical || !worst)
    return `With fewer than ${LEAST_TRIALS} trials, the gate could see no slowdown of any size.`;
  const [usual, most] = [describeRatio(typical.detectable), describeRatio(worst.detectable)];
  const where =
    usual === most ? '' : ` in a typical cell, and ${most} in the noisiest (${cellName(worst.next)})`;
  return `The gate would catch, 9 times in 10, a slowdown of ${usual}${where}.`;
}

function adviseTrials(doubtful: JudgedCell[], test: Test, target: number): { note: string; trials?: number } {
  const noise = Math.max(...doubtful.map(({ ratio }) => ratio?.spread?.noise ?? USUAL_NOISE));
  const needed = trialsToDetect(target, noise, test);
  const goal = `a slowdown of ${describeRatio(target)} in every cell`;
  if (needed === undefined) {
    return { note: `Even ${MOST_TRIALS} trials would not show ${goal}: use a quieter machine or more data.` };
  }
  const trials = Math.max(needed, ...doubtful.map(({ ratio }) => (ratio?.trials ?? 0) + 1));
  const guess = doubtful.some(({ ratio }) => !ratio?.spread) ? ', if trials differ by 5%' : '';
  return {
    trials,
    note: `About ${trials} trials on each side (--trials ${trials}) would show ${goal}${guess}.`,
  };
}

/** Adds a fault to each cell that regressed, and a doubt to each that may have done so unseen. */
export function judgeTimings(cells: JudgedCell[], threshold: number): TimingJudgement {
  const timedCount = cells.filter(({ ratio }) => ratio).length;
  if (timedCount === 0) return { cells, notes: ['No cell has a timing on both sides.'] };
  const tested = cells.flatMap((cell) => {
    const p = cell.ratio && cell.ratio.trials >= LEAST_TRIALS ? pAboveOne(cell.ratio) : undefined;
    return p === undefined ? [] : [{ cell, p }];
  });
  const corrected = holm(tested.map(({ p }) => p));
  const pOf = new Map(tested.map(({ cell }, index) => [cell, corrected[index]]));
  // A lone slow cell meets the strictest of Holm's steps.
  const test = { level: LEVEL / timedCount, leastRatio: 1 + threshold };
  const target = 1 + threshold * TARGET_OVER_THRESHOLD;
  const judged = cells.map((cell) => judgeCell(cell, pOf.get(cell), test, target));

  const doubtful = judged.filter(({ ratio, doubt }) => ratio && doubt);
  if (doubtful.length === 0) return { cells: judged, notes: [describeReach(judged)] };
  const { note, trials } = adviseTrials(doubtful, test, target);
  const unsure = `Too few trials or too much noise to judge ${doubtful.length} of ${plural(timedCount, 'timing')}.`;
  return { cells: judged, notes: [unsure, describeReach(judged), note], trialsNeeded: trials };
}
