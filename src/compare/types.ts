import type { Match } from '../answer/types.js';
import type { WorkChange } from '../eventlog/diff/changes.js';
import type { Cell, Run } from '../results/types.js';
import type { Estimate } from '../stats/estimate.js';
import type { Verdict } from '../stats/verdict.js';
import type { CounterChange } from './gate/counters.js';
import type { Summary } from './summary.js';

export interface StoredRun {
  dir: string;
  run: Run;
}

/** A cell that both sides have. */
export interface CellComparison {
  base: Cell;
  next: Cell;
  /** New over base. Absent unless the cell worked on both sides. */
  ratio?: Estimate;
  /** With --changed: it worked on both sides, which are the same, and so it has no ratio. */
  identical?: boolean;
  /** With --changed: why it was timed. */
  measuredBecause?: string;
  /** Of each side that worked. */
  times: { base?: Summary; next?: Summary };
  verdict: Verdict;
  /** Absent unless both sides have an answer. */
  answer?: Match;
  /** Absent unless both sides have metrics. */
  counters?: CounterChange[];
  /** What else differs: the source, parameters, settings or plan. */
  changes: string[];
  /** Those of `changes` that are to its data, and so were not compared. Absent unless it worked on both sides. */
  sharedChanges?: string[];
  /** What in the event logs could account for a slowdown. Absent unless both sides kept enough to tell. */
  causes?: WorkChange[];
}

export interface Comparison {
  /** With a stored run, or with another commit that was measured in the same trials. */
  kind: 'baseline' | 'against';
  suite: string;
  baseName: string;
  nextName: string;
  synthetic: boolean;
  /** One of the runs stopped before its end. */
  partial: boolean;
  /** One of the runs is a smoke run, so only JSON has the ratios. */
  smoke: boolean;
  /** The new run chose its own counts. */
  adaptive: boolean;
  /** The runs during which the machine's speed changed. */
  disturbed: string[];
  /** Why the two sides' timings do not measure the same thing, if so. */
  timingsDiffer?: string;
  /** Spark splits work by the number of cores, so some counters follow it. */
  sameCores: boolean;
  /** The tables whose Parquet had another writer on each side, so that what was read is not compared. */
  ofOtherWriter: string[];
  /** What differs for every cell, such as Spark's version. */
  changes: string[];
  /** The suite's own. */
  note?: string;
  cells: CellComparison[];
  /** The geometric mean of the cells' ratios. */
  total?: {
    cells: number;
    /** Those of them that were not timed, and count as 1. */
    identical: number;
    ratio: Estimate;
    verdict: Verdict;
    /** The same for each variant and config of a long suite, whose changes could cancel out. */
    sides: { name: string; ratio: Estimate }[];
  };
  added: Cell[];
  removed: Cell[];
}

export const DEFAULT_THRESHOLD = 0.1;

export interface GateRules {
  /** The least slowdown that fails, as a fraction. */
  threshold: number;
  /** The same for the total. */
  totalThreshold?: number;
  /** The least growth of a counter that fails, as a fraction. */
  counterThreshold: number;
  /** Gate counters even where timings are gated. */
  counters: boolean;
  /** Whether a stored baseline's timings are gated. */
  baselineTimings: boolean;
}

export interface Fault {
  kind: 'regression' | 'answer' | 'status' | 'counter';
  message: string;
  /** Of a `status`: the message of the cell's problem. */
  problem?: string;
}

export interface JudgedCell extends CellComparison {
  faults: Fault[];
  /** Why the cell may hide a fault. */
  doubt?: string;
  /** Why its answer may have changed unseen. */
  answerDoubt?: string;
  /** Past the threshold, but not surely. */
  suspect?: boolean;
  /** One-sided, after Holm's correction. */
  p?: number;
  /** The smallest true ratio that the gate would catch 9 times in 10. */
  detectable?: number;
}

export interface JudgedTotal extends NonNullable<Comparison['total']> {
  p?: number;
  fault?: string;
  doubt?: string;
  note?: string;
}

/** `inconclusive` does not fail, but some cell could not be judged. */
export type GateOutcome = 'passed' | 'inconclusive' | 'failed';

export interface Judgement extends Comparison {
  cells: JudgedCell[];
  total?: JudgedTotal;
  outcome: GateOutcome;
  gated: ('answers' | 'counters' | 'timings')[];
  /** What the gate could and could not have seen. */
  notes: string[];
  /** On each side, to judge every cell's timing. Only when there were too few. */
  trialsNeeded?: number;
}
