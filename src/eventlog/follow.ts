import { createReadStream } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { eachLine } from './files/lines.js';
import { parseEvent } from './files/parse.js';
import type { TableNamer } from './plan/tables.js';
import type { SparkEvent } from './replay/events.js';
import { Replay } from './replay/replay.js';
import type { EventLog } from './types.js';

const POLL_MS = 50;
/** A job with no partitions has an id and no event, so the wait for it must end. */
const MOST_POLLS = 60;

/** Events that describe the application, and no job of it. */
const LASTING = new Set<SparkEvent['kind']>([
  'LogStart',
  'ApplicationStart',
  'EnvironmentUpdate',
  'ResourceProfileAdded',
  'ExecutorAdded',
  'ExecutorRemoved',
]);

/** Reads a plain log while Spark is still writing it, each byte once. */
export class LogFollower {
  private replay: Replay;
  private lasting: SparkEvent[] = [];
  private lastForgottenJob = -1;
  private awaitsJob = false;
  private offset = 0;

  constructor(
    private readonly path: string,
    tableAt?: TableNamer,
  ) {
    this.replay = new Replay({ plans: true, tableAt });
  }

  /** The log so far, once it has come to the end of a job. Spark writes events some time after they happen. */
  async upTo(job: number): Promise<EventLog> {
    for (let polls = 0; ; polls++) {
      await eachLine(createReadStream(this.path, { start: this.offset, highWaterMark: 1 << 20 }), (line) => {
        this.offset += line.length + 1;
        const event = parseEvent(line);
        if (event) this.take(event);
      });
      const isThere = this.replay.isIdleAfter(job > this.lastForgottenJob ? job : -1);
      if (isThere || polls === MOST_POLLS) return this.replay.finish();
      await sleep(POLL_MS);
    }
  }

  /** Drops the jobs that it has read, up to `job`, so that a long-lived application takes no more memory. */
  forget(job: number, tableAt?: TableNamer): void {
    this.lastForgottenJob = job;
    this.awaitsJob = true;
    this.replay = new Replay({ plans: true, tableAt });
    for (const event of this.lasting) this.replay.apply(event);
  }

  private take(event: SparkEvent): void {
    this.awaitsJob &&= event.kind !== 'JobStart';
    // The tasks of a cancelled job end after it.
    if (this.awaitsJob && event.kind === 'TaskEnd') return;
    this.replay.apply(event);
    // Spark repeats its whole environment whenever a file is added.
    if (event.kind === 'EnvironmentUpdate')
      this.lasting = this.lasting.filter(({ kind }) => kind !== event.kind);
    if (LASTING.has(event.kind)) this.lasting.push(event);
  }
}
