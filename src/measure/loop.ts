// The seam between deciding and executing: a policy says what to do, a driver does it, and the journal takes it in.
import type { Context } from '../base/context.js';
import { EnvironmentError, InputError } from '../base/errors.js';
import { sum } from '../base/lists.js';
import { plural } from '../base/units.js';
import { disturbanceOf } from '../compare/drift.js';
import type { Step } from '../driver/messages.js';
import type { Application, RunDriver, Evidence } from '../driver/types.js';
import { isWhole } from '../driver/workloads.js';
import { unknownColumns } from './check/cautions.js';
import type { LentLoop } from './identical/screen.js';
import type { Journal } from './journal.js';
import { allowsWrites, answerSteps } from './policy/steps.js';
import type { Action, Policy } from './policy/types.js';
import { Meter } from './progress.js';
import {
  isMeasurable,
  measurableCells,
  nextApplicationId,
  openingOf,
  recordOf,
  type ReadyCell,
  type RunState,
} from './state.js';

const MOST_FRUITLESS_SESSIONS = 2;

export interface Measurement {
  journal: Journal;
  policy: Policy;
  driver: RunDriver;
  /** Compares the answers that have come in. */
  check: () => Promise<void>;
  /** After a cell's first execution. Returns the cells whose answers seem wrong. */
  compareFirst: (cell: ReadyCell) => Promise<ReadyCell[]>;
  /** With --changed: takes out the identical cells, before the policy is asked. */
  screen?: (loop: LentLoop) => Promise<void>;
  /** Untimed work that needs every cell's final status. */
  conclude?: () => Promise<void>;
  /** Called only while no application is open, so that each is either wholly in results.json or not at all. */
  save: (state: RunState) => Promise<void>;
  /** Where an application's log is, for a message. */
  logOf: (application: string) => string;
  /** In seconds. */
  now: () => number;
  context: Context;
}

/** Later samples would be of other data than the earlier ones. */
export class TableChanged extends InputError {
  readonly dataset: string;
  readonly table: string;

  constructor({ dataset, table, after }: NonNullable<Evidence['changed']>) {
    super(
      `the files of table ${table} changed during the run${after ? `, which was seen after an execution of ${after}` : ''}`,
      'Check those files. A variant must not change its input, and nothing else may while it is measured.',
    );
    this.dataset = dataset;
    this.table = table;
  }
}

/** Grows whenever the run has learnt something that it keeps. */
function headway(state: RunState): number {
  const records = [...state.cells.values()].map((cell) => recordOf(state, cell));
  return sum(
    records.map((cell) => cell.samples.length + (isMeasurable(cell) ? 0 : 1) + (cell.answer ? 1 : 0)),
  );
}

class Loop {
  private readonly applications = new Map<string, Application>();
  private readonly meter: Meter;
  private countedUntil: number;
  private lastHeadway: number;
  private fruitless = 0;

  constructor(private readonly measurement: Measurement) {
    const { journal, policy, context, now } = measurement;
    this.meter = new Meter(() => journal.state, policy, context);
    this.countedUntil = now();
    this.lastHeadway = headway(journal.state);
  }

  /** Returns the policy's warnings. */
  async run(): Promise<string[]> {
    const { journal, policy, context } = this.measurement;
    try {
      await this.measurement.screen?.(this.lent());
      this.countTime();
      for (;;) {
        context.signal.throwIfAborted();
        const action = policy.next(journal.state);
        if (action.type === 'done') {
          this.meter.finish();
          return action.warnings;
        }
        if (action.type === 'open') await this.open(action);
        if (action.type === 'run') await this.executeWatchingAnswers(action.steps);
        this.countTime();
        context.signal.throwIfAborted();
        const died = [...this.applications.values()].some(({ alive }) => !alive);
        if (action.type === 'close' || died) await this.endSession();
      }
    } finally {
      await this.closeAll();
    }
  }

  private lent(): LentLoop {
    return {
      open: async (cells) => {
        await this.open({ type: 'open', trial: 1, applications: [cells] });
        const [id, application] = [...this.applications][0] as [string, Application];
        return { id, application };
      },
      execute: (steps) => this.executeWatchingAnswers(steps),
      onStart: this.meter.onStart,
      close: async () => {
        await this.endSession();
        // To find that a cell may differ is headway too.
        this.fruitless = 0;
      },
    };
  }

  private countTime(): void {
    const now = this.measurement.now();
    this.measurement.journal.add({ type: 'spent', seconds: now - this.countedUntil });
    this.countedUntil = now;
  }

  /** One at a time, since two JVMs that start together only slow each other. */
  private async open({ trial, applications }: Extract<Action, { type: 'open' }>): Promise<void> {
    const { journal, driver, now, context } = this.measurement;
    for (const cells of applications) {
      const opening = openingOf(nextApplicationId(journal.state, `trial-${trial}`), cells, trial);
      const ids = cells.map(({ id }) => id);
      this.meter.starting(trial, ids.length === 1 ? ids.join() : '');
      const began = now();
      const opened = await driver.open(opening, context.signal);
      const application = opened.id ?? opening.id;
      this.applications.set(application, opened);
      const startSeconds = cells.some(({ workload }) => isWhole(workload)) ? undefined : now() - began;
      journal.add({ type: 'opened', application, trial, cells: ids, startSeconds });
      if (context.signal.aborted) return;
    }
  }

  /** Pauses after each first answer, so that nothing is timed while it is compared, or spent on a wrong cell. */
  private async executeWatchingAnswers(steps: Step[]): Promise<void> {
    const { journal, compareFirst } = this.measurement;
    const cellOf = (step: Step): ReadyCell => journal.state.cells.get(step.cell) as ReadyCell;
    const isFirst = (step: Step): boolean =>
      Boolean(step.take) && !recordOf(journal.state, cellOf(step)).answer;
    // A smoke or cold run has nothing to spare.
    const at = journal.state.run.method.mode === 'warm' ? steps.findIndex(isFirst) : -1;
    const first = steps[at];
    if (!first) return this.execute(steps);
    await this.execute(steps.slice(0, at + 1));
    if (!isFirst(first)) await this.withdraw(await compareFirst(cellOf(first)));
    await this.executeWatchingAnswers(steps.slice(at + 1));
  }

  /** Each first answers once more. One that differs from itself is no evidence against the others, which then stay. */
  private async withdraw(seemWrong: ReadyCell[]): Promise<void> {
    const { journal } = this.measurement;
    // Real writes happen no more often than the run has said, so their cells keep to its counts.
    const cells = seemWrong.filter((cell) => !isWhole(cell.workload) && !allowsWrites(cell));
    const again = answerSteps(journal.state, cells);
    await this.execute(again.map((step) => ({ ...step, phase: 'warmup', pass: 2 })));
    const varying = cells.filter((cell) => recordOf(journal.state, cell).unverified);
    for (const { id } of varying.length > 0 ? varying : cells) journal.add({ type: 'withdrawn', cell: id });
  }

  /** Leaves out the steps of cells that have left their application. */
  private async execute(steps: Step[]): Promise<void> {
    const { journal, context } = this.measurement;
    const holders = new Map(
      journal.state.open.flatMap(({ id, cells }) => cells.map((cell) => [cell.id, id])),
    );
    const turns: { application: string; steps: Step[] }[] = [];
    for (const step of steps) {
      const application = holders.get(step.cell);
      if (application === undefined) continue;
      const last = turns.at(-1);
      if (last?.application === application) last.steps.push(step);
      else turns.push({ application, steps: [step] });
    }
    for (const turn of turns) {
      const application = this.applications.get(turn.application);
      if (!application?.alive || context.signal.aborted) return;
      for await (const execution of application.run(turn.steps, this.meter.onStart)) {
        journal.add({ type: 'executed', application: turn.application, execution });
        this.countTime();
        const isCancelled = execution.status === 'timeout' && execution.step.limitSeconds !== undefined;
        const hasMoved = execution.status === 'failed' && execution.lane !== undefined;
        if (execution.status === 'finished' || isCancelled || hasMoved) continue;
        context.note(`${execution.step.cell} ${execution.status === 'timeout' ? 'timed out' : 'failed'}`);
      }
    }
  }

  private async closeAll(): Promise<Evidence[]> {
    const { journal, save } = this.measurement;
    this.meter.stop();
    const open = [...this.applications];
    this.applications.clear();
    if (open.length === 0) return [];
    const closed = await Promise.all(
      open.map(async ([id, one]) => ({ application: id, evidence: await one.close() })),
    );
    for (const one of closed) journal.add({ type: 'closed', ...one });
    this.countTime();
    await save(journal.state);
    return closed.map(({ evidence }) => evidence);
  }

  private async endSession(): Promise<void> {
    const { journal, check, save, logOf } = this.measurement;
    const [first = ''] = this.applications.keys();
    const changed = (await this.closeAll()).find((evidence) => evidence.changed)?.changed;
    if (changed) throw new TableChanged(changed);
    await check();
    this.countTime();
    this.meter.sayVerdicts();
    await save(journal.state);
    const gained = headway(journal.state) - this.lastHeadway;
    this.lastHeadway += gained;
    this.fruitless = gained > 0 ? 0 : this.fruitless + 1;
    if (this.fruitless >= MOST_FRUITLESS_SESSIONS) {
      throw new EnvironmentError(
        'Spark keeps ending before it has measured anything',
        `See ${logOf(first)}.`,
      );
    }
  }
}

/** Measures whatever the run still lacks. results.json is current whenever no application is open. */
export async function measure(measurement: Measurement): Promise<void> {
  const { journal, policy, check, save, context } = measurement;
  // Answers that were recovered after a kill are first put where the check reads them.
  await save(journal.state);
  await check();
  const cells = plural(measurableCells(journal.state).length, 'cell');
  context.note(`${journal.state.run.suite}: ${cells}, ${policy.announce(journal.state)}`);

  const warnings = await new Loop(measurement).run();
  await measurement.conclude?.();
  for (const warning of [...warnings, ...unknownColumns(journal.state.run)])
    journal.add({ type: 'warned', warning });
  const message = disturbanceOf(journal.state.run);
  if (message) journal.add({ type: 'warned', warning: { kind: 'disturbed', message } });
  journal.add({ type: 'completed', finishedAt: new Date().toISOString() });
  await save(journal.state);
}
