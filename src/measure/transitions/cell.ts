// How executions and their evidence change one cell.
import { listSome } from '../../base/lists.js';
import { displayPath } from '../../base/paths.js';
import { formatDuration } from '../../base/units.js';
import { summarize } from '../../compare/summary.js';
import { PRINTED_FILE } from '../../driver/folder.js';
import { withRemedy } from '../../driver/job/cause.js';
import type { JobProblem, Step } from '../../driver/messages.js';
import type { Evidence, Execution, Finished } from '../../driver/types.js';
import { isWhole } from '../../driver/workloads.js';
import type { SampleEvidence } from '../../eventlog/sample.js';
import { failure } from '../../results/notes.js';
import type { Cell, Problem, Sample } from '../../results/types.js';
import { isQuiet } from '../policy/adaptive/warmup.js';
import type { ReadyCell } from '../state.js';
import { withAnswer } from './answer.js';
import { checkApplied, checkOperators, withoutEvidence } from './applied.js';
import { fileStem, stopped, warned, type Change, type Place } from './change.js';

function placed(found: JobProblem, log: string): Problem {
  const { message, remedy, file, line, text } = withRemedy(found);
  const place = file && `${displayPath(file)}${line ? `, line ${line}` : ''}`;
  return { ...failure(message, place), remedy, details: text ? [text] : undefined, log };
}

function withTime(record: Cell, execution: Execution & Finished, { cell, trial, method }: Place): Cell {
  const { step, seconds, compileSeconds, sinceLaunchSeconds, statements } = execution;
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
    statements,
    startupSeconds: cold ? sinceLaunchSeconds : undefined,
  };
  return { ...record, samples: [...record.samples, sample] };
}

function withPrinted(record: Cell, { printed }: Finished, { application }: Place): Cell {
  if (!printed || printed.digest === record.printed?.digest) return record;
  const first = { ...printed, file: `jobs/${application}/${PRINTED_FILE}` };
  return { ...record, printed: record.printed ? { ...record.printed, varies: true } : first };
}

function withCancelled(record: Cell, seconds: number, { trial }: Place): Cell {
  const message = `it was far behind, and was cancelled after ${formatDuration(seconds)}`;
  const cancelled = { seconds, trials: [...(record.cancelled?.trials ?? []), trial] };
  return { ...stopped(record, 'timeout', { message }), cancelled };
}

export function afterExecution(before: Cell, execution: Execution, place: Place): Change {
  const { cell, application, method } = place;
  if (execution.status === 'failed') {
    return { record: stopped(before, 'failed', placed(execution.problem, `logs/${application}.log`)) };
  }
  if (execution.status === 'timeout') {
    const { limitSeconds } = execution.step;
    if (limitSeconds !== undefined && !execution.answering)
      return { record: withCancelled(before, limitSeconds, place) };
    const what =
      execution.answering || execution.step.phase === 'answer'
        ? 'its answer was not taken'
        : 'it did not finish';
    const message = `${what} in ${formatDuration(method.timeoutSeconds)}`;
    return { record: stopped(before, 'timeout', { message, remedy: 'Allow more with --timeout.' }) };
  }
  const { ignoredHints, notApplied, warnings } = execution;
  let record = warned(withTime(withPrinted(before, execution, place), execution, place), cell, warnings);
  if (ignoredHints?.length) {
    record = stopped(record, 'not-applied', {
      message: ignoredHints.join('; '),
      remedy: 'If that is expected, list the cell under `inapplicable` in the suite.',
    });
  }
  if (notApplied) record = stopped(record, 'not-applied', notApplied);
  return withAnswer(record, execution, place);
}

/** A second warm-up was its last for lack of time, and its samples then showed that it needed no more. */
export function settledAfterAll(record: Cell, executions: Execution[], trial: number): Cell {
  const timed = (phase: Step['phase']): Finished[] =>
    executions.flatMap((one) => (one.status === 'finished' && one.step.phase === phase ? one : []));
  if (timed('warmup').length < 2 || !isQuiet(timed('sample'))) return record;
  return {
    ...record,
    samples: record.samples.map((one) => (one.trial === trial ? { ...one, unsettled: undefined } : one)),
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
    cost: evidence?.cost,
    flags: flags.length > 0 ? flags : undefined,
  };
}

function withPlan(record: Cell, cell: ReadyCell, { plan, joins, operators = [] }: SampleEvidence): Change {
  if (plan === undefined) return { record: { ...record, joins } };
  const path = `plans/${fileStem(cell)}.txt`;
  const figures = `plans/${fileStem(cell)}.json`;
  return {
    record: { ...record, joins, plan: path, operators: figures },
    files: [
      [path, { text: `${plan}\n` }],
      [figures, { json: operators }],
    ],
  };
}

function untimedWarnings({ untimedJobs = [] }: SampleEvidence): string[] {
  if (untimedJobs.length === 0) return [];
  const jobs = `${untimedJobs.length === 1 ? 'a Spark job' : 'Spark jobs'} (${listSome(untimedJobs, 3)})`;
  return [
    `loading its file runs ${jobs} before the clock starts, so its time is too low. Move that work into run()`,
  ];
}

/** `executions` are the cell's own, in an application that has now ended. */
export function afterClose(
  before: Cell,
  executions: Execution[],
  evidence: Evidence,
  { cell, trial, application }: Place,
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
  const proven = (one: Cell, seen: SampleEvidence): Cell =>
    checkApplied(checkOperators(one, cell, seen, evidence, `logs/${application}.log`), cell, evidence);

  const usual = summarize(record)?.seconds ?? 0;
  const distance = ({ seconds }: { seconds: number }): number => Math.abs(Math.log(seconds / usual));
  const [typical] = taken.toSorted((a, b) => distance(a) - distance(b));
  if (!typical?.seen) {
    // The plan of a cell that was stopped before its first sample helps to see why.
    const [seen] = executions.flatMap(({ index }) => evidence.executions.get(index) ?? []);
    if (typical) return { record: withoutEvidence(record, cell, evidence.unreadable) };
    if (!seen) return { record };
    const change = withPlan(record, cell, seen);
    // An identical cell gets no sample, so this execution must show that it ran as its label says.
    if (!executions.some(({ step, status }) => step.screens && status === 'finished')) return change;
    return { ...change, record: proven({ ...change.record, executors: seen.executors }, seen) };
  }
  const { stages, findings, profile } = typical.seen;
  const isMostTypical = !record.stages || samples.every((sample) => distance(typical) <= distance(sample));
  const change = isMostTypical
    ? withPlan({ ...record, stages, findings, profile }, cell, typical.seen)
    : { record };
  const executors = Math.max(...taken.map(({ seen }) => seen?.executors ?? 0));
  const seen = warned({ ...change.record, executors }, cell, untimedWarnings(typical.seen));
  return { ...change, record: proven(seen, typical.seen) };
}
