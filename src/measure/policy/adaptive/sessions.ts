// Which applications are alive together, and in what order they come.
import { isWhole } from '../../../driver/workloads.js';
import { wasCancelled } from '../../../results/cells.js';
import type { Cell } from '../../../results/types.js';
import { seededRandom, shuffle } from '../../../stats/random.js';
import { LEAST_TRIALS } from '../../../stats/verdict.js';
import { isMeasurable, recordOf, type ReadyCell, type RunState } from '../../state.js';
import { byRuntime, lacksAnswer } from '../steps.js';
import { BLOCK_SAMPLES, byQuery } from './blocks.js';
import type { Schedule } from './schedule.js';

/** Applications that are alive together, each with its cells. */
export type Session = ReadyCell[][];

/** Nothing has gone wrong with it. One that was cancelled at its limit was meant to be. */
export const isSound = (record: Cell): boolean => isMeasurable(record) || wasCancelled(record);

export function scheduledCells(state: RunState): ReadyCell[] {
  return [...state.cells.values()].filter((cell) => {
    const record = recordOf(state, cell);
    return isSound(record) && !record.identical;
  });
}

export function leastSamples({ halvesFrom }: Schedule, trial: number): number {
  return trial >= halvesFrom && trial <= LEAST_TRIALS ? 1 : BLOCK_SAMPLES;
}

/** Whether a trial still owes a cell its first block. A cell that is timed whole takes an application for each sample. */
export function lacksBlock(state: RunState, cell: ReadyCell, trial: number, schedule: Schedule): boolean {
  const { samples, cancelled } = recordOf(state, cell);
  const count = samples.filter((sample) => sample.trial === trial).length;
  if (cell.limitSeconds !== undefined) return count === 0 && !cancelled?.trials.includes(trial);
  return count < (isWhole(cell.workload) ? BLOCK_SAMPLES : leastSamples(schedule, trial));
}

/** All applications at once if the schedule allows it, so that their cells can share blocks. Otherwise in turn. */
export function sessionsOf(
  state: RunState,
  cells: ReadyCell[],
  trial: number,
  schedule: Schedule,
): Session[] {
  const applications = byRuntime(cells.filter(({ workload }) => !isWhole(workload)));
  const warm = applications.length <= schedule.together ? [applications] : applications.map((one) => [one]);
  const whole = cells.filter(({ workload }) => isWhole(workload)).map((cell) => [[cell]]);
  const sessions = [...warm, ...whole].filter((session) => session.length > 0);
  // Every second trial mirrors the one before it.
  const order = shuffle(sessions, seededRandom(state.run.method.seed, Math.ceil(trial / 2)));
  return trial % 2 === 0 ? order.reverse() : order;
}

/** What a trial of these cells still lacks. A cell that lacks its block comes with the cells that it is compared with. */
export function unfinishedSessions(
  state: RunState,
  trial: number,
  schedule: Schedule,
  cells = scheduledCells(state),
): Session[] {
  const isUnfinished = (cell: ReadyCell): boolean =>
    lacksBlock(state, cell, trial, schedule) || lacksAnswer(state, cell);
  const unfinishedPart = (session: Session): Session => {
    const wanted = new Set(
      byQuery(state, session.flat()).flatMap((all) => (all.some(isUnfinished) ? all : [])),
    );
    return session
      .map((members) => members.filter((cell) => wanted.has(cell)))
      .filter(({ length }) => length > 0);
  };
  return sessionsOf(state, cells, trial, schedule)
    .map(unfinishedPart)
    .filter(({ length }) => length > 0);
}
