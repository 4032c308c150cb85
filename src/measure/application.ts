import { dirname, join } from 'node:path';
import { causeOfDeath, isDiskFull } from '../driver/job/cause.js';
import { addOutcome } from '../driver/job/outcome.js';
import { problemOf, sparkFailure, submitJob, type Ended, type Job } from '../driver/job/submit.js';
import type { MeasureInput, Outcome } from '../driver/types.js';
import type { PlannedApplication } from './policy/schedule.js';
import type { LiveCell, Measurement } from './types.js';

/** How long a cell has to stop after its time-out, before its application is ended. */
const CANCEL_SECONDS = 20;
/** Between steps, and when stopping, a job has nothing long to do. */
const IDLE_SECONDS = 300;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function filesOf(dir: string, id: string): Required<Pick<Job, 'dir' | 'logFile' | 'eventLogDir'>> {
  return {
    dir: join(dir, 'jobs', id),
    logFile: join(dir, 'logs', `${id}.log`),
    eventLogDir: join(dir, 'eventlogs', id),
  };
}

export function nextApplicationId({ run }: Measurement, purpose: string): string {
  return `${String(run.applications.length + 1).padStart(3, '0')}-${purpose}`;
}

function inputOf({ run, datasets }: Measurement, { trial, cells, steps }: PlannedApplication): MeasureInput {
  const usesPython = ({ job }: LiveCell): boolean =>
    job.kind === 'rdd' || job.sink === 'discard' || (job.kind === 'dataframe' && /udf/i.test(job.source));
  return {
    trial,
    timeoutSeconds: run.method.timeoutSeconds,
    // In a cold sample the check would start the Python workers early.
    checkPython:
      !run.environment.master.startsWith('local') && run.method.mode !== 'cold' && cells.some(usesPython),
    datasets: Object.fromEntries(cells.map(({ job }) => [job.dataset, datasets[job.dataset] ?? {}])),
    cells: Object.fromEntries(cells.map(({ id, job }) => [id, job])),
    steps,
  };
}

/** The step that had started and had no outcome yet. */
function openStep(outcomes: Outcome[]): number | undefined {
  const last = outcomes.findLast((outcome) => 'step' in outcome);
  return last?.type === 'started' ? last.step : undefined;
}

/** The user's own application says nothing, so its one step is recorded for it. */
async function submitOutcome({ exit, seconds }: Ended, logFile: string): Promise<Outcome> {
  if (exit.code === 0) return { type: 'finished', step: 0, startMs: Date.now() - seconds * 1000, seconds };
  return { type: 'failed', step: 0, problem: await causeOfDeath(logFile, exit) };
}

/** What a job could not record itself, because it was ended or died. */
async function lastOutcomes(
  ended: Ended,
  planned: PlannedApplication,
  logFile: string,
  overdue: boolean,
): Promise<Outcome[]> {
  const submit = planned.cells[0]?.job.kind === 'submit';
  const step = submit ? 0 : openStep(ended.outcomes);
  if (step !== undefined && overdue) return [{ type: 'timeout', step }];
  if (submit) return [await submitOutcome(ended, logFile)];
  if (step !== undefined) {
    const { message, remedy } = await causeOfDeath(logFile, ended.exit, `sparkbench step ${step}:`);
    return [{ type: 'failed', step, problem: { message: `Spark's driver ended: ${message}`, remedy } }];
  }
  if (ended.outcomes.some(({ type }) => type === 'started')) return [];
  const problem = await problemOf(ended, logFile);
  if (!planned.cells.every(({ ownStartup }) => ownStartup)) throw sparkFailure(problem, logFile);
  const message = `Spark did not start with this cell's settings: ${problem.message}`;
  return planned.steps.map((_, step) => ({ type: 'failed', step, problem: { ...problem, message } }));
}

/** Runs one application. Afterwards its folder tells all that happened, whatever the ending. */
export async function runApplication(
  measurement: Measurement,
  id: string,
  planned: PlannedApplication,
  onOutcome?: (outcome: Outcome) => void,
): Promise<void> {
  const { run, context } = measurement;
  const { runtime, planned: first } = planned.cells[0] as LiveCell;
  const files = filesOf(measurement.dir, id);
  const overdue = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const allow = (seconds: number): void => {
    clearTimeout(timer);
    timer = setTimeout(() => overdue.abort(), Math.min(seconds * 1000, LONGEST_TIMER_MS));
  };
  const { kind, file, args, mainClass } = first.variant;
  const words = [...(mainClass ? ['--class', mainClass] : []), file, ...args];
  const job: Job = {
    ...files,
    task: 'measure',
    input: inputOf(measurement, planned),
    application: kind === 'submit' ? { words, cwd: dirname(file) } : undefined,
    signal: AbortSignal.any([context.signal, overdue.signal]),
    onOutcome(outcome) {
      const { timeoutSeconds } = run.method;
      if (outcome.type === 'launched') {
        if (kind === 'submit') allow(timeoutSeconds);
      } else if (outcome.type === 'started') allow(timeoutSeconds + CANCEL_SECONDS);
      else allow(outcome.type === 'timeout' ? CANCEL_SECONDS : IDLE_SECONDS);
      onOutcome?.(outcome);
    },
  };
  const ended = await submitJob(job, runtime).finally(() => clearTimeout(timer));
  run.applications.push({ id, trial: planned.trial, seconds: ended.seconds });
  if (context.signal.aborted) return;

  const added = await lastOutcomes(ended, planned, files.logFile, overdue.signal.aborted);
  for (const outcome of added) await addOutcome(files.dir, outcome);
  for (const outcome of [...ended.outcomes, ...added]) {
    if ('problem' in outcome && isDiskFull(outcome.problem)) {
      throw sparkFailure({ ...outcome.problem, remedy: 'Free some disk space.' }, files.logFile);
    }
  }
}
