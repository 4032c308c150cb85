// Untimed work that a check needs of Spark. Its applications stay open until the check ends, or others are needed.
import { randomBytes } from 'node:crypto';
import { posix } from 'node:path';
import { claim } from '../../base/claims.js';
import type { Context } from '../../base/context.js';
import { homePath } from '../../base/paths.js';
import { isLocal } from '../../cluster/options.js';
import type { Step } from '../../driver/messages.js';
import type { Application, RunDriver, Execution, Finished } from '../../driver/types.js';
import { isWhole } from '../../driver/workloads.js';
import type { Journal } from '../journal.js';
import { nextApplicationId, openingOf, type ReadyCell } from '../state.js';

interface Open {
  id: string;
  application: Application;
  cells: ReadyCell[];
}

type AsideStep = Omit<Step, 'cell' | 'pass'>;
export type AsideExecution = Execution & { application: string };

export class Aside {
  /** In the run's storage, for the rows that are saved. */
  private readonly folder: string;
  /** The one that was used last comes last. */
  private open: Open[] = [];
  private removeFolder?: () => Promise<void>;

  private readonly done = new Map<string, AsideExecution | undefined>();

  /** `purpose` names its applications. Those of `cells` that start alike share one. */
  constructor(
    private readonly checking: { journal: Journal; driver: RunDriver; context: Context },
    private readonly purpose: 'answers' | 'ansi' = 'answers',
    private readonly cells = [...checking.journal.state.cells.values()],
  ) {
    this.folder = posix.join(checking.driver.savesIn ?? '', `answers-${randomBytes(6).toString('hex')}`);
  }

  uriOf({ runtime }: ReadyCell, name: string): string {
    return runtime.target.storage.sparkUri(`${this.folder}/${name}`);
  }

  /** Undefined if its application ended first. */
  async execute(cell: ReadyCell, step: AsideStep): Promise<AsideExecution | undefined> {
    const known = this.open.find(({ application, cells }) => application.alive && cells.includes(cell));
    const open = known ?? (await this.openFor(cell));
    this.open = [...this.open.filter((other) => other !== open), open];
    const { id, application } = open;
    let execution: Execution | undefined;
    for await (const one of application.run([{ ...step, cell: cell.id, pass: 1 }])) execution = one;
    this.checking.context.signal.throwIfAborted();
    // It adds other files or jars than a cell before it did.
    if (known && execution?.status === 'failed' && execution.lane) {
      await this.closeApplications([known]);
      return this.execute(cell, step);
    }
    return execution && { ...execution, application: id };
  }

  /** For a step that is the same whichever cell executes it, and that `key` names. Undefined unless it finished. */
  async executeOnce(key: string, cell: ReadyCell, step: AsideStep): Promise<Finished | undefined> {
    if (!this.done.has(key)) this.done.set(key, await this.execute(cell, step));
    const execution = this.done.get(key);
    return execution?.status === 'finished' ? execution : undefined;
  }

  /** For a step that runs none of the user's code: `cell`, or one whose worker is open already. */
  anyWorker(cell: ReadyCell): ReadyCell {
    const ready = this.open.flatMap(({ application, cells }) => (application.alive ? cells.slice(0, 1) : []));
    const open = ready.findLast(({ workload }) => !isWhole(workload));
    if (open) return open;
    const { workload } = cell;
    return isWhole(workload)
      ? { ...cell, workload: workload.beside, runtimeKey: `${cell.runtimeKey} beside` }
      : cell;
  }

  /** Does `work`, and then ends its applications and removes what they saved. */
  async during(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } finally {
      await this.closeApplications(this.open).finally(this.removeFolder);
    }
  }

  private async openFor(cell: ReadyCell): Promise<Open> {
    const { journal, driver, context } = this.checking;
    const { storage, shared, master } = cell.runtime.target;
    // An upgrade takes turns between two. On a cluster, the first would keep the second from its executors.
    const last = this.open.at(-1);
    const stays = isLocal(master) && last?.application.alive && last.cells[0]?.runtimeKey !== cell.runtimeKey;
    await this.closeApplications(stays ? this.open.slice(0, -1) : this.open);
    if (shared && !this.removeFolder) {
      const release = storage.kind === 'file' ? await claim(homePath('data', this.folder)) : undefined;
      this.removeFolder = () => storage.remove(this.folder).finally(release);
    }
    const sharing = this.cells.filter(
      (other) => other !== cell && other.runtimeKey === cell.runtimeKey && !isWhole(other.workload),
    );
    const cells = isWhole(cell.workload) ? [cell] : [cell, ...sharing];
    const opening = openingOf(nextApplicationId(journal.state, this.purpose), cells);
    const writesIn = shared ? [storage.sparkUri(this.folder)] : [];
    const application = await driver.open({ ...opening, writesIn }, context.signal);
    const id = application.id ?? opening.id;
    journal.add({ type: 'opened', application: id, cells: [] });
    return { id, application, cells };
  }

  private async closeApplications(some: Open[]): Promise<void> {
    this.open = this.open.filter((one) => !some.includes(one));
    for (const { id, application } of some)
      this.checking.journal.add({ type: 'closed', application: id, evidence: await application.close() });
  }
}
