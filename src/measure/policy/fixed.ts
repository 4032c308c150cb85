import { sum, upTo } from '../../base/lists.js';
import { formatDuration, plural } from '../../base/units.js';
import type { Step } from '../../driver/messages.js';
import { mean } from '../../stats/basics.js';
import { seededRandom, shuffle } from '../../stats/random.js';
import { measurableCells, recordOf, spentSeconds, type ReadyCell, type RunState } from '../state.js';
import { passSeconds, runsAlone, trialSeconds } from './cost.js';
import { isPrecise, precisionWarnings } from './precision.js';
import { answerSteps, byRuntime, lacksAnswer, withAnswers } from './steps.js';
import type { Action, Policy } from './types.js';

/** One spark-submit to be made. */
interface PlannedApplication {
  trial: number;
  cells: ReadyCell[];
  steps: Step[];
}

/** The applications that would finish a trial from where it stands, in the order to run them. */
function planTrial(state: RunState, trial: number): PlannedApplication[] {
  const { method } = state.run;
  const random = seededRandom(method.seed, trial);
  const cells = measurableCells(state);
  const hasSample = (cell: ReadyCell, pass: number): boolean =>
    recordOf(state, cell).samples.some((sample) => sample.trial === trial && sample.pass === pass);
  const pass = (members: ReadyCell[], phase: Step['phase'], number: number): Step[] =>
    shuffle(members, random)
      .filter((cell) => phase === 'warmup' || !hasSample(cell, number))
      .map(({ id }) => ({ cell: id, phase, pass: number }));

  // A run that was stopped can hold a cell's samples and not its answer.
  const answered = (steps: Step[], members: ReadyCell[]): Step[] => {
    const idle = members.filter(
      (cell) => lacksAnswer(state, cell) && !steps.some((step) => step.cell === cell.id),
    );
    return [...withAnswers(state, steps, { isEnd: true }), ...answerSteps(state, idle)];
  };

  const shared = byRuntime(cells.filter((cell) => !runsAlone(state, cell))).map((members) => {
    const samples = upTo(method.samples).flatMap((number) => pass(members, 'sample', number));
    const warmups = upTo(samples.length > 0 ? method.warmups : 0).flatMap((number) =>
      pass(members, 'warmup', number),
    );
    return { trial, cells: members, steps: answered([...warmups, ...samples], members) };
  });
  const single = cells
    .filter((cell) => runsAlone(state, cell))
    .flatMap((cell) =>
      upTo(method.samples).map((number) => {
        const steps = pass([cell], 'sample', number);
        return { trial, cells: [cell], steps: answered(steps, number === 1 ? [cell] : []) };
      }),
    );
  return shuffle([...shared, ...single], random).filter(({ steps }) => steps.length > 0);
}

const latestTrial = ({ run }: RunState): number =>
  run.applications.findLast(({ trial }) => trial !== undefined)?.trial ?? 1;

function nextApplication(state: RunState): PlannedApplication | undefined {
  // Trials are finished in order, so none before the latest to be opened can lack anything.
  for (let trial = latestTrial(state); trial <= state.run.method.trials; trial++) {
    const [planned] = planTrial(state, trial);
    if (planned) return planned;
  }
  return undefined;
}

const opening = ({ trial, cells }: PlannedApplication): Action => ({
  type: 'open',
  trial,
  applications: [cells],
});

/** The rest of this trial, and those after it. */
function secondsLeft(state: RunState): number | undefined {
  const { trials, warmups, samples } = state.run.method;
  const cells = measurableCells(state);
  const pass = passSeconds(state, cells);
  if (pass === 0) return undefined;
  const trial = state.open[0]?.trial ?? latestTrial(state);
  const passesOf = (cell: ReadyCell): number => (runsAlone(state, cell) ? samples : warmups + samples);
  const passesLeft = cells.map((cell) => {
    const record = recordOf(state, cell);
    const done = [...(record.warmups ?? []), ...record.samples].filter((one) => one.trial === trial);
    return Math.max(0, passesOf(cell) - done.length);
  });
  const later = trialSeconds(state, cells, { passes: samples, warm: true });
  return mean(passesLeft) * pass + Math.max(0, trials - trial) * later;
}

/** The run's counts, in whole shuffled passes. With --precision, more trials follow for up to `maxSeconds`. */
export function fixedPolicy(maxSeconds: number): Policy {
  const afterLastTrial = (state: RunState): Action => {
    const { precision, trials } = state.run.method;
    if (precision === undefined || isPrecise(state.run, precision)) return { type: 'done', warnings: [] };
    const [another] = planTrial(state, trials + 1);
    if (!another) return { type: 'done', warnings: [] };
    const spent = spentSeconds(state);
    if (spent + spent / trials <= maxSeconds) return opening(another);
    return { type: 'done', warnings: precisionWarnings(state.run, precision, formatDuration(maxSeconds)) };
  };
  return {
    next(state) {
      const [open] = state.open;
      if (open && open.executions.length > 0) return { type: 'close' };
      // Opening changes no cell, so the plan is the one that the application was opened for.
      const planned = nextApplication(state);
      if (!planned) return open ? { type: 'close' } : afterLastTrial(state);
      return open ? { type: 'run', steps: planned.steps } : opening(planned);
    },
    announce(state) {
      const { trials, precision } = state.run.method;
      const applications = sum(upTo(trials).map((trial) => planTrial(state, trial).length));
      const orMore = precision === undefined ? '' : ' or more';
      return `${plural(trials, 'trial')}, ${plural(applications, 'Spark application')}${orMore}`;
    },
    secondsLeft,
  };
}
