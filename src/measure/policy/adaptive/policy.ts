// Which trial comes next, and which cells it holds. docs/explanation/method.md has the rules.
import { distinct, upTo } from '../../../base/lists.js';
import { LEAST_TRIALS } from '../../../stats/verdict.js';
import { recordOf, spentSeconds, type ReadyCell, type RunState } from '../../state.js';
import { passSeconds, trialSeconds } from '../cost.js';
import type { Action, Policy } from '../types.js';
import { BLOCK_SAMPLES } from './blocks.js';
import type { Question } from './questions.js';
import type { Schedule } from './schedule.js';
import { nextSteps } from './session.js';
import { lacksBlock, leastSamples, scheduledCells, sessionsOf, unfinishedSessions } from './sessions.js';

/** What a run is to find out. */
export interface StoppingRule {
  /** What the run will take, to follow "15 cells, ". */
  announcement: string;
  /** The comparisons that are worth more time. With none, the run ends after its third trial. */
  questions(state: RunState): Question[];
  /** The cells that need not be in this one of the first three trials. */
  retired?(state: RunState, trial: number): ReadyCell[];
  /** Ends the run between applications, even before its third trial. */
  isOver?(state: RunState): boolean;
  /** Until when the questions get time, if the deadline allows. Undefined while there is nothing to tell by. */
  effortSeconds(state: RunState): number | undefined;
  /** The warnings of a run that ends with these questions open. */
  outOfTime(state: RunState, questions: Question[]): string[];
}

const cellsOf = (questions: Question[]): ReadyCell[] => distinct(questions.flatMap(({ cells }) => cells));

function effortOf(state: RunState, { deadline }: Schedule, rule: StoppingRule): number {
  return Math.min(deadline, rule.effortSeconds(state) ?? deadline);
}

/** The open session gets an even share of the time, beside the sessions that are still to come. */
function goOn(state: RunState, schedule: Schedule, rule: StoppingRule): Action {
  const { trial = 1, openedAt = 0 } = state.open[0] ?? {};
  const here = new Set(state.open.flatMap(({ cells }) => cells));
  const needed = upTo(LEAST_TRIALS)
    .filter((later) => later >= trial)
    .flatMap((later) =>
      unfinishedSessions(state, later, schedule).filter(
        (session) => later > trial || !session.flat().some((cell) => here.has(cell)),
      ),
    ).length;
  const furtherTrials = Math.max(0, schedule.wantedTrials - Math.max(trial, LEAST_TRIALS));
  const wanted = needed + furtherTrials * sessionsOf(state, scheduledCells(state), trial, schedule).length;
  const shareOf = (end: number, others: number): number => openedAt + (end - openedAt) / (others + 1);
  const steps = nextSteps(state, {
    trial,
    schedule,
    warmUntil: shareOf(schedule.deadline, needed),
    warmFurtherUntil: shareOf(schedule.deadline, wanted),
    measureUntil: shareOf(effortOf(state, schedule, rule), wanted),
    openCells() {
      const questions = rule.questions(state);
      // While the total is open, the time is kept for more trials, which narrow each query too.
      if (questions.some(({ total }) => total)) return [];
      return cellsOf(questions.filter(({ confirming }) => !confirming));
    },
  });
  return steps.length > 0 ? { type: 'run', steps } : { type: 'close' };
}

function stayingCells(state: RunState, rule: StoppingRule, trial: number): ReadyCell[] {
  const retired = new Set(rule.retired?.(state, trial));
  return scheduledCells(state).filter((cell) => !retired.has(cell));
}

/** Every cell that stays is in each of the first three trials. Undefined once they are finished. */
function openLeastTrial(state: RunState, schedule: Schedule, rule: StoppingRule): Action | undefined {
  const begun = Math.max(1, state.run.method.trials);
  for (let trial = begun; trial <= LEAST_TRIALS; trial++) {
    const sessions = unfinishedSessions(state, trial, schedule, stayingCells(state, rule, trial));
    if (!sessions[0]) continue;
    const least = trialSeconds(state, sessions.flat(2), { passes: leastSamples(schedule, trial) });
    // A trial that has begun is finished, and the first always is, since it checks the answers.
    if (schedule.isBinding && trial > begun && spentSeconds(state) + least > schedule.deadline)
      return { type: 'done', warnings: rule.outOfTime(state, []) };
    return { type: 'open', trial, applications: sessions[0] };
  }
  return undefined;
}

/** Undefined if there is no time for it. */
function trialFor(
  state: RunState,
  questions: Question[],
  schedule: Schedule,
  rule: StoppingRule,
): Action | undefined {
  const cells = cellsOf(questions);
  const latest = state.run.method.trials;
  const isAbsent = (cell: ReadyCell): boolean => lacksBlock(state, cell, latest, schedule);
  const absent = sessionsOf(state, cells, latest, schedule).filter((session) =>
    session.flat().every(isAbsent),
  );
  // Applications that take turns are paired by trial, so each joins the trial that the others have had.
  const joins = latest > LEAST_TRIALS && absent.length > 0 && !cells.every(isAbsent);
  const trial = joins ? latest : latest + 1;
  const sessions = joins ? absent : sessionsOf(state, cells, trial, schedule);
  const isUrgent = joins || questions.some(({ confirming, total }) => confirming ?? total);
  const limit = isUrgent ? schedule.deadline : effortOf(state, schedule, rule);
  // While the total is open every trial has all cells, so those so far show all that one takes, with its answers.
  const needed =
    !joins && questions.some(({ total }) => total)
      ? spentSeconds(state) / latest
      : trialSeconds(state, sessions.flat(2), { passes: BLOCK_SAMPLES, warm: true });
  if (!sessions[0] || spentSeconds(state) + needed > limit) return undefined;
  return { type: 'open', trial, applications: sessions[0] };
}

function openFurtherTrial(state: RunState, schedule: Schedule, rule: StoppingRule): Action {
  const questions = rule.questions(state);
  if (cellsOf(questions).length === 0) return { type: 'done', warnings: [] };
  // There may be time for the open queries, though not for all.
  const ofQueries = questions.filter(({ total }) => !total);
  const opening = trialFor(state, questions, schedule, rule) ?? trialFor(state, ofQueries, schedule, rule);
  return opening ?? { type: 'done', warnings: rule.outOfTime(state, questions) };
}

/** Warms each cell until it is steady, and then spends time where a comparison is open. */
export function adaptivePolicy(schedule: Schedule, rule: StoppingRule): Policy {
  return {
    next(state) {
      if (state.open.length > 0) return goOn(state, schedule, rule);
      if (rule.isOver?.(state)) return { type: 'done', warnings: [] };
      return openLeastTrial(state, schedule, rule) ?? openFurtherTrial(state, schedule, rule);
    },
    announce: () => rule.announcement,
    secondsLeft(state) {
      const cells = scheduledCells(state);
      if (cells.every((cell) => recordOf(state, cell).samples.length === 0)) return undefined;
      const { trial = state.run.method.trials + 1, openedAt = spentSeconds(state) } = state.open[0] ?? {};
      const work = { passes: BLOCK_SAMPLES, warm: true };
      const later = trialSeconds(state, stayingCells(state, rule, trial + 1), work);
      const current = trial === 1 ? trialSeconds(state, cells, work) : later;
      const inLeastTrials = openedAt + current + (LEAST_TRIALS - trial) * later;
      // Most runs end with their third trial. One that goes on may take all of its time.
      const end = Math.min(trial <= LEAST_TRIALS ? inLeastTrials : Infinity, effortOf(state, schedule, rule));
      return Math.max(end - spentSeconds(state), BLOCK_SAMPLES * passSeconds(state, cells));
    },
  };
}
