// Which cells need no further JVM, because their gaps are so wide that the prior for JVMs decides them.
import { withDrift } from '../../../compare/drift.js';
import { contestsOf, intervalsIn } from '../../../compare/rank.js';
import { isUnsettled } from '../../../compare/summary.js';
import { answerConfig, presumedRight } from '../../../results/cells.js';
import type { Cell } from '../../../results/types.js';
import { verdictOf } from '../../../stats/verdict.js';
import { measurableCells, recordOf, type ReadyCell, type RunState } from '../../state.js';
import { runsAlone } from '../cost.js';
import { lacksAnswer } from '../steps.js';
import { BLOCK_SAMPLES, byQuery } from './blocks.js';
import type { Question } from './questions.js';

/** In a sweep, a cell is also read against others than its rival: along a curve, or for the effect of an axis. */
function isInSweep({ config }: Cell): boolean {
  return (
    Object.keys(config).length > 1 || 'executors' in config || Object.keys(answerConfig(config)).length > 0
  );
}

/** The first JVM may be a comparison's only one, so it gives each two blocks. By replay, that saves more than it takes. */
export function secondBlocks(state: RunState): Question[] {
  if (state.open[0]?.trial !== 1) return [];
  const isShort = (cell: ReadyCell): boolean => {
    const record = recordOf(state, cell);
    return !isInSweep(record) && record.samples.length < 2 * BLOCK_SAMPLES;
  };
  const together = byQuery(
    state,
    state.open.flatMap(({ cells }) => cells),
  );
  return together.map((cells) => ({ cells: cells.filter(isShort) })).filter(({ cells }) => cells.length > 1);
}

/** The warm cells whose comparisons all have a verdict, against the reference and against the fastest. */
export function farApart(state: RunState): ReadyCell[] {
  const run = { ...state.run, cells: withDrift(state.run.cells.map(presumedRight)) };
  const compared = new Set<Cell>();
  const open = new Set<Cell>();
  for (const contest of [...contestsOf(run, 'by-fastest'), ...contestsOf(run, 'by-reference')]) {
    const { leader, rivals } = contest;
    const intervals = intervalsIn(
      contest,
      rivals.map(({ ratio }) => ratio),
    );
    rivals.forEach(({ cell, ratio }, at) => {
      const pair = [leader, cell];
      const isDecided = verdictOf(ratio, intervals[at]) !== 'inconclusive' && !pair.some(isUnsettled);
      for (const one of pair) (isDecided ? compared : open).add(one);
    });
  }
  // A cell that has yet to be timed may turn out to be close.
  const cells = measurableCells(state);
  const waiting = new Set(
    cells
      .map((cell) => recordOf(state, cell))
      .flatMap(({ query, samples }) => (samples.length > 0 ? [] : query)),
  );
  return cells.filter((cell) => {
    const record = recordOf({ run }, cell);
    const isDone = compared.has(record) && !open.has(record) && !waiting.has(record.query);
    return isDone && !isInSweep(record) && !lacksAnswer(state, cell);
  });
}

/**
 * The cells without which their application has had this trial. Other cells' results can open a comparison again, and
 * its cells then wait for the next trial, since to repeat this one would take a JVM more.
 */
export function leftOutOf(state: RunState, trial: number): ReadyCell[] {
  const cells = measurableCells(state).filter((cell) => !runsAlone(state, cell));
  const isOfTrial = (execution: { trial: number }): boolean => execution.trial === trial;
  const timed = cells.filter((cell) => recordOf(state, cell).samples.some(isOfTrial));
  const done = new Set(timed.map(({ runtimeKey }) => runtimeKey));
  return cells.filter((cell) => {
    const { samples, warmups = [] } = recordOf(state, cell);
    return done.has(cell.runtimeKey) && samples.length > 0 && ![...warmups, ...samples].some(isOfTrial);
  });
}
