// Measures the search's winner against the present settings, in new applications. Only this ratio is reported.
import { formatDuration, plural } from '../base/units.js';
import { hasWinner, tunedRatio, tuningOf } from '../compare/tuning.js';
import { adaptivePolicy } from '../measure/policy/adaptive/policy.js';
import { forecast } from '../measure/policy/adaptive/questions.js';
import { tightSchedule, type Limits, type Schedule } from '../measure/policy/adaptive/schedule.js';
import { isSound, scheduledCells, unfinishedSessions } from '../measure/policy/adaptive/sessions.js';
import type { Policy } from '../measure/policy/types.js';
import { newRecord } from '../measure/prepare/cell.js';
import type { Setup } from '../measure/prepare/setup.js';
import { initialState, recordOf, spentSeconds, type RunState } from '../measure/state.js';
import { presumedRight, SETTINGS_AXIS } from '../results/cells.js';
import type { Run, Search, Tuning } from '../results/types.js';
import { LEAST_TRIALS, verdictOf } from '../stats/verdict.js';
import { searchName, withConf } from './cells.js';

/** A choice: each further look widens the interval, and a gain that eight trials cannot show is small. */
const MOST_TRIALS = 8;
/** A choice: from a ratio above this, more trials would seldom reach the 5% that `faster` needs. */
const HOPELESS_RATIO = 0.97;

/** Settled before the first look. The share of the error rate for each look falls with their number. */
function planProof({ trialSeconds }: Search, secondsLeft: number, trialsMade: number): Tuning['proof'] {
  const affordable = trialsMade + Math.floor(secondsLeft / trialSeconds);
  const mostTrials = Math.min(MOST_TRIALS, Math.max(LEAST_TRIALS, affordable));
  return { mostTrials, lookShare: Math.max(0.5, 1 / Math.sqrt(mostTrials - LEAST_TRIALS + 1)) };
}

/** The state from which the proof starts, with a tuned cell for each present one. A resumed run has their records. */
export function stateForProof(
  searched: RunState,
  setup: Pick<Setup, 'remake'>,
  { goal, search }: Pick<Tuning, 'goal' | 'search'>,
  maxSeconds: number,
): RunState {
  const { tuning: earlier, method, queries, cells: records } = searched.run;
  const measuredSeconds = earlier ? spentSeconds(searched) : search.seconds;
  const hasLooked = earlier && method.trials >= LEAST_TRIALS;
  const proof = hasLooked ? earlier.proof : planProof(search, maxSeconds - measuredSeconds, method.trials);

  const present = [...searched.cells.values()].map((cell) => {
    const { limitSeconds, answer } = search.farBehind[searchName(cell)] ?? {};
    const record = recordOf(searched, cell);
    // One that the proof will cancel gives no answer there.
    return { cell: { ...cell, limitSeconds }, record: { ...record, answer: record.answer ?? answer } };
  });
  const tuned = (hasWinner(search) ? present : []).map(({ cell, record }) => {
    const made = { ...withConf(setup, cell, search.candidate), at: present.length + cell.at };
    return { cell: made, record: records[made.at] ?? newRecord(made.planned, record.dataset, {}) };
  });
  const sides = hasWinner(search) ? ['present', 'tuned'] : ['present'];
  const run: Run = {
    ...searched.run,
    status: 'partial',
    measuredSeconds,
    queries: queries.map((query) => ({ ...query, axes: { ...query.axes, [SETTINGS_AXIS]: sides } })),
    cells: [...present, ...tuned].map(({ record }) => ({ ...record, lookShare: proof.lookShare })),
  };
  const cells = [...present, ...tuned].map(({ cell }) => cell);
  return initialState({ ...run, tuning: tuningOf(run, { goal, search, proof }) }, cells, searched.suiteDir);
}

/** Whether the blocks so far are enough, if the first three trials go on alike. */
function isSureToWin({ run }: RunState): boolean {
  const ratio = tunedRatio({ ...run, cells: run.cells.map(presumedRight) });
  return ratio !== undefined && verdictOf(forecast(ratio)) === 'faster';
}

function announcement(run: Run, { search, proof }: Tuning, { deadline }: Schedule, limits: Limits): string {
  const limit = formatDuration(limits.maxSeconds);
  const fitting = Math.max(0, Math.floor((deadline - (run.measuredSeconds ?? 0)) / search.trialSeconds));
  if (run.method.trials + fitting === 0) return `no time for a fresh trial within ${limit} (--max-time)`;
  if (!hasWinner(search)) return 'one trial of the present settings, since the search found none better';
  if (run.method.trials + fitting < LEAST_TRIALS)
    return `time for about ${plural(fitting, 'fresh trial')} within ${limit} (--max-time), and a proof needs ${LEAST_TRIALS}`;
  const trials = proof.mostTrials > LEAST_TRIALS ? `${LEAST_TRIALS} to ${proof.mostTrials}` : LEAST_TRIALS;
  return `proving the winner in ${trials} fresh trials, within ${limit} in all`;
}

/** The adaptive policy, until the winner is shown to be faster or cannot be. */
export function proofPolicy(run: Run, limits: Limits): Policy {
  const { tuning } = run;
  if (!tuning) throw new Error('a proof needs a search');
  const { search } = tuning;
  const { mostTrials } = tuning.proof;
  // The two sides are one query, whose executions warm each other, so a short warm-up flatters neither.
  const schedule = { ...tightSchedule(limits, hasWinner(search)), marksUnsettled: false, halvesFrom: 1 };

  function isOver(state: RunState): boolean {
    const { trials } = state.run.method;
    if (!state.run.cells.every(isSound)) return true;
    if (trials === 0) return spentSeconds(state) + search.trialSeconds > schedule.deadline;
    if (unfinishedSessions(state, trials, schedule).length > 0) return false;
    // With nothing to prove, one trial shows what the present settings do.
    if (!hasWinner(search)) return true;
    if (trials < LEAST_TRIALS) return false;
    const ratio = tunedRatio(state.run);
    return !ratio || trials >= mostTrials || verdictOf(ratio) === 'faster' || ratio.value > HOPELESS_RATIO;
  }

  return adaptivePolicy(schedule, {
    announcement: announcement(run, tuning, schedule, limits),
    questions: (state) =>
      hasWinner(search) && !isSureToWin(state) ? [{ cells: scheduledCells(state) }] : [],
    isOver,
    effortSeconds: () => schedule.deadline,
    // The advice says what the proof lacks.
    outOfTime: () => [],
  });
}
