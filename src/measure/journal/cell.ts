// How executions and their evidence change one cell. Every function returns a new cell.
import { digestOf } from '../../base/digest.js';
import { safeName } from '../../base/files.js';
import { displayPath } from '../../base/paths.js';
import { formatDuration } from '../../base/units.js';
import { summarize } from '../../compare/summary.js';
import { withRemedy } from '../../driver/job/cause.js';
import type { JobProblem } from '../../driver/messages.js';
import type { Evidence, Execution, Finished } from '../../driver/types.js';
import { isWhole } from '../../driver/workloads.js';
import type { SampleEvidence } from '../../eventlog/types.js';
import type { Cell, CellStatus, Method, Problem, Sample } from '../../results/types.js';
import { isMeasurable, type ReadyCell, type RunFile } from '../state.js';

/** A cell, and the files that it now names. */
export interface Change {
  record: Cell;
  files?: [path: string, file: RunFile][];
}

/** Where an execution took place. */
export interface Place {
  cell: ReadyCell;
  application: string;
  trial: number;
  method: Method;
}

/** Readable, and short enough for any file system. */
function fileStem({ id }: ReadyCell): string {
  return `${safeName(id.replaceAll(' ', '_')).slice(0, 60)}.${digestOf(id).slice(0, 6)}`;
}

/** The first problem is the one that stands. */
export function stopped(record: Cell, status: CellStatus, problem: Problem): Cell {
  return isMeasurable(record) ? { ...record, status, problem } : record;
}

function placed(found: JobProblem, log: string): Problem {
  const { message, remedy, file, line, text } = withRemedy(found);
  const place = file && `${displayPath(file)}${line ? `, line ${line}` : ''}: `;
  return { message: `${place ?? ''}${message}`, remedy, details: text ? [text] : undefined, log };
}

function withTime(record: Cell, execution: Execution & Finished, { cell, trial, method }: Place): Cell {
  const { step, seconds, compileSeconds, sinceLaunchSeconds } = execution;
  const { pass, block, unsettled } = step;
  if (step.phase === 'warmup') {
    return { ...record, warmups: [...(record.warmups ?? []), { trial, seconds, compileSeconds, block }] };
  }
  if (step.phase !== 'sample') return record;
  const cold = method.mode === 'cold' || isWhole(cell.workload);
  const sample = {
    trial,
    pass,
    seconds,
    block,
    unsettled,
    startupSeconds: cold ? sinceLaunchSeconds : undefined,
  };
  return { ...record, samples: [...record.samples, sample] };
}

export function afterExecution(before: Cell, execution: Execution, place: Place): Change {
  const { cell, application, method } = place;
  if (execution.status === 'failed') {
    return { record: stopped(before, 'failed', placed(execution.problem, `logs/${application}.log`)) };
  }
  if (execution.status === 'timeout') {
    const what = execution.step.phase === 'answer' ? 'its answer was not taken' : 'it did not finish';
    const message = `${what} in ${formatDuration(method.timeoutSeconds)}`;
    return { record: stopped(before, 'timeout', { message, remedy: 'Allow more with --timeout.' }) };
  }
  const { answer, ignoredHints } = execution;
  let record = withTime(before, execution, place);
  if (ignoredHints?.length) {
    record = stopped(record, 'not-applied', {
      message: ignoredHints.join('; '),
      remedy: 'If that is expected, list the cell under `inapplicable` in the suite.',
    });
  }
  if (!answer) return { record };
  if (!answer.arrow) return { record: { ...record, answer } };
  const arrow = `answers/arrow/${fileStem(cell)}.arrow`;
  return {
    record: { ...record, answer: { ...answer, arrow } },
    files: [[arrow, { copyOf: `jobs/${application}/${answer.arrow}` }]],
  };
}

function withMetrics(sample: Sample, evidence: SampleEvidence | undefined, droppedEvents: boolean): Sample {
  const flags: Sample['flags'] = [];
  if (evidence?.metrics.failedTasks) flags.push('failed-tasks');
  if (evidence?.lostExecutors) flags.push('lost-executor');
  if (droppedEvents) flags.push('dropped-events');
  return {
    ...sample,
    metrics: evidence?.metrics,
    split: evidence?.split,
    flags: flags.length > 0 ? flags : undefined,
  };
}

function withPlan(record: Cell, cell: ReadyCell, { plan, joins }: SampleEvidence): Change {
  if (plan === undefined) return { record: { ...record, joins } };
  const path = `plans/${fileStem(cell)}.txt`;
  return { record: { ...record, joins, plan: path }, files: [[path, { text: `${plan}\n` }]] };
}

/** Holds what the cell asked for against what the event log saw. */
function checkApplied(record: Cell, { planned }: ReadyCell): Cell {
  const { executors = 0, joins } = record;
  if (planned.executors !== undefined && executors < planned.executors) {
    return stopped(record, 'not-applied', {
      message: `${planned.executors} executors were asked for, and ${executors} ran`,
      remedy:
        'Ask for fewer, or for smaller ones with --conf spark.executor.memory and spark.executor.cores.',
    });
  }
  const { join: wanted } = planned.variant;
  if (!wanted || joins.includes(wanted)) return record;
  return stopped(record, 'not-applied', {
    message: `the final plan must show ${wanted}, and it shows ${joins.join(', ') || 'no join'}`,
    remedy: "Change the variant's settings or hints, or its `join`.",
  });
}

/** `executions` are the cell's own, in an application that has now ended. */
export function afterClose(
  before: Cell,
  executions: Execution[],
  evidence: Evidence,
  { cell, trial }: Place,
): Change {
  const taken = executions.flatMap((execution) =>
    execution.status === 'finished' && execution.step.phase === 'sample'
      ? {
          pass: execution.step.pass,
          seconds: execution.seconds,
          seen: evidence.executions.get(execution.index),
        }
      : [],
  );
  const byPass = new Map(taken.map((one) => [one.pass, one]));
  const samples = before.samples.map((sample) => {
    const own = sample.trial === trial ? byPass.get(sample.pass) : undefined;
    return own ? withMetrics(sample, own.seen, evidence.droppedEvents) : sample;
  });
  const record = { ...before, samples };

  const usual = summarize(record)?.seconds ?? 0;
  const distance = ({ seconds }: { seconds: number }): number => Math.abs(Math.log(seconds / usual));
  const [typical] = taken.toSorted((a, b) => distance(a) - distance(b));
  if (!typical?.seen) {
    // The plan of a cell that was stopped before its first sample helps to see why.
    const [seen] = executions.flatMap(({ index }) => evidence.executions.get(index) ?? []);
    return seen ? withPlan(record, cell, seen) : { record };
  }
  const { stages, findings } = typical.seen;
  const isMostTypical = !record.stages || samples.every((sample) => distance(typical) <= distance(sample));
  const change = isMostTypical ? withPlan({ ...record, stages, findings }, cell, typical.seen) : { record };
  const executors = Math.max(...taken.map(({ seen }) => seen?.executors ?? 0));
  return { ...change, record: checkApplied({ ...change.record, executors }, cell) };
}
