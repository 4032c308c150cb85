// What to do while a session's applications are alive: warm up, one block of everything, then the open comparisons.
import { groupBy, sum } from '../../../base/lists.js';
import type { Step } from '../../../driver/messages.js';
import type { Execution, Finished } from '../../../driver/types.js';
import { isWhole } from '../../../driver/workloads.js';
import { isMeasurable, recordOf, spentSeconds, type ReadyCell, type RunState } from '../../state.js';
import { CLOSING_SECONDS, passSeconds } from '../cost.js';
import { closingSteps, lacksAnswer, withAnswers } from '../steps.js';
import { BLOCK_SAMPLES, byQuery, Round, warmingTogether } from './blocks.js';
import type { Schedule } from './schedule.js';
import { isSound, lacksBlock, leastSamples } from './sessions.js';
import { isSteady } from './warmup.js';

/** A comparison is looked at again when its samples have grown by this share. `LOOK_SHARE` was replayed with it. */
const GROWTH_BETWEEN_LOOKS = 0.3;

export interface SessionPlan {
  trial: number;
  schedule: Schedule;
  /** When the session must end even if its cells are not warm, in seconds of the run. */
  warmUntil: number;
  /** The same, once every cell has had two warm-ups. */
  warmFurtherUntil: number;
  /** When it stops adding blocks. */
  measureUntil: number;
  /** The cells of the open comparisons. */
  openCells: () => ReadyCell[];
}

type Timed = Execution & Finished;

const cellsHere = ({ open }: RunState): ReadyCell[] => open.flatMap(({ cells }) => cells);

function timedIn(state: RunState, phase: Step['phase']): Timed[] {
  return state.open
    .flatMap(({ executions }) => executions)
    .filter(
      (execution): execution is Timed => execution.status === 'finished' && execution.step.phase === phase,
    );
}

/** What the session can spend before `until`, if its cancelled cells and its closing are to fit too. */
function secondsBefore(state: RunState, until: number): number {
  const limits = sum(cellsHere(state).map(({ limitSeconds = 0 }) => limitSeconds));
  return until - spentSeconds(state) - limits - CLOSING_SECONDS;
}

/** One side of an unchanged cell warms the other, unless that one has yet to answer. */
function addFirstExecutions(state: RunState, round: Round, cells: ReadyCell[]): void {
  const first = warmingTogether(state, cells).flatMap((members) =>
    round.shuffled(members).filter((cell, at) => at === 0 || lacksAnswer(state, cell)),
  );
  for (const cell of round.shuffled(first)) round.addExecution(cell, 'warmup');
}

/** Another warm-up of the cells that need one, if a block still fits after it. Otherwise the block that every cell gets. */
function addWarmUpsOrBlock(state: RunState, round: Round, cells: ReadyCell[], plan: SessionPlan): void {
  const warmups = groupBy(timedIn(state, 'warmup'), ({ step }) => step.cell);
  const warming = warmingTogether(state, cells).filter((members) => {
    const timings = members.flatMap(({ id }) => warmups.get(id) ?? []).sort((a, b) => a.index - b.index);
    return !isSteady(timings, members.length > 1);
  });
  const warmSeconds = sum(warming.map((members) => members.length * passSeconds(state, members)));
  const blockSeconds = BLOCK_SAMPLES * passSeconds(state, cells);
  const isSecond = [...warmups.values()].every(({ length }) => length === 1);
  const left = secondsBefore(state, isSecond ? plan.warmUntil : plan.warmFurtherUntil);
  if (warming.length > 0 && warmSeconds + blockSeconds <= left) {
    for (const members of round.shuffled(warming)) {
      if (members.length > 1) round.addBlock(members, 'warmup');
      else round.addExecution(members[0] as ReadyCell, 'warmup');
    }
    return;
  }
  const unsettled = new Set(plan.schedule.marksUnsettled ? warming.flat() : []);
  // Half a block in each of three trials gives a verdict, and whole blocks in two do not.
  const halved =
    leastSamples(plan.schedule, plan.trial) < BLOCK_SAMPLES &&
    blockSeconds > secondsBefore(state, plan.warmUntil);
  for (const members of round.shuffled(byQuery(state, cells)))
    round.addBlock(members, 'sample', unsettled, halved);
}

/** As many blocks as lead to the next look at each open comparison, and fit. */
function addOpenBlocks(state: RunState, round: Round, cells: ReadyCell[], plan: SessionPlan): void {
  // JVMs differ, so once blocks have cost as much as a new JVM would, a new JVM tells more.
  const sampling = sum(timedIn(state, 'sample').map(({ seconds }) => seconds));
  const preparing = spentSeconds(state) - (state.open[0]?.openedAt ?? 0) - sampling;
  let left = Math.min(secondsBefore(state, plan.measureUntil), preparing - sampling);
  if (left <= 0) return;
  const open = plan.openCells().filter((cell) => cells.includes(cell));
  const wanted = byQuery(state, open).map((members) => {
    const samples = Math.min(...members.map((cell) => recordOf(state, cell).samples.length));
    const blocks = Math.max(1, Math.round((GROWTH_BETWEEN_LOOKS * samples) / BLOCK_SAMPLES));
    return { members, blocks, seconds: BLOCK_SAMPLES * passSeconds(state, members) };
  });
  for (let turn = 1; wanted.some(({ blocks }) => blocks >= turn); turn++) {
    for (const { members, blocks, seconds } of round.shuffled(wanted)) {
      if (blocks < turn || seconds > left) continue;
      round.addBlock(members, 'sample');
      left -= seconds;
    }
  }
}

function timedSteps(state: RunState, plan: SessionPlan): Step[] {
  const round = new Round(state, plan.trial);
  const cells = cellsHere(state).filter(
    (cell) => isMeasurable(recordOf(state, cell)) && cell.limitSeconds === undefined,
  );
  const hasSamples = timedIn(state, 'sample').length > 0;
  const whole = cells.find(({ workload }) => isWhole(workload));
  if (whole) {
    if (!hasSamples) round.addExecution(whole, 'sample', { block: round.newBlock() });
  } else if (timedIn(state, 'warmup').length === 0) addFirstExecutions(state, round, cells);
  else if (!hasSamples) addWarmUpsOrBlock(state, round, cells, plan);
  else addOpenBlocks(state, round, cells, plan);
  return round.steps;
}

/** A cell with a limit has one execution, and no warm-up. It comes last, since cancelling it disturbs the application. */
function limitedSteps(state: RunState, { trial, schedule }: SessionPlan): Step[] {
  return cellsHere(state)
    .filter((cell) => cell.limitSeconds !== undefined)
    .filter((cell) => isSound(recordOf(state, cell)) && lacksBlock(state, cell, trial, schedule))
    .map(({ id, limitSeconds }) => ({ cell: id, phase: 'sample', pass: 1, unsettled: true, limitSeconds }));
}

/** The session's next steps. None means that it is over. */
export function nextSteps(state: RunState, plan: SessionPlan): Step[] {
  const waited = timedSteps(state, plan);
  const steps = waited.length > 0 ? waited : limitedSteps(state, plan);
  return steps.length > 0 ? withAnswers(state, steps, { isEnd: false }) : closingSteps(state);
}
