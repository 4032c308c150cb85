import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { LogFollower } from '../eventlog/follow.js';
import type { EventLog } from '../eventlog/types.js';
import { stopUnlessCellsFault } from './blame.js';
import { Deadline } from './deadline.js';
import { eventLogOf, evidenceOf, executionOf, logNames } from './evidence.js';
import { judged } from './fence/refusals.js';
import type { ApplicationFiles } from './folder.js';
import { causeOfDeath, complaintsIn, logOfStep, stepMark } from './job/cause.js';
import { compressLogs } from './job/compress.js';
import { addClose, addOutcome, addRenewal, addSteps, markUnwanted } from './job/exchange.js';
import { withMarkers } from './job/scrub.js';
import { problemOf, sparkFailure, submitJob, type Ended } from './job/submit.js';
import type { Outcome, Refusal, Step, WorkerInput } from './messages.js';
import { removeSharedScratch } from './scratch.js';
import { tableNamer } from './tables.js';
import type { Application, Evidence, Execution, Finished, Opening, Unrenewable } from './types.js';
import { isWhole } from './workloads.js';

/** How long a cell has to stop after its time-out, before its application is ended. */
const CANCEL_SECONDS = 20;
/** Between steps, and when stopping, a job has nothing long to do. */
const IDLE_SECONDS = 300;

const isUnderWay = ({ type }: Outcome): boolean => type === 'started' || type === 'answering';

function nextJobAfter(executions: Execution[]): number {
  return Math.max(0, ...executions.map((one) => (one.status === 'finished' ? (one.jobs?.[1] ?? 0) : 0)));
}

/** An application that stays alive, and executes steps as they are appended to its file. */
export class WorkerApplication implements Application {
  /** By index. Those from before a renewal are holes. */
  private steps: Step[] = [];
  private executions: Execution[] = [];
  /** Its environment holds these, and can be given no others. */
  private readonly secrets: Record<string, string>;
  private readonly unread: Outcome[] = [];
  private readonly deadline = new Deadline();
  private readonly ended: Promise<Ended>;
  private readonly refusedCells = new Set<string | undefined>();
  /** Of the step that is under way. */
  private refusals: Refusal[] = [];
  private follower?: LogFollower;
  private hasEnded = false;
  /** It has steps left, which a caller that stops listening no longer wants. */
  private busy = false;
  private launchedMs?: number;
  private wake = (): void => undefined;

  private constructor(
    private opening: Opening,
    private input: WorkerInput,
    private readonly files: ApplicationFiles,
    private readonly signal: AbortSignal,
  ) {
    this.secrets = withMarkers(input).variables;
    const stop = AbortSignal.any([signal, this.deadline.signal]);
    const onOutcome = (outcome: Outcome): void => this.receive(outcome);
    const sessions = Object.values(input.cells).map((cell) => (isWhole(cell) ? {} : cell.conf));
    const needs = { scratch: input.scratch, sessions, folders: opening.writesIn };
    this.ended = submitJob(
      { ...files, task: 'worker', input, needs, signal: stop, onOutcome },
      opening.runtime,
    );
    const finish = (): void => {
      this.hasEnded = true;
      this.deadline.clear();
      this.wake();
    };
    this.ended.then(finish, finish);
  }

  static async open(
    opening: Opening,
    input: WorkerInput,
    files: ApplicationFiles,
    signal: AbortSignal,
  ): Promise<WorkerApplication> {
    await mkdir(files.dir, { recursive: true });
    await addSteps(files.dir, []);
    const application = new WorkerApplication(opening, input, files, signal);
    let outcome;
    do outcome = await application.nextOutcome();
    while (outcome && outcome.type !== 'ready');
    if (!outcome) await application.ended;
    return application;
  }

  /** An application that failed to start counts as alive until its first steps have been told so. */
  get alive(): boolean {
    return !this.hasEnded || this.steps.length === 0;
  }

  async *run(steps: Step[], onStart?: (step: Step) => void): AsyncIterable<Execution> {
    this.busy = true;
    for (const step of steps) this.steps.push(step);
    await addSteps(this.files.dir, steps);
    if (!this.hasEnded) this.deadline.allow(IDLE_SECONDS);
    for (let outcome; (outcome = await this.nextOutcome());) {
      if (outcome.type === 'idle' && outcome.steps === this.steps.length) {
        this.busy = false;
        return;
      }
      const started = outcome.type === 'started' && this.steps[outcome.step];
      if (started) onStart?.(started);
      yield* this.executionsOf([outcome]);
    }
    if (this.signal.aborted) return;
    const added = await this.lastOutcomes(await this.ended);
    for (const outcome of added) await addOutcome(this.files.dir, outcome);
    yield* this.executionsOf(added);
  }

  async inspect(executions: (Execution & Finished)[]): Promise<Evidence['executions']> {
    const log = await this.logBefore(nextJobAfter(executions));
    return log ? evidenceOf(log, executions, { whole: false, seconds: 0 }).executions : new Map();
  }

  cancel(): Promise<void> {
    return markUnwanted(this.files.dir, this.steps.length);
  }

  async pause(): Promise<Evidence> {
    const log = (await this.logBefore(nextJobAfter(this.executions))) ?? 'the application has ended';
    const seconds = (Date.now() - (this.launchedMs ?? Date.now())) / 1000;
    const evidence = evidenceOf(log, this.executions, { whole: false, seconds });
    this.executions = [];
    return { ...evidence, complaints: await complaintsIn(this.files.logFile) };
  }

  async renew(opening: Opening, input: WorkerInput): Promise<Unrenewable | undefined> {
    const marked = withMarkers(input, this.secrets);
    if (Object.keys(marked.variables).some((name) => !(name in this.secrets))) return 'new-secret';
    if (this.hasEnded || this.busy) return 'ended';
    await addRenewal(this.files.dir, marked.input);
    this.deadline.allow(IDLE_SECONDS);
    let outcome;
    do outcome = await this.nextOutcome();
    while (outcome && outcome.type !== 'renewed');
    if (outcome?.type !== 'renewed') return 'ended';
    if (outcome.holdsFiles) return 'holds-files';
    await this.logBefore(outcome.nextJob);
    this.follower?.forget(outcome.nextJob - 1, tableNamer(input.datasets));
    this.steps = new Array<Step>(this.steps.length);
    this.refusedCells.clear();
    this.opening = opening;
    this.input = input;
    return undefined;
  }

  /** Undefined once it has ended, since its log then has another name. */
  private async logBefore(nextJob: number): Promise<EventLog | undefined> {
    const [name] = await logNames(this.files);
    if (name === undefined || this.hasEnded) return undefined;
    this.follower ??= new LogFollower(join(this.files.eventLogDir, name), tableNamer(this.input.datasets));
    return this.follower.upTo(nextJob - 1);
  }

  async close(): Promise<Evidence> {
    if (this.busy) this.deadline.expire();
    else if (!this.hasEnded) {
      this.deadline.allow(IDLE_SECONDS);
      // On a full disk the worker cannot be told, so it is ended.
      await addClose(this.files.dir).catch(() => this.deadline.expire());
    }
    const { seconds, outcomes } = await this.ended;
    await removeSharedScratch(this.opening.runtime.target, this.input.scratch);
    // One whose samples were inspected as it went, or that was paused after its last, has told all that is wanted of it.
    const wasInspected = this.follower !== undefined && !this.steps.some(({ screens }) => screens);
    const hasTold = this.input.renewable ? this.executions.length === 0 : wasInspected;
    const evidence = hasTold
      ? { seconds, executions: new Map(), droppedEvents: false }
      : evidenceOf(await eventLogOf(this.files, this.input.datasets), this.executions, {
          whole: false,
          seconds,
        });
    await compressLogs(this.files.eventLogDir);
    const changed = outcomes.find((outcome) => outcome.type === 'changed');
    const last = outcomes.findLast((outcome) => 'step' in outcome);
    const after = last && isUnderWay(last) ? this.steps[last.step]?.cell : undefined;
    const complaints = await complaintsIn(this.files.logFile);
    return {
      ...evidence,
      complaints,
      changed: changed && { dataset: changed.dataset, table: changed.table, after },
    };
  }

  private receive(outcome: Outcome): void {
    if (outcome.type === 'launched') this.launchedMs = outcome.atMs;
    else if (isUnderWay(outcome)) this.deadline.allow(this.input.timeoutSeconds + CANCEL_SECONDS);
    else if (outcome.type === 'timeout') this.deadline.allow(CANCEL_SECONDS);
    // It may wait for as long as another application takes.
    else if (outcome.type === 'ready' || outcome.type === 'idle' || outcome.type === 'renewed')
      this.deadline.clear();
    // The fence's notes say nothing of how far the worker is.
    else if (outcome.type !== 'refused' && outcome.type !== 'scratch') this.deadline.allow(IDLE_SECONDS);
    this.unread.push(outcome);
    this.wake();
  }

  /** Undefined once the job has ended. */
  private async nextOutcome(): Promise<Outcome | undefined> {
    while (this.unread.length === 0 && !this.hasEnded) {
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    return this.unread.shift();
  }

  private async *executionsOf(outcomes: Outcome[]): AsyncIterable<Execution> {
    for (const told of outcomes) {
      const outcome = await this.behindFence(told);
      if (!outcome) continue;
      await stopUnlessCellsFault(outcome, this.files.logFile, this.opening.runtime.target);
      const execution = executionOf(outcome, this.steps, this.launchedMs);
      if (!execution) continue;
      this.executions.push(execution);
      yield execution;
    }
  }

  /** The worker does not know of a refusal that a cell swallowed, and goes on with that cell's steps. */
  private async behindFence(outcome: Outcome): Promise<Outcome | undefined> {
    if (outcome.type === 'started') this.refusals = [];
    if (outcome.type === 'refused') this.refusals.push(outcome);
    if (outcome.type !== 'finished' && outcome.type !== 'failed' && outcome.type !== 'timeout')
      return outcome;
    const cell = this.steps[outcome.step]?.cell;
    if (this.refusedCells.has(cell)) return undefined;
    const log = await logOfStep(this.files.logFile, outcome.step);
    const result = judged(outcome, { refusals: this.refusals, log, fence: this.opening.runtime.fence });
    if (result.type !== outcome.type) this.refusedCells.add(cell);
    return result;
  }

  /** What the job could not record itself, because it was ended or died. */
  private async lastOutcomes(ended: Ended): Promise<Outcome[]> {
    const { logFile } = this.files;
    const last = ended.outcomes.findLast((outcome) => 'step' in outcome);
    if (ended.outcomes.some(({ type }) => type === 'changed')) return [];
    if (last && isUnderWay(last)) {
      const { step } = last;
      if (this.deadline.signal.aborted)
        return [{ type: 'timeout', step, answering: last.type === 'answering' }];
      const { message, remedy } = await causeOfDeath(logFile, ended.exit, stepMark(step));
      return [{ type: 'failed', step, problem: { message: `Spark's driver ended: ${message}`, remedy } }];
    }
    if (last) return [];
    const problem = await problemOf(ended, logFile);
    if (!this.opening.ownStartup) throw sparkFailure(problem, logFile);
    const message = `Spark did not start with this cell's settings: ${problem.message}`;
    return this.steps.map((_, step) => ({ type: 'failed', step, problem: { ...problem, message } }));
  }
}
