// Untimed work that a check needs of Spark. One application is open at a time, and serves until another is needed.
import { randomBytes } from 'node:crypto';
import { claim } from '../../base/claims.js';
import { homePath } from '../../base/paths.js';
import type { Step } from '../../driver/messages.js';
import type { Application, Execution, Finished } from '../../driver/types.js';
import { isWhole } from '../../driver/workloads.js';
import { nextApplicationId, openingOf, type ReadyCell } from '../state.js';
import type { Checking } from './types.js';

interface Open {
  id: string;
  application: Application;
  cells: ReadyCell[];
}

export class Aside {
  /** In the run's storage, for the rows that are saved. */
  private readonly folder = `answers-${randomBytes(6).toString('hex')}`;
  private open?: Open;
  private removeFolder?: () => Promise<void>;

  constructor(private readonly checking: Omit<Checking, 'aside'>) {}

  uriOf({ runtime }: ReadyCell, name: string): string {
    return runtime.target.storage.sparkUri(`${this.folder}/${name}`);
  }

  /** Undefined unless it finished. */
  async execute(
    cell: ReadyCell,
    step: Omit<Step, 'cell' | 'pass'>,
  ): Promise<(Finished & { application: string }) | undefined> {
    const isOpen = this.open?.application.alive && this.open.cells.includes(cell);
    const { id, application } = isOpen ? (this.open as Open) : await this.openFor(cell);
    let execution: Execution | undefined;
    for await (const one of application.run([{ ...step, cell: cell.id, pass: 1 }])) execution = one;
    this.checking.context.signal.throwIfAborted();
    // It adds other files or jars than a cell before it did.
    if (isOpen && execution?.status === 'failed' && execution.lane) {
      await this.closeApplication();
      return this.execute(cell, step);
    }
    return execution?.status === 'finished' ? { ...execution, application: id } : undefined;
  }

  /** For a step that runs none of the user's code: `cell`, or one whose worker is open already. */
  anyWorker(cell: ReadyCell): ReadyCell {
    const [open] = this.open?.application.alive ? this.open.cells : [];
    if (open && !isWhole(open.workload)) return open;
    const { workload } = cell;
    return isWhole(workload)
      ? { ...cell, workload: workload.beside, runtimeKey: `${cell.runtimeKey} beside` }
      : cell;
  }

  async close(): Promise<void> {
    try {
      await this.closeApplication();
    } finally {
      await this.removeFolder?.();
    }
  }

  private async openFor(cell: ReadyCell): Promise<Open> {
    await this.closeApplication();
    const { journal, driver, context } = this.checking;
    const { storage, shared } = cell.runtime.target;
    if (shared && !this.removeFolder) {
      const release = storage.kind === 'file' ? await claim(homePath('data', this.folder)) : undefined;
      this.removeFolder = () => storage.remove(this.folder).finally(release);
    }
    const sharing = [...journal.state.cells.values()].filter(
      (other) => other !== cell && other.runtimeKey === cell.runtimeKey && !isWhole(other.workload),
    );
    const cells = isWhole(cell.workload) ? [cell] : [cell, ...sharing];
    const id = nextApplicationId(journal.state, 'answers');
    const writesIn = shared ? [storage.sparkUri(this.folder)] : [];
    const application = await driver.open({ ...openingOf(id, cells), writesIn }, context.signal);
    return (this.open = { id, application, cells });
  }

  private async closeApplication(): Promise<void> {
    const { open } = this;
    this.open = undefined;
    if (open)
      this.checking.journal.add({
        type: 'closed',
        application: open.id,
        evidence: await open.application.close(),
      });
  }
}
