// The one estimate of how long work will take. Runs, the tuning search and its proof all plan by it.
import { distinct, sum } from '../../base/lists.js';
import { isWhole } from '../../driver/workloads.js';
import { mean } from '../../stats/basics.js';
import { recordOf, type ReadyCell, type RunState } from '../state.js';
import { isSteady } from './adaptive/warmup.js';
import { byRuntime } from './steps.js';

/** An estimate of what the worker spends around an execution, mostly on a new session and its tables. */
const OVERHEAD_SECONDS = 0.03;
/** An estimate of what stopping Spark, reading its log and checking the answers take. */
export const CLOSING_SECONDS = 3;
/** In a long suite, later executions take about this share of the first. A short one gains more, and so ends early. */
const AFTER_FIRST = 0.6;

/** What a cell has taken so far, in seconds. */
export interface Observed {
  /** Its first execution in an application. */
  first?: number;
  /** The warm-ups that followed the first, in one trial. */
  warming?: number;
  /** Its latest execution. Absent if that is the first. */
  latest?: number;
}

/** What a cell should take, in seconds. */
export interface CellCost {
  first: number;
  warming: number;
  /** One more execution. */
  next: number;
}

/** A cell that has not run yet is taken to be like those that have. */
export function costsFrom(cells: Observed[]): CellCost[] {
  const shares = cells.flatMap(({ first, latest }) => (first && latest ? latest / first : []));
  // Where no cell has gained the usual from warming up, the others will not either.
  const afterFirst = shares.length > 0 ? Math.max(AFTER_FIRST, Math.min(1, ...shares)) : AFTER_FIRST;
  const costs = cells.map(({ first, warming = 0, latest }) => {
    const next = latest ?? (first === undefined ? undefined : afterFirst * first);
    return next === undefined ? undefined : { first: first ?? 0, warming, next: next + OVERHEAD_SECONDS };
  });
  const known = costs.filter((cost) => cost !== undefined);
  const usual = (part: keyof CellCost): number =>
    known.length > 0 ? mean(known.map((one) => one[part])) : 0;
  return costs.map(
    (cost) => cost ?? { first: usual('first'), warming: usual('warming'), next: usual('next') },
  );
}

/** A cell that is far behind has one execution in a trial, and is cancelled. */
export const limitedCost = (limitSeconds: number): CellCost => ({ first: limitSeconds, warming: 0, next: 0 });

/** One more execution of each cell. */
export const passOf = (costs: CellCost[]): number => sum(costs.map(({ next }) => next));

export interface Work {
  applications: number;
  /** Executions of each cell, besides its warm-ups. */
  passes: number;
  /** The cells warm up for as long as they did before. Otherwise each has one warm-up. */
  warm?: boolean;
}

/** Starting applications, warming the cells, executing them, and closing. */
export function workSeconds(costs: CellCost[], startSeconds: number, work: Work): number {
  const warmUp = sum(costs.map(({ first, warming }) => first + (work.warm ? warming : 0)));
  return work.applications * (startSeconds + CLOSING_SECONDS) + warmUp + work.passes * passOf(costs);
}

function observedIn(state: RunState, cell: ReadyCell): Observed {
  const { warmups = [], samples } = recordOf(state, cell);
  const lastSample = samples.at(-1);
  if (!lastSample) {
    // A first execution that left nothing to warm is as good as a later one.
    const later = warmups.length > 1 || isSteady(warmups) ? warmups.at(-1) : undefined;
    return { first: warmups[0]?.seconds, latest: later?.seconds };
  }
  if (runsAlone(state, cell)) return { latest: state.startSeconds + lastSample.seconds };
  // A trial that has no samples yet is still warming up.
  const finished = warmups.filter(({ trial }) => trial <= lastSample.trial);
  const trials = distinct(finished.map(({ trial }) => trial)).length;
  const first = finished[0]?.seconds;
  const all = sum(finished.map(({ seconds }) => seconds + OVERHEAD_SECONDS));
  return { first, warming: first && Math.max(0, all / trials - first), latest: lastSample.seconds };
}

/** Each of its samples takes a new application. */
export function runsAlone({ run }: RunState, cell: ReadyCell): boolean {
  return run.method.mode === 'cold' || isWhole(cell.workload);
}

function costsOf(state: RunState, cells: ReadyCell[]): CellCost[] {
  const waited = cells.filter(({ limitSeconds }) => limitSeconds === undefined);
  return [
    ...costsFrom(waited.map((cell) => observedIn(state, cell))),
    ...cells.flatMap(({ limitSeconds }) => (limitSeconds === undefined ? [] : limitedCost(limitSeconds))),
  ];
}

export function passSeconds(state: RunState, cells: ReadyCell[]): number {
  return passOf(costsOf(state, cells));
}

/** A trial of these cells. */
export function trialSeconds(state: RunState, cells: ReadyCell[], work: Omit<Work, 'applications'>): number {
  const applications = byRuntime(cells.filter((cell) => !runsAlone(state, cell))).length;
  return workSeconds(costsOf(state, cells), state.startSeconds, { ...work, applications });
}
