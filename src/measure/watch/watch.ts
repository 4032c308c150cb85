// `bench run --watch`: a round of measuring after each save, until it is interrupted.
import type { Context, Progress } from '../../base/context.js';
import { distinct, listSome } from '../../base/lists.js';
import { displayPath } from '../../base/paths.js';
import { withFigures } from '../../compare/derived.js';
import type { StoredRun } from '../../compare/types.js';
import type { RunDriver } from '../../driver/types.js';
import type { CellVersion, MeasuredQuery } from '../../report/terminal/moves.js';
import { cellKey, isTimed } from '../../results/cells.js';
import { writeRun } from '../../results/store.js';
import type { Cell, Run } from '../../results/types.js';
import { TableChanged } from '../loop.js';
import type { Policy } from '../policy/types.js';
import { applicationsTogether, DEFAULT_MAX_SECONDS, driverOf } from '../run.js';
import { inRunFolder, type RunOrder } from '../start.js';
import { initialState, type RunState } from '../state.js';
import { WarningLog } from '../warnings.js';
import { keptOf, removeApplication, removeUnnamed, wholeRun, type KeptQuery } from './kept.js';
import { firstAnswersPolicy, measureQuery, oneTrialPolicy } from './query.js';
import { SuiteReader } from './reader.js';
import { changedPaths, nextSave } from './saves.js';
import { touchedBy, type QueryVersion, type Version } from './version.js';
import { WarmSpark } from './warm.js';

export interface WatchListener {
  onMeasured: (measured: MeasuredQuery, dir: string) => void;
  /** What kept a round from its end. The watch goes on. */
  onError: (error: unknown) => void;
}

class Watch {
  /** By query. They hold for `version`, unless their files have been saved since. */
  private readonly kept = new Map<string, KeptQuery>();
  /** The cells of its query, from the round in which a cell was last timed. */
  private readonly lastTimed = new Map<string, CellVersion[]>();
  private readonly spark: WarmSpark;

  constructor(
    private version: Version,
    private readonly reader: SuiteReader,
    private readonly dir: string,
    private readonly context: Context,
    private readonly listener: WatchListener,
  ) {
    this.spark = new WarmSpark(context, (table) => this.dropReadersOf(table));
  }

  async run(): Promise<void> {
    const { context } = this;
    try {
      await this.untilSave();
      while (!context.signal.aborted) {
        try {
          await this.publish();
          this.adopt(await this.reader.read());
        } catch (error) {
          if (context.signal.aborted) return;
          this.listener.onError(error);
          await this.untilSave(false);
          continue;
        }
        await this.untilSave();
      }
    } finally {
      await this.spark.close().finally(() => this.finish());
    }
  }

  private adopt(version: Version): void {
    this.version = version;
    const digests = new Map(version.queries.map(({ id, digest }) => [id, digest]));
    for (const [id, { digest }] of this.kept) if (digests.get(id) !== digest) this.kept.delete(id);
  }

  /** Only the first of the tables that changed is named, so any that has no files to watch may have changed too. */
  private dropReadersOf(changed: string): void {
    for (const [id, { tables }] of this.kept)
      if (tables.some((table) => table === changed || !this.reader.watchesTable(table))) this.kept.delete(id);
  }

  /** Measures what lacks results, and returns when the suite must be read again. */
  private async untilSave(measures = true): Promise<void> {
    const { context, reader } = this;
    const over = new AbortController();
    const end = (): void => over.abort();
    if (context.signal.aborted) return;
    context.signal.addEventListener('abort', end);
    const saved = nextSave(reader.stamps, () => reader.look(), over.signal).finally(end);
    // It is awaited only after the round.
    saved.catch(() => undefined);
    try {
      if (measures) await this.round(over);
    } catch (error) {
      if (!over.signal.aborted) this.listener.onError(error);
    }
    if (!over.signal.aborted) context.progress({ message: 'Waiting for a save. Ctrl-C ends the run' });
    const paths = await saved.finally(() => context.signal.removeEventListener('abort', end));
    if (paths.length > 0 && !reader.isBehind) context.note(`Changed: ${listSome(paths.map(displayPath), 4)}`);
  }

  private lacking(): QueryVersion[] {
    return this.version.queries.filter(({ id }) => !this.kept.has(id));
  }

  private async round(over: AbortController): Promise<void> {
    const { signal } = over;
    const { prepared, run, conditions } = this.version;
    const { cells } = prepared.setup;
    const together = await applicationsTogether(initialState(run, cells));
    const limits = { maxSeconds: prepared.order.request.maxTime ?? DEFAULT_MAX_SECONDS, together };
    await this.spark.expect({ conditions, together, runtimeKeys: cells.map(({ runtimeKey }) => runtimeKey) });
    await this.removeUnusedApplications();
    await this.publish();
    await this.removeUnnamedFiles();
    if (this.lacking().length === 0) this.context.note('No cell has changed.');
    // Answers come before times. The query that is measured first gives its own as it begins.
    for (const query of this.lacking().slice(1))
      if (!signal.aborted) await this.measure(query, firstAnswersPolicy(query.id, limits), over);
    await this.removeUnnamedFiles();
    for (let query; (query = this.lacking()[0]) && !signal.aborted;) {
      const state = await this.measure(query, oneTrialPolicy(query.id, limits), over);
      // A file that was saved meanwhile may have been read in either state.
      const saved = changedPaths(this.version.stamps, await this.reader.look());
      if (this.reader.isBehind || touchedBy(saved, this.version).includes(query)) return;
      const isWhole = state.run.status === 'complete';
      if (isWhole || this.context.signal.aborted) this.kept.set(query.id, keptOf(query, state));
      if (!isWhole) return;
      await this.publish();
      this.tell(query, state.run);
    }
  }

  private async measure(query: QueryVersion, policy: Policy, over: AbortController): Promise<RunState> {
    const { version, dir, spark, context, reader } = this;
    const progress = ({ detail, table }: Progress): void =>
      context.progress({
        message: spark.isStarting ? 'Starting Spark' : `Running ${query.id}`,
        detail,
        table,
      });
    const once = (): Promise<RunState> =>
      measureQuery({
        ...{ version, query, dir, policy, context: { ...context, signal: over.signal, progress } },
        driver: (state): RunDriver => spark.lending(driverOf({ ...version.prepared, dir, state })),
        onImported(cell, files) {
          reader.noteImports(version, cell, files);
          // Such a file was not stamped before it was read, so the round begins again.
          if (reader.isBehind) over.abort();
        },
      });
    // A table that has no files to watch is read anew by the next application.
    return once().catch((error: unknown) => {
      if (error instanceof TableChanged && !reader.watchesTable(error.table)) return once();
      throw error;
    });
  }

  private tell({ cells, code }: QueryVersion, run: Run): void {
    const now = cells.map(({ id }, at) => ({ record: run.cells[at] as Cell, code: code.get(id) as string }));
    const told = now.map((one) => ({ ...one, earlier: this.lastTimed.get(cellKey(one.record)) ?? [] }));
    for (const record of run.cells.filter(isTimed)) this.lastTimed.set(cellKey(record), now);
    this.listener.onMeasured({ run, cells: told }, this.dir);
  }

  /** Without the results of the queries whose files have been saved since they were read. */
  private async holding(): Promise<Map<string, KeptQuery>> {
    const touched = touchedBy(changedPaths(this.version.stamps, await this.reader.look()), this.version);
    return new Map([...this.kept].filter(([id]) => !touched.some((query) => query.id === id)));
  }

  private async publish(): Promise<KeptQuery[]> {
    const holding = await this.holding();
    const run = wholeRun(this.version, holding, [...this.spark.records.values()]);
    // It records the suite as it was last read, which is not what --resume would find.
    const isStale = changedPaths(this.version.stamps, await this.reader.look()).length > 0;
    await writeRun(this.dir, withFigures(isStale ? { ...run, resume: undefined } : run));
    return [...holding.values()];
  }

  private removeUnnamedFiles(): Promise<void> {
    return removeUnnamed(this.dir, [...this.kept.values()]);
  }

  private async removeUnusedApplications(): Promise<void> {
    const used = distinct([...this.kept.values()].flatMap(({ run }) => run.applications.map(({ id }) => id)));
    for (const id of this.spark.records.keys()) {
      if (used.includes(id) || this.spark.isAlive(id)) continue;
      this.spark.records.delete(id);
      await removeApplication(this.dir, id);
    }
  }

  private async finish(): Promise<void> {
    await removeUnnamed(this.dir, await this.publish());
  }
}

/** Ends when the context's signal says so. Only what goes wrong before the first round is an error. */
export async function watchSuite(
  order: RunOrder,
  givenContext: Context,
  listener: WatchListener,
): Promise<StoredRun> {
  // Each round would repeat the warnings of the one before.
  const { context } = new WarningLog(givenContext);
  const reader = new SuiteReader(order, context);
  const first = await reader.read();
  return inRunFolder(first.prepared, ({ dir }) => new Watch(first, reader, dir, context, listener).run());
}
