// What a tuning run's fresh trials showed, and so what it advises.
import { sum } from '../base/lists.js';
import { agrees, alikeBut, SETTINGS_AXIS, wasCancelled } from '../results/cells.js';
import type { Cell, Run, Search, Tuning } from '../results/types.js';
import { intervalOf, type Estimate } from '../stats/estimate.js';
import { verdictOf } from '../stats/verdict.js';
import { withRatios, type CellRatio } from './paired.js';
import { summarize } from './summary.js';
import { totalRatio } from './totals.js';

/** A long first execution took up to this many times a warm one, with bad settings on real Spark. */
const COLD_FACTOR = 1.7;

export const hasWinner = ({ candidate }: Search): boolean => Object.keys(candidate).length > 0;

const isCutShort = (cell: Cell): boolean =>
  wasCancelled(cell) || cell.samples.some(({ unsettled }) => unsettled);

/** A cell that was far behind had no warm-up, and a limit. This gives it the least time that it could take when warm. */
function atItsQuickest(cell: Cell): Cell {
  if (!isCutShort(cell)) return cell;
  const { seconds = 0, trials = [] } = cell.cancelled ?? {};
  const samples = [...cell.samples, ...trials.map((trial) => ({ trial, pass: 1, seconds }))];
  return {
    ...cell,
    status: wasCancelled(cell) ? 'ok' : cell.status,
    samples: samples.map(({ trial, pass, seconds: cold }) => ({ trial, pass, seconds: cold / COLD_FACTOR })),
  };
}

/** Each tuned cell over the same cell with the present settings. Empty unless every answer was checked, and right. */
export function tunedParts(run: Run): CellRatio[] {
  const cells = run.cells.map(atItsQuickest);
  if (!cells.every(agrees)) return [];
  const pairs = alikeBut(cells, SETTINGS_AXIS).flatMap(([base, next]) =>
    base && next ? { base, next } : [],
  );
  const parts = withRatios(pairs);
  return parts.length === pairs.length ? parts : [];
}

/** Of time, or of cost if that is the goal, which `rate` then turns it into. */
function ratioOf(parts: CellRatio[], rate: number): Estimate | undefined {
  const ratio = parts.length > 1 ? totalRatio(parts, 'paired') : parts[0]?.ratio;
  return ratio && { ...ratio, value: ratio.value * rate };
}

export function tunedRatio(run: Run): Estimate | undefined {
  return ratioOf(tunedParts(run), run.tuning?.search.rate ?? 1);
}

export function sumOf(parts: CellRatio[], side: 'base' | 'next'): number {
  return sum(parts.map((part) => summarize(part[side])?.seconds ?? 0));
}

function refusal({ query, status, problem, unchecked }: Cell): string[] {
  if (status === 'pending' || (status === 'ok' && !unchecked)) return [];
  return [
    `in the fresh trials, ${query} ${status === 'ok' ? 'had an answer that could not be checked' : `was ${status}: ${problem?.message}`}`,
  ];
}

export function tuningOf(
  run: Run,
  { goal, search, proof }: Pick<Tuning, 'goal' | 'search' | 'proof'>,
): Tuning {
  const { candidate, rejected, tried } = search;
  const parts = tunedParts(run);
  const ratio = ratioOf(parts, search.rate);
  const verdict = ratio ? verdictOf(ratio) : 'inconclusive';
  // The geometric mean can fall through short queries, while a long one loses more than they gain.
  const sumRatio = parts.length > 1 ? (search.rate * sumOf(parts, 'next')) / sumOf(parts, 'base') : undefined;
  const [reason] = run.cells.filter(({ config }) => config[SETTINGS_AXIS] === 'tuned').flatMap(refusal);
  // With no winner, the advice is the present settings themselves.
  const figures = hasWinner(search)
    ? { ratio: ratio?.value, ...(ratio && intervalOf(ratio)), verdict }
    : { ratio: 1, low: 1, high: 1, verdict: 'equivalent' as const };
  return {
    conf: verdict === 'faster' && (sumRatio ?? 0) < 1 ? candidate : {},
    ...figures,
    sumRatio,
    ...(ratio && run.cells.some(isCutShort) && { low: 0, isBound: true }),
    tried,
    executions: search.executions,
    rejected: reason ? [...rejected, { conf: candidate, reason }] : rejected,
    goal,
    search,
    proof,
  };
}
