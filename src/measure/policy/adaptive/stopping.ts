// The stopping rules of `bench run`: until the comparisons are decided, or until the intervals are narrow enough.
import { listSome } from '../../../base/lists.js';
import { formatDuration, plural } from '../../../base/units.js';
import { hasChanged } from '../../../compare/changes.js';
import { LONG_SUITE } from '../../../compare/totals.js';
import { DEFAULT_THRESHOLD } from '../../../compare/types.js';
import type { Run } from '../../../results/types.js';
import { LEAST_TRIALS } from '../../../stats/verdict.js';
import { measurableCells, recordOf, spentSeconds, type RunState } from '../../state.js';
import { trialSeconds } from '../cost.js';
import { isPrecise, precisionWarnings } from '../precision.js';
import type { Policy } from '../types.js';
import { BLOCK_SAMPLES } from './blocks.js';
import { adaptivePolicy, type StoppingRule } from './policy.js';
import { openQuestions, type Question, type Thresholds } from './questions.js';
import { roomySchedule, tightSchedule, type Limits, type Schedule } from './schedule.js';
import { farApart, leftOutOf, secondBlocks } from './wide.js';

/**
 * With no --max-time, open comparisons get this share of what the first three trials must take, and more if a cell has
 * changed, since it has no blocks from its warm-up. With these, nine in ten replayed gates of unchanged code
 * end within their aim, which is 2.5 times the time of fixed counts.
 */
const EXTRA_SHARE = { always: 0.36, forChanges: 0.3 };
/** A choice: a small suite spends most of its time on starting and warming JVMs, and gets four minutes for more. */
const LEAST_EFFORT_SECONDS = 240;

export interface AdaptiveOptions extends Limits, Thresholds {
  /** The user gave the limit, so all of it may be used. */
  given: boolean;
  /** Its times will be gated on a stored run, so every cell needs three trials. */
  hasBaseline?: boolean;
}

/** The time after which no more is spent on open comparisons. Undefined before the first sample. */
function effortSeconds(state: RunState, threshold: number): number | undefined {
  const cells = measurableCells(state);
  if (cells.every((cell) => recordOf(state, cell).samples.length === 0)) return undefined;
  const required = LEAST_TRIALS * trialSeconds(state, cells, { passes: BLOCK_SAMPLES, warm: true });
  // Half the threshold takes four times the samples.
  const hardness = state.run.against ? Math.max(1, DEFAULT_THRESHOLD / threshold) ** 2 : 1;
  const extra = hardness * Math.max(EXTRA_SHARE.always * required, LEAST_EFFORT_SECONDS - required);
  const hasChanges = state.run.cells.some((cell) => hasChanged(state.run, cell));
  return required + extra + (hasChanges ? EXTRA_SHARE.forChanges * required : 0);
}

function describeOpen(all: Question[], spent: string): string {
  const questions = all.filter(({ total }) => !total);
  const { total } = all.find((one) => one.total) ?? {};
  if (questions.length === 0) return `after ${spent}, ${total}.`;
  const names = (some: Question[]): string =>
    listSome(
      some.flatMap(({ cells }) => cells.at(-1)?.id ?? []),
      4,
    );
  const open = questions.filter(({ confirming }) => !confirming);
  const words =
    open.length === 0
      ? `${total ? 'After' : 'after'} ${spent} there was no time to confirm the regression of ${names(questions)} in one more JVM.`
      : `${plural(open.length, 'comparison')} ${open.length === 1 ? 'was' : 'were'} still open after ${spent}: ${names(open)}.`;
  return total ? `${total}. ${words}` : words;
}

function announcement(goal: string, limit: string): string {
  return `adaptive: trials until ${goal}, within ${limit} (--max-time)`;
}

function untilDecided(options: AdaptiveOptions, schedule: Schedule, isLong: boolean): StoppingRule {
  const limit = formatDuration(options.maxSeconds);
  const mayRetire = ({ run }: RunState): boolean => !run.against && !options.hasBaseline && !isLong;
  return {
    announcement: announcement('the comparisons are decided', limit),
    questions: (state) => [
      ...openQuestions(state, options, isLong),
      ...(mayRetire(state) ? secondBlocks(state) : []),
    ],
    retired: (state, trial) => (mayRetire(state) ? [...farApart(state), ...leftOutOf(state, trial)] : []),
    effortSeconds: (state) => (options.given ? schedule.deadline : effortSeconds(state, options.threshold)),
    outOfTime(state, questions) {
      const { trials } = state.run.method;
      const warning =
        trials < LEAST_TRIALS
          ? `--max-time ${limit} allowed only ${plural(trials, 'trial')}, and a close comparison needs ${LEAST_TRIALS}.`
          : describeOpen(questions, formatDuration(Math.round(spentSeconds(state))));
      return [`${warning} Allow more with --max-time.`];
    },
  };
}

function untilPrecise(precision: number, { maxSeconds }: Limits, schedule: Schedule): StoppingRule {
  const limit = formatDuration(maxSeconds);
  return {
    announcement: announcement('the intervals are narrow enough', limit),
    questions: (state) =>
      state.open.length === 0 && isPrecise(state.run, precision) ? [] : [{ cells: measurableCells(state) }],
    effortSeconds: () => schedule.deadline,
    outOfTime: ({ run }) => precisionWarnings(run, precision, limit),
  };
}

/** The adaptive policy of `bench run`. */
export function adaptiveRunPolicy(
  { queries, cells, against, method }: Run,
  options: AdaptiveOptions,
): Policy {
  const isLong = queries.length >= LONG_SUITE;
  const compares = against !== undefined || cells.length > queries.length;
  const schedule = isLong ? tightSchedule(options, compares) : roomySchedule(options, options.given);
  const rule =
    method.precision === undefined
      ? untilDecided(options, schedule, isLong)
      : untilPrecise(method.precision, options, schedule);
  return adaptivePolicy(schedule, rule);
}
