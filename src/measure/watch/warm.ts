// Keeps applications alive between rounds, and lends them to the loop as if it had opened them.
import { randomBytes } from 'node:crypto';
import { claim } from '../../base/claims.js';
import type { Context } from '../../base/context.js';
import { distinct } from '../../base/lists.js';
import { homePath } from '../../base/paths.js';
import type { Step } from '../../driver/messages.js';
import type {
  Application,
  Evidence,
  Execution,
  Opening,
  RunDriver,
  Unrenewable,
} from '../../driver/types.js';
import { isWhole } from '../../driver/workloads.js';
import type { ApplicationRecord } from '../../results/types.js';
import type { Conditions } from './version.js';

/** Spark remembers a thousand of each for its web UI, even with that turned off. A choice: enough for a few samples. */
export const SHORT_MEMORY = {
  'spark.ui.retainedJobs': '50',
  'spark.ui.retainedStages': '50',
  'spark.sql.ui.retainedExecutions': '20',
};

const REASONS: Record<Unrenewable, string> = {
  ended: 'it has ended',
  'holds-files': 'a variant has added files or jars to it, which it cannot take back',
  'new-secret': 'the code has a new secret',
};

interface Alive {
  record: ApplicationRecord;
  application: Application;
  /** Ends it at once. */
  stop: AbortController;
  isLent: boolean;
}

/** What the applications of a round are to be. */
export interface Wanted {
  conditions: Conditions;
  /** Those that are worth keeping. Any other is for a lane. */
  runtimeKeys: string[];
  /** How many may be alive at once. */
  together: number;
}

/** The fence lets an application write in the warehouses of the catalogs that its first cells chose. */
function keyOf({ runtimeKey, workloads }: Opening): string {
  const catalogs = Object.values(workloads).flatMap((one) =>
    isWhole(one) ? [] : (one.conf['spark.sql.defaultCatalog'] ?? []),
  );
  return JSON.stringify([runtimeKey, distinct(catalogs).sort()]);
}

export class WarmSpark {
  /** Of every application that it has started, by id. */
  readonly records = new Map<string, ApplicationRecord>();
  isStarting = false;
  /** The one that was lent last comes last. */
  private readonly alive = new Map<string, Alive>();
  private wanted: Wanted = { conditions: {}, runtimeKeys: [], together: 1 };
  private started = 0;
  /** The fence cannot be loosened later, so the folder for large answers is made beforehand. */
  private readonly savesIn = `answers-${randomBytes(6).toString('hex')}`;
  private removeSaved?: () => Promise<void>;

  /** `onChanged` hears of a table that changed under an application. */
  constructor(
    private readonly context: Context,
    private readonly onChanged: (table: string) => void,
  ) {}

  isAlive(id: string): boolean {
    return [...this.alive.values()].some(({ record }) => record.id === id);
  }

  /** Ends the applications that no longer fit. */
  async expect(wanted: Wanted): Promise<void> {
    const { conditions } = this.wanted;
    this.wanted = wanted;
    const reason = Object.keys(conditions).find((key) => conditions[key] !== wanted.conditions[key]);
    if (reason === undefined || this.alive.size === 0) return;
    this.sayRestart(reason);
    for (const key of this.alive.keys()) await this.end(key);
  }

  /** The signal of its `open` only cancels steps. The context's ends an application that is at work. */
  lending(driver: RunDriver): RunDriver {
    return { savesIn: this.savesIn, open: (opening, signal) => this.lend(driver, opening, signal) };
  }

  async close(): Promise<void> {
    try {
      for (const key of this.alive.keys()) await this.end(key);
    } finally {
      await this.removeSaved?.();
    }
  }

  private sayRestart(reason: string): void {
    this.context.note(`Spark starts again, since ${reason}.`);
  }

  private async end(key: string): Promise<Evidence> {
    const { application, record } = this.alive.get(key) as Alive;
    this.alive.delete(key);
    const evidence = await application.close();
    record.seconds = evidence.seconds;
    if (evidence.changed) this.onChanged(evidence.changed.table);
    return evidence;
  }

  private async lasting(given: Opening): Promise<Opening> {
    const { storage, shared } = given.runtime.target;
    if (shared && !this.removeSaved) {
      const release = storage.kind === 'file' ? await claim(homePath('data', this.savesIn)) : undefined;
      this.removeSaved = () => storage.remove(this.savesIn).finally(release);
    }
    return {
      ...given,
      runtime: { ...given.runtime, conf: { ...SHORT_MEMORY, ...given.runtime.conf } },
      runtimeKey: keyOf(given),
      writesIn: shared ? [storage.sparkUri(this.savesIn)] : [],
      renewable: true,
    };
  }

  private async renewed(driver: RunDriver, opening: Opening, key: string): Promise<Alive | undefined> {
    const known = this.alive.get(key);
    if (!known) return undefined;
    const refusal = driver.reopen ? await driver.reopen(known.application, opening) : 'ended';
    if (!refusal) return known;
    const { changed } = await this.end(key);
    this.sayRestart(changed ? `table ${changed.table} has changed` : REASONS[refusal]);
    return undefined;
  }

  private async start(driver: RunDriver, opening: Opening): Promise<Alive> {
    for (const [key, { isLent }] of this.alive)
      if (!isLent && this.alive.size >= this.wanted.together) await this.end(key);
    // --resume recovers the samples of a job that is named as a trial, and this one will hold those of old code.
    const record = { id: `${String(++this.started).padStart(3, '0')}-watch`, trial: 1, seconds: 0 };
    this.records.set(record.id, record);
    const stop = new AbortController();
    const release = whenAborted(this.context.signal, () => stop.abort());
    this.isStarting = true;
    try {
      const application = await driver.open({ ...opening, id: record.id }, stop.signal);
      return { record, application, stop, isLent: false };
    } finally {
      this.isStarting = false;
      release();
    }
  }

  private async lend(driver: RunDriver, given: Opening, cancelled: AbortSignal): Promise<Application> {
    const key = keyOf(given);
    const opening = await this.lasting(given);
    const lent = (await this.renewed(driver, opening, key)) ?? (await this.start(driver, opening));
    const { application, record, stop } = lent;
    lent.isLent = true;
    this.alive.delete(key);
    this.alive.set(key, lent);
    const release = whenAborted(this.context.signal, () => stop.abort());
    return {
      id: record.id,
      get alive() {
        return application.alive;
      },
      run: (steps, onStart) => runUnless(cancelled, application, steps, onStart),
      close: async () => {
        release();
        lent.isLent = false;
        const stays =
          application.alive &&
          !stop.signal.aborted &&
          this.wanted.runtimeKeys.includes(given.runtimeKey as string);
        if (!application.alive && cancelled.aborted && !stop.signal.aborted)
          this.sayRestart('the earlier code would not stop');
        if (!stays || !application.pause) return this.end(key);
        const evidence = await application.pause();
        record.seconds = evidence.seconds;
        return evidence;
      },
    };
  }
}

/** Returns what stops listening. */
function whenAborted(signal: AbortSignal, action: () => void): () => void {
  if (signal.aborted) action();
  signal.addEventListener('abort', action);
  return () => signal.removeEventListener('abort', action);
}

/** Once `cancelled`, it gives nothing more, and ends when the application is idle again. */
async function* runUnless(
  cancelled: AbortSignal,
  application: Application,
  steps: Step[],
  onStart?: (step: Step) => void,
): AsyncIterable<Execution> {
  if (cancelled.aborted) return;
  // If it cannot be told, the steps only run to their end.
  const release = whenAborted(cancelled, () => void application.cancel?.().catch(() => undefined));
  try {
    for await (const execution of application.run(steps, onStart)) if (!cancelled.aborted) yield execution;
  } finally {
    release();
  }
}
