// Runs series on Spark, in one application at a time, and holds every answer to that of the present settings.
import { wholeMatch } from '../../answer/results.js';
import { withArrowsAt } from '../../answer/stored.js';
import type { TakenAnswer } from '../../answer/types.js';
import type { Context } from '../../base/context.js';
import { digestOf } from '../../base/digest.js';
import { InputError } from '../../base/errors.js';
import type { Step } from '../../driver/messages.js';
import type { Application, RunDriver, Execution, Finished } from '../../driver/types.js';
import type { WorkerWorkload } from '../../driver/workloads.js';
import type { SampleEvidence } from '../../eventlog/sample.js';
import { TableChanged } from '../../measure/loop.js';
import { howToTake } from '../../measure/policy/steps.js';
import { openingOf, type ReadyCell } from '../../measure/state.js';
import { configText } from '../../report/sections.js';
import {
  confKey,
  type Conf,
  type SearchStep,
  type Dropout,
  type StepSeries,
  type SeriesResult,
  type SearchSample,
  type SeriesRunner,
} from './series.js';

export interface RunnerOptions {
  dir: string;
  driver: RunDriver;
  /** With the present settings. */
  cells: ReadyCell[];
  withConf: (cell: ReadyCell, conf: Conf) => ReadyCell;
  nextId: () => string;
  /** In seconds. */
  now: () => number;
  context: Context;
}

interface Open {
  id: string;
  application: Application;
  runtimeKey: string;
  /** The steps that it has executed. */
  executed: Set<string>;
}

type Answers = ReadonlyMap<string, TakenAnswer>;
type Done = Execution & Finished;

/** The search reads its log while Spark still writes it. */
const PLAIN_LOG = { 'spark.eventLog.compress': 'false', 'spark.eventLog.rolling.enabled': 'false' };

const nameOf = ({ cell, conf }: SearchStep): string => `${cell} ${digestOf(confKey(conf)).slice(0, 8)}`;

/** Shuffled bytes differ a little with the order in which rows arrive. */
function workOf({ plan, metrics }: SampleEvidence): string {
  const { tasks, inputRecords, shuffleWriteBytes, diskSpillBytes } = metrics;
  return digestOf([
    plan,
    tasks,
    inputRecords,
    shuffleWriteBytes.toPrecision(2),
    diskSpillBytes.toPrecision(2),
  ]);
}

function unapplied({ planned: { executors, variant } }: ReadyCell, seen: SampleEvidence): string | undefined {
  if (executors !== undefined && seen.executors !== executors)
    return `${executors} executors were asked for, and ${seen.executors} ran`;
  return variant.join && !seen.joins.includes(variant.join)
    ? `its plan lacks the ${variant.join} that the suite asks for`
    : undefined;
}

export class SparkRunner implements SeriesRunner {
  private open?: Open;

  constructor(private readonly options: RunnerOptions) {}

  async run(series: StepSeries, answers: Answers): Promise<SeriesResult> {
    const began = this.options.now();
    const result: SeriesResult = { samples: [], dropouts: [], executions: 0, seconds: 0 };
    if (series.fresh) await this.close();
    // A candidate can take its application with it. The others then start again in a new one.
    while (!(await this.attempt(series, answers, result))) await this.close();
    const isOut = (conf: Conf): boolean =>
      result.dropouts.some((dropout) => confKey(dropout.conf) === confKey(conf));
    return {
      ...result,
      samples: result.samples.filter(({ conf }) => !isOut(conf)),
      seconds: this.options.now() - began,
    };
  }

  async close(): Promise<void> {
    const application = this.open?.application;
    this.open = undefined;
    const changed = (await application?.close())?.changed;
    if (changed) throw new TableChanged(changed);
  }

  private cellOf({ cell, conf }: SearchStep): ReadyCell {
    return this.options.withConf(this.options.cells.find(({ id }) => id === cell) as ReadyCell, conf);
  }

  private async openFor(step: SearchStep, result: SeriesResult): Promise<Open> {
    const { driver, cells, nextId, now, context } = this.options;
    const { runtime, runtimeKey, ownStartup } = this.cellOf(step);
    if (this.open?.runtimeKey === runtimeKey && this.open.application.alive) return this.open;
    await this.close();
    context.progress({ message: 'Searching, starting Spark', detail: configText(step.conf) });
    const [id, began] = [nextId(), now()];
    const opening = {
      ...openingOf(id, cells),
      runtime: { ...runtime, conf: { ...runtime.conf, ...PLAIN_LOG } },
      runtimeKey,
      ownStartup,
    };
    this.open = {
      id,
      runtimeKey,
      application: await driver.open(opening, context.signal),
      executed: new Set(),
    };
    result.startSeconds = now() - began;
    return this.open;
  }

  /** False if the application ended before the series did. */
  private async attempt(series: StepSeries, answers: Answers, result: SeriesResult): Promise<boolean> {
    const isIn = ({ conf }: SearchStep): boolean =>
      !result.dropouts.some((dropout) => confKey(dropout.conf) === confKey(conf));
    const first = series.steps.find(isIn);
    result.samples = [];
    if (!first) return true;
    const open = await this.openFor(first, result);
    const right = new Map(answers);
    // A cold execution is not behind, so it has no limit.
    const warm = (series.warm ?? [])
      .filter((step) => !open.executed.has(nameOf(step)))
      .map(({ conf, cell }) => ({ conf, cell }));
    const timed: { step: SearchStep; execution: Done; sample: SearchSample }[] = [];
    for (const step of [...warm, ...series.steps]) {
      if (!isIn(step)) continue;
      const execution = await this.execute(open, step);
      result.executions++;
      const answer =
        execution.status === 'finished' && execution.answer ? this.placed(open, execution.answer) : undefined;
      const dropout = await this.judge(step, execution, answer, right.get(step.cell));
      if (dropout) result.dropouts.push({ conf: step.conf, cell: step.cell, ...dropout });
      if (dropout && !open.application.alive) return false;
      if (dropout || execution.status !== 'finished' || !series.steps.includes(step)) continue;
      const { seconds, compileSeconds } = execution;
      const isFirst = answer && !right.has(step.cell);
      if (isFirst) right.set(step.cell, answer);
      timed.push({
        step,
        execution,
        sample: { conf: step.conf, cell: step.cell, seconds, compileSeconds, ...(isFirst && { answer }) },
      });
    }
    const evidence = series.inspect
      ? await open.application.inspect?.(timed.map(({ execution }) => execution))
      : undefined;
    for (const { step, execution, sample } of timed) {
      const seen = evidence?.get(execution.index);
      const reason = seen && unapplied(this.cellOf(step), seen);
      if (reason && isIn(step)) result.dropouts.push({ conf: step.conf, cell: step.cell, reason });
      result.samples.push(
        seen ? { ...sample, work: workOf(seen), profile: seen.profile, cost: seen.cost } : sample,
      );
    }
    return true;
  }

  private placed({ id }: Open, answer: TakenAnswer): TakenAnswer {
    return withArrowsAt(answer, (arrow) => `jobs/${id}/${arrow}`);
  }

  private async execute(open: Open, step: SearchStep): Promise<Execution> {
    const { context } = this.options;
    const cell = this.cellOf(step);
    const { conf, varied } = cell.workload as WorkerWorkload;
    const isFirst = !open.executed.has(nameOf(step));
    const isAtHand = cell.planned.sink === 'collect' || cell.planned.variant.output !== undefined;
    const sent: Step = {
      cell: nameOf(step),
      phase: 'sample',
      pass: 1,
      like: { cell: step.cell, conf, varied },
      limitSeconds: step.limitSeconds,
      take: isFirst || isAtHand ? howToTake(cell) : undefined,
    };
    open.executed.add(sent.cell);
    context.progress({ message: 'Searching', detail: `${step.cell} ${configText(step.conf)}` });
    let execution: Execution | undefined;
    for await (const one of open.application.run([sent])) execution = one;
    context.signal.throwIfAborted();
    if (execution) return execution;
    // This throws if a table has changed.
    await this.close();
    return { index: 0, step: sent, status: 'failed', problem: { message: "Spark's driver ended" } };
  }

  private async judge(
    step: SearchStep,
    execution: Execution,
    answer: TakenAnswer | undefined,
    right: TakenAnswer | undefined,
  ): Promise<Omit<Dropout, 'conf' | 'cell'> | undefined> {
    if (execution.status === 'failed' && execution.lane) {
      throw new InputError(
        `${step.cell} does not add the same files and jars to Spark as the other cells, so they cannot be tuned together`,
        'Choose cells that add the same ones, with --query and --variant.',
      );
    }
    if (execution.status === 'failed') return { reason: `it fails: ${execution.problem.message}` };
    if (execution.status === 'timeout') {
      const isBehind = step.limitSeconds !== undefined && !execution.answering;
      return isBehind ? { reason: 'it was cancelled, far behind', behind: true } : { reason: 'it timed out' };
    }
    const { notApplied, ignoredHints = [] } = execution;
    if (answer?.noMain && answer.others?.length === 0) {
      throw new InputError(
        `${step.cell} gives no rows and leaves no table, so it has no answer to keep`,
        'End it with a query.',
      );
    }
    const ignored = notApplied?.message ?? ignoredHints[0];
    if (ignored) return { reason: `it is not applied: ${ignored}` };
    if (!answer || !right) return undefined;
    const { dir } = this.options;
    const rule = this.cellOf(step).planned.query;
    const found = { dir, answer, label: 'tuned', takenUnder: rule };
    const wanted = { ...found, answer: right, label: 'present' };
    const match = await wholeMatch({ found, wanted, rule, sameShape: true });
    if (match.same && !match.unsettled) return undefined;
    const how = match.same
      ? 'its floats differ, and the answer is too large to compare them here'
      : (match.cause ??
        match.details
          .slice(0, 4)
          .map((line) => line.trim().replace(/ +/g, ' '))
          .join('; '));
    const reason = `it changes ${match.result ?? 'the answer'}${how ? `: ${how}` : ''}`;
    return match.result === undefined ? { reason, otherAnswer: { how } } : { reason };
  }
}
