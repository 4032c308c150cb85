import { distinct, listSome, sum, upTo } from '../../../base/lists.js';
import { formatDuration, plural } from '../../../base/units.js';
import { isWhole } from '../../../driver/workloads.js';
import { LEAST_TRIALS } from '../../../stats/verdict.js';
import { measurableCells, recordOf, spentSeconds, type ReadyCell, type RunState } from '../../state.js';
import { isPrecise, precisionWarnings } from '../precision.js';
import { passSeconds } from '../steps.js';
import type { Action, Policy } from '../types.js';
import { deadline, effortSeconds, isBinding, isLongSuite, type Limits } from './budget.js';
import { openQuestions, type Question } from './questions.js';
import { nextSteps } from './session.js';
import {
  LEAST_SAMPLES,
  leastSamples,
  samplesIn,
  sessionsOf,
  unfinishedPart,
  type Session,
} from './sessions.js';

export interface AdaptiveOptions extends Limits {
  /** How many applications may be alive at once. */
  together: number;
}

function questionsOf(state: RunState, options: AdaptiveOptions): Question[] {
  const { precision } = state.run.method;
  if (precision === undefined) return openQuestions(state, options);
  return state.open.length === 0 && isPrecise(state.run, precision)
    ? []
    : [{ cells: measurableCells(state) }];
}

const cellsOf = (questions: Question[]): ReadyCell[] => distinct(questions.flatMap(({ cells }) => cells));

/** The sessions that one of the first three trials still lacks. Every cell is in each of those trials. */
function unfinishedSessions(state: RunState, trial: number, { together }: AdaptiveOptions): Session[] {
  return sessionsOf(state, measurableCells(state), trial, together)
    .map((session) => unfinishedPart(state, session, trial))
    .filter((session) => session.length > 0);
}

function goOn(state: RunState, options: AdaptiveOptions): Action {
  const { trial = 1, openedAt = 0 } = state.open[0] ?? {};
  const here = new Set(state.open.flatMap(({ cells }) => cells));
  const sessionsLeft = upTo(LEAST_TRIALS)
    .filter((later) => later >= trial)
    .flatMap((later) => unfinishedSessions(state, later, options).map((session) => ({ later, session })))
    .filter(({ later, session }) => later > trial || !session.flat().some((cell) => here.has(cell))).length;
  const evenShare = (limit: number): number => openedAt + (limit - openedAt) / (sessionsLeft + 1);
  const end = deadline(state, options);
  // A total's interval is a third narrower with a fourth trial, which is worth more than warming further.
  const wantsFourth =
    trial <= LEAST_TRIALS && isLongSuite(state) && state.cells.size > state.run.queries.length;
  const perTrial = sessionsOf(state, measurableCells(state), trial, options.together).length;
  const steps = nextSteps(state, {
    trial,
    warmUntil: evenShare(end),
    warmFurtherUntil: wantsFourth
      ? openedAt + (end - openedAt) / (sessionsLeft + 1 + perTrial)
      : evenShare(end),
    measureUntil: evenShare(effortSeconds(state, options)),
    openCells() {
      const questions = questionsOf(state, options);
      // While the total is open, the time is kept for more trials, which narrow each query too.
      return questions.some(({ total }) => total)
        ? []
        : cellsOf(questions.filter(({ confirming }) => !confirming));
    },
  });
  return steps.length > 0 ? { type: 'run', steps } : { type: 'close' };
}

/** The least that sessions can take: starting Spark, first executions, and a block. */
function leastSeconds(state: RunState, sessions: Session[], samples = LEAST_SAMPLES): number {
  const cells = sessions.flat(2);
  const starts = sessions.flat().length + cells.filter(({ workload }) => isWhole(workload)).length;
  const first = sum(cells.map((cell) => recordOf(state, cell).warmups?.[0]?.seconds ?? 0));
  return starts * state.startSeconds + first + samples * passSeconds(state, cells);
}

/** The same, with warm-ups as long as these cells' latest. */
function warmSeconds(state: RunState, sessions: Session[]): number {
  const warming = sessions.flat(2).flatMap((cell) => {
    const { warmups = [] } = recordOf(state, cell);
    return warmups.filter(({ trial }) => trial === warmups.at(-1)?.trial).map(({ seconds }) => seconds);
  });
  return leastSeconds(state, sessions) + sum(warming);
}

function describeOpen(all: Question[], spent: string): string {
  const questions = all.filter(({ total }) => !total);
  const { total } = all.find((one) => one.total) ?? {};
  if (total)
    return questions.length > 0
      ? `${total}. ${describeOpen(questions, spent).replace(/^after/, 'After')}`
      : `after ${spent}, ${total}.`;
  const names = (some: Question[]): string =>
    listSome(
      some.flatMap(({ cells }) => cells.at(-1)?.id ?? []),
      4,
    );
  const open = questions.filter(({ confirming }) => !confirming);
  if (open.length === 0)
    return `after ${spent} there was no time to confirm the regression of ${names(questions)} in one more JVM.`;
  return `${plural(open.length, 'comparison')} ${open.length === 1 ? 'was' : 'were'} still open after ${spent}: ${names(open)}.`;
}

function outOfTime(state: RunState, questions: Question[], options: AdaptiveOptions): Action {
  const { precision, trials } = state.run.method;
  const limit = formatDuration(options.maxSeconds);
  if (precision !== undefined)
    return { type: 'done', warnings: precisionWarnings(state.run, precision, limit) };
  const warning =
    trials < LEAST_TRIALS
      ? `--max-time ${limit} allowed only ${plural(trials, 'trial')}, and a verdict needs ${LEAST_TRIALS}.`
      : describeOpen(questions, formatDuration(Math.round(spentSeconds(state))));
  return { type: 'done', warnings: [`${warning} Allow more with --max-time.`] };
}

function openLeastTrial(state: RunState, options: AdaptiveOptions): Action | undefined {
  const latest = state.run.method.trials;
  for (let trial = Math.max(1, latest); trial <= LEAST_TRIALS; trial++) {
    const sessions = unfinishedSessions(state, trial, options);
    if (!sessions[0]) continue;
    // A trial that has begun is finished, and the first always is, since it checks the answers.
    const mayStop = isBinding(state, options) && trial > Math.max(1, latest);
    if (
      mayStop &&
      spentSeconds(state) + leastSeconds(state, sessions, leastSamples(state, trial)) >
        deadline(state, options)
    )
      return outOfTime(state, [], options);
    return { type: 'open', trial, applications: sessions[0] };
  }
  return undefined;
}

/** Undefined if there is no time for it. */
function trialFor(state: RunState, questions: Question[], options: AdaptiveOptions): Action | undefined {
  const cells = cellsOf(questions);
  const latest = state.run.method.trials;
  const isAbsent = (cell: ReadyCell): boolean => samplesIn(state, cell, latest) < LEAST_SAMPLES;
  const absent = sessionsOf(state, cells, latest, options.together).filter((session) =>
    session.flat().every(isAbsent),
  );
  // Applications that take turns are paired by trial, so each joins the trial that the others have had.
  const joins = latest > LEAST_TRIALS && absent.length > 0 && !cells.every(isAbsent);
  const trial = joins ? latest : latest + 1;
  const sessions = joins ? absent : sessionsOf(state, cells, trial, options.together);
  const limit =
    joins || questions.some(({ confirming, total }) => confirming ?? total)
      ? deadline(state, options)
      : effortSeconds(state, options);
  // Every trial so far has had all cells.
  const isOfAll = !joins && questions.some(({ total }) => total);
  const needed = isOfAll ? spentSeconds(state) / latest : warmSeconds(state, sessions);
  if (!sessions[0] || spentSeconds(state) + needed > limit) return undefined;
  return { type: 'open', trial, applications: sessions[0] };
}

function openFurtherTrial(state: RunState, options: AdaptiveOptions): Action {
  const questions = questionsOf(state, options);
  if (cellsOf(questions).length === 0) return { type: 'done', warnings: [] };
  // There may be time for the open queries, though not for all.
  const ofQueries = questions.filter(({ total }) => !total);
  return (
    trialFor(state, questions, options) ??
    trialFor(state, ofQueries, options) ??
    outOfTime(state, questions, options)
  );
}

/** Warms each cell until it is steady, and then spends time where a comparison is open. docs/explanation/method.md has the rules. */
export function adaptivePolicy(options: AdaptiveOptions): Policy {
  return {
    next(state) {
      if (state.open.length > 0) return goOn(state, options);
      return openLeastTrial(state, options) ?? openFurtherTrial(state, options);
    },
    announce(state) {
      const { run } = state;
      const limit = formatDuration(options.maxSeconds);
      const goal =
        run.method.precision === undefined
          ? 'the comparisons are decided'
          : 'the intervals are narrow enough';
      return isBinding(state, options)
        ? `adaptive: trials until ${goal}, within ${limit} (--max-time)`
        : `adaptive: ${LEAST_TRIALS} trials, and more until ${goal}, within ${limit} (--max-time)`;
    },
    secondsLeft(state) {
      const cells = measurableCells(state);
      if (!options.given && !cells.some((cell) => recordOf(state, cell).samples.length > 0)) return undefined;
      // The run may end sooner. It ends later only to finish what it has begun.
      return Math.max(
        effortSeconds(state, options) - spentSeconds(state),
        LEAST_SAMPLES * passSeconds(state, cells),
      );
    },
  };
}
