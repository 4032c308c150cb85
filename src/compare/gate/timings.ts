import { formatPercent, plural } from '../../base/units.js';
import { intervalOf, pAboveOne, type Estimate } from '../../stats/estimate.js';
import { holm } from '../../stats/holm.js';
import { detectableRatio, MOST_TRIALS, trialsToDetect, type Test } from '../../stats/power.js';
import { canBeJudged, LEAST_TRIALS } from '../../stats/verdict.js';
import type { JudgedCell } from '../types.js';
import { cellName, formatBound } from '../wording.js';

/** The chance of any false alarm in one comparison. */
const LEVEL = 0.05;

/** A slowdown at the threshold is caught half the time at best, so a pass rules out this multiple of it. */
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

/** Where one ratio stands with the gate. Only a `regression` or a `pass` is decided. */
export interface Standing {
  state: 'regression' | 'pass' | 'suspect' | 'unbounded' | 'too-few-trials';
  /** One-sided, after Holm's correction. */
  p?: number;
}

const targetOf = (threshold: number): number => 1 + threshold * TARGET_OVER_THRESHOLD;
const highOf = (ratio: Estimate): number => intervalOf(ratio)?.high ?? Infinity;

/** The gate's test, on all the ratios of one comparison. */
export function standingsOf(ratios: Estimate[], threshold: number): Standing[] {
  const tested = ratios.filter(canBeJudged);
  const corrected = holm(tested.map((ratio) => pAboveOne(ratio) ?? 1));
  const pOf = new Map(tested.map((ratio, at) => [ratio, corrected[at]]));
  return ratios.map((ratio): Standing => {
    const p = pOf.get(ratio);
    if (p === undefined) return { state: 'too-few-trials' };
    // Logarithms leave a ratio that is exactly at the threshold a hair below it.
    if (ratio.value >= 1 + threshold - 1e-12) return { p, state: p < LEVEL ? 'regression' : 'suspect' };
    return { p, state: highOf(ratio) < targetOf(threshold) ? 'pass' : 'unbounded' };
  });
}

function judgeCell(cell: JudgedCell, { state, p }: Standing, test: Test): JudgedCell {
  const { ratio } = cell;
  if (!ratio) return cell;
  if (p === undefined || !ratio.spread) return { ...cell, doubt: `only ${plural(ratio.trials, 'trial')}` };
  const judged = { ...cell, p, detectable: detectableRatio(ratio.spread, test) };
  const slower = `${formatPercent(ratio.value - 1)} slower`;
  if (state === 'regression') {
    const message = `${slower} (p ${p < 0.001 ? '< 0.001' : `= ${p.toFixed(3)}`})`;
    return { ...judged, faults: [...cell.faults, { kind: 'regression', message }] };
  }
  if (state === 'suspect')
    return { ...judged, suspect: true, doubt: `looks ${slower}, but not surely enough for the gate` };
  if (state === 'pass') return judged;
  return { ...judged, doubt: `could hide a slowdown of ${formatBound(highOf(ratio))}` };
}

function describeHighest(timed: JudgedCell[]): string[] {
  const bounds = timed.flatMap(({ next, ratio, p }) =>
    ratio && p !== undefined ? { next, high: highOf(ratio) } : [],
  );
  const [widest] = bounds.sort((a, b) => b.high - a.high);
  if (!widest || bounds.length < timed.length) return [];
  if (widest.high <= 1) return ['No cell is slower.'];
  return [
    `The highest bound is that of ${cellName(widest.next)}, which is at most ${formatBound(widest.high)} slower.`,
  ];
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
  const note = `About ${trials} trials on each side (--trials ${trials}) would show ${goal}${guess}.`;
  return { trials, note };
}

/** Adds a fault to each cell that regressed, and a doubt to each that may have done so unseen. */
export function judgeTimings(cells: JudgedCell[], threshold: number, adaptive: boolean): TimingJudgement {
  const ratios = cells.flatMap(({ ratio }) => ratio ?? []);
  if (ratios.length === 0)
    return {
      cells,
      notes: cells.some(({ identical }) => identical) ? [] : ['No cell has a timing on both sides.'],
    };
  const standings = new Map(standingsOf(ratios, threshold).map((standing, at) => [ratios[at], standing]));
  // A lone slow cell meets the strictest of Holm's steps.
  const test = { level: LEVEL / ratios.length, leastRatio: 1 + threshold };
  const judged = cells.map((cell) => {
    const standing = standings.get(cell.ratio);
    return standing ? judgeCell(cell, standing, test) : cell;
  });
  const bound = describeHighest(judged.filter(({ ratio }) => ratio));
  // An adaptive run measures a slow cell further, so the noise at which it stopped is not its reach.
  const reach = adaptive && bound.length > 0 ? [] : [describeReach(judged)];

  const doubtful = judged.filter(({ ratio, doubt }) => ratio && doubt);
  if (doubtful.length === 0) return { cells: judged, notes: [...reach, ...bound] };
  const { note, trials } = adviseTrials(doubtful, test, targetOf(threshold));
  const unsure = `Too few trials or too much noise to judge ${doubtful.length} of ${plural(ratios.length, 'timing')}.`;
  const advice = adaptive ? 'Allow more time with --max-time, or use a quieter machine or more data.' : note;
  return { cells: judged, notes: [unsure, ...reach, ...bound, advice], trialsNeeded: trials };
}
