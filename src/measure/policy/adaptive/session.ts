// What to do while a session's applications are alive: warm up, one block of everything, then the open comparisons.
import { distinct, groupBy, sum } from '../../../base/lists.js';
import type { Step } from '../../../driver/messages.js';
import type { Execution, Finished } from '../../../driver/types.js';
import { isWhole } from '../../../driver/workloads.js';
import { LEAST_TRIALS } from '../../../stats/verdict.js';
import { isMeasurable, recordOf, spentSeconds, type ReadyCell, type RunState } from '../../state.js';
import { closingSteps, lacksAnswer, passSeconds, withAnswers } from '../steps.js';
import { byQuery, Round, warmingTogether } from './blocks.js';
import { isLongSuite } from './budget.js';
import { leastSamples } from './sessions.js';
import { isSteady } from './warmup.js';

/** A comparison is looked at again when it has this many more samples, as a share of those it has. */
const GROWTH_BETWEEN_LOOKS = 0.3;

/** In a long suite, later executions take about this share of the first. */
const AFTER_FIRST = 0.6;

export interface SessionPlan {
  trial: number;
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

function timedIn(state: RunState, phase: Step['phase']): Timed[] {
  return state.open
    .flatMap(({ executions }) => executions)
    .filter(
      (execution): execution is Timed => execution.status === 'finished' && execution.step.phase === phase,
    );
}

/** Those of the cells that warm up together which have not finished doing so. */
function stillWarming(state: RunState, cells: ReadyCell[]): ReadyCell[][] {
  const warmups = groupBy(timedIn(state, 'warmup'), ({ step }) => step.cell);
  return warmingTogether(state, cells).filter((members) => {
    const timings = members.flatMap(({ id }) => warmups.get(id) ?? []).sort((a, b) => a.index - b.index);
    return !isSteady(timings, members.length > 1);
  });
}

/** As many blocks as lead to the next look at each open comparison, and fit in `seconds`. */
function addOpenBlocks(state: RunState, round: Round, cells: ReadyCell[], seconds: number): void {
  const wanted = byQuery(state, cells).map((members) => {
    const samples = Math.min(...members.map((cell) => recordOf(state, cell).samples.length));
    const blocks = Math.max(1, Math.round((GROWTH_BETWEEN_LOOKS * samples) / 2));
    return { members, blocks, cost: 2 * passSeconds(state, members) };
  });
  let left = seconds;
  for (let turn = 1; wanted.some(({ blocks }) => blocks >= turn); turn++) {
    for (const { members, blocks, cost } of round.shuffled(wanted)) {
      if (blocks < turn || cost > left) continue;
      round.addBlock(members, 'sample');
      left -= cost;
    }
  }
}

function timedSteps(state: RunState, plan: SessionPlan): Step[] {
  const round = new Round(state, plan.trial);
  const cells = state.open
    .flatMap((open) => open.cells)
    .filter((cell) => isMeasurable(recordOf(state, cell)));
  const now = spentSeconds(state);
  const samples = timedIn(state, 'sample');

  const whole = cells.find(({ workload }) => isWhole(workload));
  if (whole) {
    if (samples.length === 0) round.addExecution(whole, 'sample', { block: round.newBlock() });
    return round.steps;
  }

  if (timedIn(state, 'warmup').length === 0) {
    // One side of an unchanged cell warms the other, unless that one has yet to answer.
    const first = warmingTogether(state, cells).flatMap((members) =>
      round.shuffled(members).filter((cell, at) => at === 0 || lacksAnswer(state, cell)),
    );
    for (const cell of round.shuffled(first)) round.addExecution(cell, 'warmup');
    return round.steps;
  }

  if (samples.length === 0) {
    const warming = stillWarming(state, cells);
    const roundSeconds = sum(warming.map((members) => members.length * passSeconds(state, members)));
    const counts = groupBy(timedIn(state, 'warmup'), ({ step }) => step.cell);
    const rounds = Math.max(...[...counts.values()].map(({ length }) => length));
    const fall = rounds === 1 && isLongSuite(state) ? AFTER_FIRST : 1;
    const hasTime =
      now + fall * (roundSeconds + 2 * passSeconds(state, cells)) <=
      (rounds === 1 ? plan.warmUntil : plan.warmFurtherUntil);
    if (warming.length > 0 && hasTime) {
      for (const members of round.shuffled(warming)) {
        if (members.length > 1) round.addBlock(members, 'warmup');
        else round.addExecution(members[0] as ReadyCell, 'warmup');
      }
    } else {
      const unsettled = new Set(warming.flat());
      // Half a block in each of three trials gives a verdict, and whole blocks in two do not.
      const halved =
        leastSamples(state, plan.trial) === 1 &&
        plan.trial <= LEAST_TRIALS &&
        now + 2 * passSeconds(state, cells) > plan.warmUntil;
      for (const members of round.shuffled(byQuery(state, cells)))
        round.addBlock(members, 'sample', unsettled, halved);
    }
    return round.steps;
  }

  // JVMs differ, so once blocks have cost as much as a new JVM would, a new JVM tells more.
  const sampling = sum(samples.map(({ seconds }) => seconds));
  const preparing = now - (state.open[0]?.openedAt ?? 0) - sampling;
  const seconds = Math.min(plan.measureUntil - now, preparing - sampling);
  if (seconds <= 0) return [];
  const here = new Set(cells);
  addOpenBlocks(
    state,
    round,
    distinct(plan.openCells()).filter((cell) => here.has(cell)),
    seconds,
  );
  return round.steps;
}

/** The session's next steps. None means that it is over. */
export function nextSteps(state: RunState, plan: SessionPlan): Step[] {
  const steps = timedSteps(state, plan);
  return steps.length > 0 ? withAnswers(state, steps, { isEnd: false }) : closingSteps(state);
}
