import { copyFile, mkdir, readdir, readFile } from 'node:fs/promises';
import { basename, join, relative } from 'node:path';
import type { TakenAnswer } from '../../answer/types.js';
import { digestOf } from '../../base/digest.js';
import { safeName, writeFileAtomic } from '../../base/files.js';
import { displayPath } from '../../base/paths.js';
import { formatDuration } from '../../base/units.js';
import { summarize } from '../../compare/summary.js';
import { readEventLog } from '../../eventlog/read.js';
import { sampleEvidence } from '../../eventlog/sample.js';
import type { SampleEvidence } from '../../eventlog/types.js';
import { isDiskFull, withRemedy } from '../../driver/job/cause.js';
import { readOutcomes } from '../../driver/job/outcome.js';
import type { JobProblem, MeasureInput, Outcome, Step } from '../../driver/types.js';
import type { CellStatus, Problem, Sample } from '../../results/types.js';
import { filesOf } from '../application.js';
import { isMeasurable } from '../prepare/cell.js';
import type { LiveCell, Measurement } from '../types.js';

type EventLog = Awaited<ReturnType<typeof readEventLog>>;
type Finished = Extract<Outcome, { type: 'finished' }>;

interface Taken {
  sample: Sample;
  evidence?: SampleEvidence;
}

async function eventLogIn(dir: string): Promise<EventLog | undefined> {
  const [name] = (await readdir(dir).catch(() => [])).filter((entry) => !entry.startsWith('.'));
  // A kill can leave a log with no event in it. The driver's clock still holds.
  return name === undefined ? undefined : readEventLog(join(dir, name)).catch(() => undefined);
}

/** Readable, and short enough for any file system. */
function fileStem({ id }: LiveCell): string {
  return `${safeName(id.replaceAll(' ', '_')).slice(0, 60)}.${digestOf(id).slice(0, 6)}`;
}

function stop(cell: LiveCell, status: CellStatus, problem: Problem): void {
  if (isMeasurable(cell)) Object.assign(cell.record, { status, problem });
}

function placed(found: JobProblem, log: string): Problem {
  const { message, remedy, file, line, text } = withRemedy(found);
  const place = file && `${displayPath(file)}${line ? `, line ${line}` : ''}: `;
  return { message: `${place ?? ''}${message}`, remedy, details: text ? [text] : undefined, log };
}

function sampleOf(
  finished: Finished,
  step: Step,
  trial: number,
  log: EventLog | undefined,
  whole: boolean,
): Taken {
  const { startMs, seconds } =
    whole && log?.app.endMs
      ? { startMs: log.app.startMs, seconds: (log.app.endMs - log.app.startMs) / 1000 }
      : finished;
  const evidence =
    log && sampleEvidence(log, { group: whole ? undefined : `step-${finished.step}`, startMs, seconds });
  const flags: Sample['flags'] = [];
  if (evidence?.metrics.failedTasks) flags.push('failed-tasks');
  if (evidence?.lostExecutors) flags.push('lost-executor');
  if (!log || log.droppedEvents) flags.push('dropped-events');
  const sample: Sample = {
    trial,
    pass: step.pass,
    seconds,
    metrics: evidence?.metrics,
    split: evidence?.split,
  };
  if (whole) sample.startupSeconds = Math.max(0, startMs - finished.startMs) / 1000;
  if (flags.length > 0) sample.flags = flags;
  return { sample, evidence };
}

async function keepAnswer(dir: string, jobDir: string, cell: LiveCell, answer: TakenAnswer): Promise<void> {
  const arrow = answer.arrow && `answers/arrow/${fileStem(cell)}.arrow`;
  if (arrow) {
    await mkdir(join(dir, 'answers/arrow'), { recursive: true });
    await copyFile(join(jobDir, basename(answer.arrow ?? '')), join(dir, arrow));
  }
  cell.record.answer = { ...answer, arrow };
}

async function keepPlan(dir: string, cell: LiveCell, { plan, joins }: SampleEvidence): Promise<void> {
  cell.record.joins = joins;
  if (plan === undefined) return;
  cell.record.plan = `plans/${fileStem(cell)}.txt`;
  await writeFileAtomic(join(dir, cell.record.plan), `${plan}\n`);
}

/** Adds a cell's new samples, and holds what it asked for against what the event log saw. */
async function keepSamples(dir: string, cell: LiveCell, taken: Taken[]): Promise<void> {
  const { record, planned } = cell;
  record.samples.push(...taken.map(({ sample }) => sample));
  const { seconds = 0, low, high } = summarize(record) ?? {};
  record.summary = { seconds, low, high };
  const distance = (sample: Sample): number => Math.abs(Math.log(sample.seconds / seconds));
  const [typical] = taken.toSorted((a, b) => distance(a.sample) - distance(b.sample));
  if (!typical?.evidence) return;
  if (!record.stages || record.samples.every((sample) => distance(typical.sample) <= distance(sample))) {
    await keepPlan(dir, cell, typical.evidence);
    record.stages = typical.evidence.stages;
    record.findings = typical.evidence.findings;
  }
  record.executors = Math.max(...taken.map(({ evidence }) => evidence?.executors ?? 0));

  if (planned.executors !== undefined && record.executors < planned.executors) {
    stop(cell, 'not-applied', {
      message: `${planned.executors} executors were asked for, and ${record.executors} ran`,
      remedy:
        'Ask for fewer, or for smaller ones with --conf spark.executor.memory and spark.executor.cores.',
    });
  }
  const { join: wanted } = planned.variant;
  if (wanted && !record.joins.includes(wanted)) {
    stop(cell, 'not-applied', {
      message: `the final plan must show ${wanted}, and it shows ${record.joins.join(', ') || 'no join'}`,
      remedy: "Change the variant's settings or hints, or its `join`.",
    });
  }
}

/** Adds an application's results to the run, from its files alone, so that it also works after a kill. */
export async function absorb({ dir, run, cells }: Measurement, id: string): Promise<void> {
  const files = filesOf(dir, id);
  const { input } = JSON.parse(await readFile(join(files.dir, 'job.json'), 'utf8')) as {
    input: MeasureInput;
  };
  if (input.trial === undefined) return;
  const outcomes = await readOutcomes(files.dir);
  const log = await eventLogIn(files.eventLogDir);
  const logFile = relative(dir, files.logFile);
  const [launchedMs] = outcomes.flatMap((outcome) => ('atMs' in outcome ? outcome.atMs : []));
  const byId = new Map(cells.map((cell) => [cell.id, cell]));
  const taken = new Map<LiveCell, Taken[]>();

  for (const outcome of outcomes) {
    if (!('step' in outcome)) continue;
    const step = input.steps[outcome.step];
    const cell = byId.get(step?.cell ?? '');
    if (!step || !cell) continue;
    const whole = cell.job.kind === 'submit';
    if (outcome.type === 'failed' && !isDiskFull(outcome.problem))
      stop(cell, 'failed', placed(outcome.problem, logFile));
    if (outcome.type === 'timeout') {
      const what = step.phase === 'answer' ? 'its answer was not taken' : 'it did not finish';
      const message = `${what} in ${formatDuration(input.timeoutSeconds)}`;
      stop(cell, 'timeout', { message, remedy: 'Allow more with --timeout.' });
      if (log && !whole)
        await keepPlan(
          dir,
          cell,
          sampleEvidence(log, { group: `step-${outcome.step}`, startMs: 0, seconds: 0 }),
        );
    }
    if (outcome.type !== 'finished') continue;
    if (outcome.answer) await keepAnswer(dir, files.dir, cell, outcome.answer);
    if (outcome.ignoredHints?.length) {
      stop(cell, 'not-applied', {
        message: outcome.ignoredHints.join('; '),
        remedy: 'If that is expected, list the cell under `inapplicable` in the suite.',
      });
    }
    if (step.phase !== 'sample') continue;
    if (whole && !log) {
      stop(cell, 'failed', {
        message: 'the application wrote no event log',
        remedy: 'It must start Spark, and leave spark.eventLog.* alone.',
        log: logFile,
      });
      continue;
    }
    const found = sampleOf(outcome, step, input.trial, log, whole);
    if (run.method.mode === 'cold' && launchedMs && !whole)
      found.sample.startupSeconds = (outcome.startMs - launchedMs) / 1000;
    taken.set(cell, [...(taken.get(cell) ?? []), found]);
  }
  for (const [cell, samples] of taken) await keepSamples(dir, cell, samples);
}
