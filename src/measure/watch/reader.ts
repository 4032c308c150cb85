// Reads the suite again after a save, and knows which files to look at for the next.
import type { Context } from '../../base/context.js';
import { isInside } from '../../base/files.js';
import type { Suite } from '../../suite/model/types.js';
import { beginRun, runWithNoSamples, withPreparedRun, type BegunRun, type RunOrder } from '../start.js';
import { checkWatchable } from './limits.js';
import { stampsFor, type Stamps } from './saves.js';
import { watchedSources, type Sources } from './sources.js';
import { helpersOf, versionOf, type Version } from './version.js';

export class SuiteReader {
  /** From before the latest reading, whether or not that worked. */
  stamps: Stamps = new Map();
  /** A cell has imported a file that the latest version does not count as its own. */
  isBehind = false;
  private suite?: Suite;
  private sources?: Sources;
  private first?: Pick<Version['run'], 'startedAt'> & { seed: number };
  private readonly imported = new Map<string, string[]>();

  constructor(
    private readonly order: RunOrder,
    private readonly context: Context,
  ) {}

  async look(): Promise<Stamps> {
    return this.stampsOf(this.suite && (await watchedSources(this.suite, this.order)));
  }

  watchesTable(name: string): boolean {
    return Boolean(this.sources?.ofTables.get(name)?.length);
  }

  noteImports({ prepared }: Version, id: string, files: string[]): void {
    const cell = prepared.setup.cells.find((one) => one.id === id);
    if (!cell || !this.sources) return;
    const known = helpersOf(cell, this.sources, this.imported);
    const installed = cell.runtime.libraries?.python?.folder;
    const fresh = files.filter((file) => !known.includes(file) && !(installed && isInside(file, installed)));
    if (fresh.length === 0) return;
    this.imported.set(id, [...(this.imported.get(id) ?? []), ...fresh]);
    this.isBehind = true;
  }

  async read(): Promise<Version> {
    this.isBehind = false;
    const { begun, sources } = await this.load();
    checkWatchable(begun.suite);
    // With no managed cluster and no allowed write, a prepared run holds nothing that ends with this call.
    const prepared = await withPreparedRun(begun, (ready) => Promise.resolve(ready));
    const run = await runWithNoSamples(prepared);
    this.first ??= { startedAt: run.startedAt, seed: run.method.seed };
    return versionOf({ prepared, run, stamps: this.stamps }, sources, this.imported);
  }

  private stampsOf(sources?: Sources): Stamps {
    return stampsFor([sources?.all ?? [], ...this.imported.values()].flat());
  }

  /** Only the suite says what its files are, so it is loaded until each of them was stamped beforehand. */
  private async load(): Promise<{ begun: BegunRun; sources: Sources }> {
    for (;;) {
      this.context.signal.throwIfAborted();
      const before = (this.stamps = await this.look());
      const begun = await beginRun(this.orderNow(), this.context);
      this.suite = begun.suite;
      const sources = (this.sources = await watchedSources(begun.suite, this.order));
      this.stamps = this.stampsOf(sources);
      if (![...this.stamps].every(([path, stamp]) => before.get(path) === stamp)) continue;
      // Counts in the suite are for a plain run.
      const suite = { ...begun.suite, measure: { timeoutSeconds: begun.suite.measure.timeoutSeconds } };
      return { begun: { ...begun, suite, startedAt: this.first?.startedAt ?? begun.startedAt }, sources };
    }
  }

  /** Later readings are of the same run, whose folder is taken. */
  private orderNow(): RunOrder {
    const { order, first } = this;
    if (!first) return order;
    const { request, recorded } = order;
    const seedWords = request.seed === undefined ? ['--seed', String(first.seed)] : [];
    const command = [...recorded.command, ...seedWords];
    return {
      ...order,
      out: undefined,
      request: { ...request, seed: first.seed },
      recorded: { ...recorded, command },
    };
  }
}
