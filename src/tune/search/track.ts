// Runs heats on Spark, in one application at a time, and holds every answer to that of the present settings.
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
  type Entry,
  type Exit,
  type Heat,
  type HeatResult,
  type Lap,
  type Track,
} from './heat.js';

export interface TrackOptions {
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
  /** The entries that it has executed. */
  executed: Set<string>;
}

type Answers = ReadonlyMap<string, TakenAnswer>;
type Done = Execution & Finished;

/** The search reads its log while Spark still writes it. */
const PLAIN_LOG = { 'spark.eventLog.compress': 'false', 'spark.eventLog.rolling.enabled': 'false' };

const nameOf = ({ cell, conf }: Entry): string => `${cell} ${digestOf(confKey(conf)).slice(0, 8)}`;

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

export class SparkTrack implements Track {
  private open?: Open;

  constructor(private readonly options: TrackOptions) {}

  async run(heat: Heat, answers: Answers): Promise<HeatResult> {
    const began = this.options.now();
    const result: HeatResult = { laps: [], exits: [], executions: 0, seconds: 0 };
    if (heat.fresh) await this.close();
    // A candidate can take its application with it. The others then start again in a new one.
    while (!(await this.attempt(heat, answers, result))) await this.close();
    const isOut = (conf: Conf): boolean => result.exits.some((exit) => confKey(exit.conf) === confKey(conf));
    return {
      ...result,
      laps: result.laps.filter(({ conf }) => !isOut(conf)),
      seconds: this.options.now() - began,
    };
  }

  async close(): Promise<void> {
    const application = this.open?.application;
    this.open = undefined;
    const changed = (await application?.close())?.changed;
    if (changed) throw new TableChanged(changed);
  }

  private cellOf({ cell, conf }: Entry): ReadyCell {
    return this.options.withConf(this.options.cells.find(({ id }) => id === cell) as ReadyCell, conf);
  }

  private async openFor(entry: Entry, result: HeatResult): Promise<Open> {
    const { driver, cells, nextId, now, context } = this.options;
    const { runtime, runtimeKey, ownStartup } = this.cellOf(entry);
    if (this.open?.runtimeKey === runtimeKey && this.open.application.alive) return this.open;
    await this.close();
    context.progress({ message: 'Searching, starting Spark', detail: configText(entry.conf) });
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

  /** False if the application ended before the heat did. */
  private async attempt(heat: Heat, answers: Answers, result: HeatResult): Promise<boolean> {
    const isIn = ({ conf }: Entry): boolean =>
      !result.exits.some((exit) => confKey(exit.conf) === confKey(conf));
    const first = heat.entries.find(isIn);
    result.laps = [];
    if (!first) return true;
    const open = await this.openFor(first, result);
    const right = new Map(answers);
    // A cold execution is not behind, so it has no limit.
    const warm = (heat.warm ?? [])
      .filter((entry) => !open.executed.has(nameOf(entry)))
      .map(({ conf, cell }) => ({ conf, cell }));
    const timed: { entry: Entry; execution: Done; lap: Lap }[] = [];
    for (const entry of [...warm, ...heat.entries]) {
      if (!isIn(entry)) continue;
      const execution = await this.execute(open, entry);
      result.executions++;
      const answer =
        execution.status === 'finished' && execution.answer ? this.placed(open, execution.answer) : undefined;
      const exit = await this.judge(entry, execution, answer, right.get(entry.cell));
      if (exit) result.exits.push({ conf: entry.conf, cell: entry.cell, ...exit });
      if (exit && !open.application.alive) return false;
      if (exit || execution.status !== 'finished' || !heat.entries.includes(entry)) continue;
      const { seconds, compileSeconds } = execution;
      const isFirst = answer && !right.has(entry.cell);
      if (isFirst) right.set(entry.cell, answer);
      timed.push({
        entry,
        execution,
        lap: { conf: entry.conf, cell: entry.cell, seconds, compileSeconds, ...(isFirst && { answer }) },
      });
    }
    const evidence = heat.inspect
      ? await open.application.inspect?.(timed.map(({ execution }) => execution))
      : undefined;
    for (const { entry, execution, lap } of timed) {
      const seen = evidence?.get(execution.index);
      const reason = seen && unapplied(this.cellOf(entry), seen);
      if (reason && isIn(entry)) result.exits.push({ conf: entry.conf, cell: entry.cell, reason });
      result.laps.push(seen ? { ...lap, work: workOf(seen), profile: seen.profile, cost: seen.cost } : lap);
    }
    return true;
  }

  private placed({ id }: Open, answer: TakenAnswer): TakenAnswer {
    return withArrowsAt(answer, (arrow) => `jobs/${id}/${arrow}`);
  }

  private async execute(open: Open, entry: Entry): Promise<Execution> {
    const { context } = this.options;
    const cell = this.cellOf(entry);
    const { conf, varied } = cell.workload as WorkerWorkload;
    const isFirst = !open.executed.has(nameOf(entry));
    const isAtHand = cell.planned.sink === 'collect' || cell.planned.variant.output !== undefined;
    const step: Step = {
      cell: nameOf(entry),
      phase: 'sample',
      pass: 1,
      like: { cell: entry.cell, conf, varied },
      limitSeconds: entry.limitSeconds,
      take: isFirst || isAtHand ? howToTake(cell) : undefined,
    };
    open.executed.add(step.cell);
    context.progress({ message: 'Searching', detail: `${entry.cell} ${configText(entry.conf)}` });
    let execution: Execution | undefined;
    for await (const one of open.application.run([step])) execution = one;
    context.signal.throwIfAborted();
    if (execution) return execution;
    // This throws if a table has changed.
    await this.close();
    return { index: 0, step, status: 'failed', problem: { message: "Spark's driver ended" } };
  }

  private async judge(
    entry: Entry,
    execution: Execution,
    answer: TakenAnswer | undefined,
    right: TakenAnswer | undefined,
  ): Promise<Omit<Exit, 'conf' | 'cell'> | undefined> {
    if (execution.status === 'failed' && execution.lane) {
      throw new InputError(
        `${entry.cell} does not add the same files and jars to Spark as the other cells, so they cannot be tuned together`,
        'Choose cells that add the same ones, with --query and --variant.',
      );
    }
    if (execution.status === 'failed') return { reason: `it fails: ${execution.problem.message}` };
    if (execution.status === 'timeout') {
      const isBehind = entry.limitSeconds !== undefined && !execution.answering;
      return isBehind ? { reason: 'it was cancelled, far behind', behind: true } : { reason: 'it timed out' };
    }
    const { notApplied, ignoredHints = [] } = execution;
    if (answer?.noMain && answer.others?.length === 0) {
      throw new InputError(
        `${entry.cell} gives no rows and leaves no table, so it has no answer to keep`,
        'End it with a query.',
      );
    }
    const ignored = notApplied?.message ?? ignoredHints[0];
    if (ignored) return { reason: `it is not applied: ${ignored}` };
    if (!answer || !right) return undefined;
    const { dir } = this.options;
    const rule = this.cellOf(entry).planned.query;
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
