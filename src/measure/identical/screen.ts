// With --changed, before anything is timed: decides of each cell whether its two sides are identical.
import type { Context } from '../../base/context.js';
import { groupBy } from '../../base/lists.js';
import { plural } from '../../base/units.js';
import { sharedChangesOf } from '../../compare/against.js';
import { storedMatch } from '../../compare/answers.js';
import type { Step } from '../../driver/messages.js';
import type { Application, Execution } from '../../driver/types.js';
import { isWhole } from '../../driver/workloads.js';
import type { SampleEvidence } from '../../eventlog/sample.js';
import { cellKey, olderSide, presumedRight } from '../../results/cells.js';
import type { Cell, Run } from '../../results/types.js';
import type { Journal } from '../journal.js';
import { runsAlone } from '../policy/cost.js';
import { allowsWrites, byRuntime, withAnswers } from '../policy/steps.js';
import { isMeasurable, measurableCells, recordOf, type ReadyCell } from '../state.js';
import type { Sight } from './sight.js';

/** The steps of the loop, for use before the policy is asked. */
export interface LentLoop {
  /** An application of the first trial. */
  open(cells: ReadyCell[]): Promise<{ id: string; application: Application }>;
  execute(steps: Step[]): Promise<void>;
  onStart: (step: Step) => void;
  close(): Promise<void>;
}

export interface Screening {
  dir: string;
  journal: Journal;
  sight: Sight;
  /** Puts the answers where they are read. */
  saveFiles: () => Promise<void>;
  context: Context;
}

type Twins = [older: ReadyCell, today: ReadyCell];

/** An RDD has no plan, and its stages stand for one. */
function planIn({ plan, stages }: SampleEvidence): string {
  return JSON.stringify(plan ?? stages.map(({ tasks }) => tasks).sort());
}

class Screen {
  /** By id, for each cell that has been executed. Undefined if the event log lacks it. */
  private readonly plans = new Map<string, string | undefined>();

  constructor(
    private readonly screening: Screening,
    private readonly loop: LentLoop,
  ) {}

  async run(): Promise<void> {
    const { journal, context } = this.screening;
    if (this.undecided().length === 0) return;
    for (const twins of this.undecided()) this.measure(twins, await this.doubtBefore(twins));
    for (let [next] = this.awaited(); next; [next] = this.awaited()) {
      const applications = byRuntime(
        measurableCells(journal.state).filter((cell) => !runsAlone(journal.state, cell)),
      );
      const cells = applications.find(([one]) => one?.runtimeKey === next.runtimeKey) as ReadyCell[];
      await this.screenIn(cells, applications.length === 1 && journal.state.run.method.adaptive === true);
    }
    const { cells } = journal.state.run;
    const count = cells.filter(({ identical }) => identical).length;
    context.note(`Identical on both sides, and so not timed: ${count} of ${plural(cells.length, 'cell')}`);
  }

  private record(cell: ReadyCell): Cell {
    return recordOf(this.screening.journal.state, cell);
  }

  private undecided(): Twins[] {
    const cells = [...this.screening.journal.state.cells.values()];
    return [...groupBy(cells, (cell) => cellKey(this.record(cell))).values()].flatMap((both): Twins[] => {
      const [older, today] = [both.find((one) => one.against), both.find((one) => !one.against)];
      if (!older || !today) return [];
      const { identical, measuredBecause } = this.record(today);
      const isMoot = !both.some((cell) => isMeasurable(this.record(cell)));
      return (identical ?? measuredBecause ?? isMoot) ? [] : [[older, today]];
    });
  }

  /** The cells that have yet to be executed. The older come first, since they can make the others' needless. */
  private awaited(): ReadyCell[] {
    const all = this.undecided();
    const cells = [...all.map(([older]) => older), ...all.map(([, today]) => today)];
    return cells.filter(({ id }) => !this.plans.has(id));
  }

  private measure(twins: Twins | undefined, because: string | undefined): void {
    if (!twins || because === undefined) return;
    this.screening.journal.add({ type: 'screened', cells: twins.map(({ id }) => id), because });
  }

  private hasStopped(twins: Twins): string | undefined {
    const { status } = twins.map((cell) => this.record(cell)).find((one) => !isMeasurable(one)) ?? {};
    return status && `the status of a side is ${status}`;
  }

  private async doubtBefore(twins: Twins): Promise<string | undefined> {
    const { journal, sight } = this.screening;
    const { run } = journal.state;
    const [older, today] = twins;
    if (twins.some(({ workload }) => isWhole(workload))) return 'a whole application is always measured';
    if (run.method.mode === 'cold') return 'a cold run measures every cell';
    if (allowsWrites(today)) return 'real writes are allowed';
    if (sharedChangesOf(run, { base: this.record(older), next: this.record(today) }).length > 0)
      return 'a file that both sides share changed';
    return (await sight.doubtOf(twins)) ?? this.hasStopped(twins);
  }

  private async doubtAfter(twins: Twins): Promise<string | undefined> {
    const { dir, journal } = this.screening;
    const { run } = journal.state;
    const [before, after] = twins.map(({ id }) => this.plans.get(id));
    if (before === undefined || after === undefined) return 'its plans could not be compared';
    if (before !== after) return 'its plan changed';
    const records = twins.map((cell) => presumedRight(this.record(cell))) as [Cell, Cell];
    const match = await storedMatch({ dir, run: olderSide(run) as Run }, { dir, run }, records);
    if (!match || match.unsettled || records.some(({ unchecked, unverified }) => unchecked ?? unverified))
      return 'its answers could not be compared';
    return match.same ? undefined : 'its answer changed';
  }

  private firstSteps(cells: ReadyCell[], more: Partial<Step> = {}): Step[] {
    const steps = cells.map(({ id }): Step => ({ cell: id, phase: 'warmup', pass: 1, ...more }));
    return withAnswers(this.screening.journal.state, steps, { isEnd: false });
  }

  /** Returns whether the application is as if nothing had been hidden from it. */
  private async probe(cells: ReadyCell[], id: string, application: Application): Promise<boolean> {
    const { journal, sight, context } = this.screening;
    let isUnspoilt = true;
    await sight.watching(async (touched) => {
      for (const step of this.firstSteps(cells, { screens: 'probe' })) {
        if (!application.alive) return;
        const executions: Execution[] = [];
        for await (const one of application.run([step], this.loop.onStart)) executions.push(one);
        context.signal.throwIfAborted();
        const because = await touched();
        const twins = this.undecided().find(([older]) => older.id === step.cell);
        this.measure(twins, because);
        // It ran without a file that it needs, so its answer or its failure means nothing.
        if (because !== undefined) isUnspoilt = false;
        else
          for (const execution of executions) journal.add({ type: 'executed', application: id, execution });
      }
    });
    return isUnspoilt;
  }

  private async notePlans(application: Application): Promise<void> {
    const finished = this.screening.journal.state.open
      .flatMap(({ executions }) => executions)
      .flatMap((one) => (one.status === 'finished' && one.step.screens ? one : []));
    const evidence = await application.inspect?.(finished);
    for (const { index, step, jobs } of finished) {
      const seen = evidence?.get(index);
      const isLost = jobs?.[0] !== jobs?.[1] && seen?.stages.length === 0 && seen.plan === undefined;
      this.plans.set(step.cell, seen && !isLost ? planIn(seen) : undefined);
    }
  }

  /** With `mayStay`, the application is left open for the policy, which goes on with the cells that may differ. */
  private async screenIn(cells: ReadyCell[], mayStay: boolean): Promise<void> {
    const { journal, saveFiles, context } = this.screening;
    const { id, application } = await this.loop.open(cells);
    const awaitedHere = (): ReadyCell[] => this.awaited().filter((cell) => cells.includes(cell));
    const older = awaitedHere().filter(({ against }) => against);
    const isUnspoilt = await this.probe(older, id, application);
    const today = awaitedHere().filter(({ against }) => !against);
    await this.loop.execute(this.firstSteps(today, { screens: 'twin' }));
    context.signal.throwIfAborted();
    await this.notePlans(application);
    // Those that moved to another lane are no longer among `cells`. No other gets a second application.
    for (const cell of awaitedHere()) this.plans.set(cell.id, undefined);

    await saveFiles();
    for (const twins of this.undecided()) {
      const stopped = this.hasStopped(twins);
      if (!stopped && !twins.every((cell) => this.plans.has(cell.id))) continue;
      const because = stopped ?? (await this.doubtAfter(twins));
      journal.add({ type: 'screened', cells: twins.map((cell) => cell.id), because });
    }

    const rest = measurableCells(journal.state).filter((cell) => !runsAlone(journal.state, cell));
    const isAllHere = rest.every((cell) => cells.includes(cell));
    if (mayStay && isUnspoilt && isAllHere && rest.length > 0) {
      await this.loop.execute(this.firstSteps(rest.filter((cell) => !this.plans.has(cell.id))));
      if (application.alive) return;
    }
    context.signal.throwIfAborted();
    await this.loop.close();
  }
}

export function screenCells(screening: Screening, loop: LentLoop): Promise<void> {
  return new Screen(screening, loop).run();
}
