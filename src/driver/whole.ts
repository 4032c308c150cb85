import { mkdir } from 'node:fs/promises';
import { stopUnlessCellsFault } from './blame.js';
import { Deadline } from './deadline.js';
import { eventLogOf, evidenceOf, executionOf, timedByLog } from './evidence.js';
import { judged } from './fence/refusals.js';
import type { ApplicationFiles, Purpose } from './folder.js';
import { listingsOf } from './inputs.js';
import { complaintsIn, logSince } from './job/cause.js';
import { compressLogs } from './job/compress.js';
import { addOutcome, addSteps } from './job/exchange.js';
import { submitJob, type Ended } from './job/submit.js';
import type { Outcome, Step, WorkerInput } from './messages.js';
import { removeLocalScratch, removeSharedScratch, submitFolder } from './scratch.js';
import { scriptProblem, launchOf, printedIn } from './script.js';
import { soleUri, type JobTable } from './tables.js';
import type { Application, Evidence, Execution, Runtime } from './types.js';
import { filledArguments, type SubmitWorkload, type WorkerWorkload } from './workloads.js';

/** Opens a worker, whose files go in a folder named `purpose` among the application's. */
export type OpenBeside = (purpose: Purpose, cell: string, workload: WorkerWorkload) => Promise<Application>;

interface Setting {
  workload: SubmitWorkload;
  runtime: Runtime;
  input: WorkerInput;
  files: ApplicationFiles;
  signal: AbortSignal;
  openBeside: OpenBeside;
}

/** The user's own application. It is submitted for its first step, and ends with it. */
export class WholeApplication implements Application {
  alive = true;
  private evidence: Evidence = { seconds: 0, executions: new Map(), droppedEvents: false };

  constructor(private readonly setting: Setting) {}

  async *run([step]: Step[], onStart?: (step: Step) => void): AsyncIterable<Execution> {
    if (!step || !this.alive) return;
    const { files, runtime, input, workload, signal } = this.setting;
    this.alive = false;
    await mkdir(files.dir, { recursive: true });
    await addSteps(files.dir, [step]);
    onStart?.(step);
    const { dataset } = workload.beside;
    const tables = input.datasets[dataset] ?? {};
    const before = await listingsOf(tables, runtime.target.storage);
    // A killed run may have left some.
    await removeSharedScratch(runtime.target, input.scratch);
    let outcome: Outcome;
    try {
      outcome = await this.execute(step);
    } finally {
      await removeLocalScratch(files);
      await removeSharedScratch(runtime.target, input.scratch);
    }
    const after = await listingsOf(tables, runtime.target.storage);
    const table = [...before].find(([name, digest]) => after.get(name) !== digest)?.[0];
    if (table !== undefined) this.evidence.changed = { dataset, table, after: step.cell };
    if (signal.aborted || table !== undefined) return;

    // The application says nothing itself, so its outcome is recorded for it.
    await addOutcome(files.dir, outcome);
    const log = await eventLogOf(files, input.datasets);
    const execution = timedByLog(executionOf(outcome, [step]) as Execution, log);
    const swallowed = outcome.type === 'finished' && execution.status === 'failed';
    const ending: Outcome = swallowed ? { type: 'failed', step: 0, problem: execution.problem } : outcome;
    await stopUnlessCellsFault(ending, files.logFile, runtime.target);
    this.evidence = evidenceOf(log, [execution], { whole: true, seconds: this.evidence.seconds });
    this.evidence.complaints = await complaintsIn(files.logFile);
    yield execution;
  }

  async close(): Promise<Evidence> {
    this.alive = false;
    await compressLogs(this.setting.files.eventLogDir);
    return this.evidence;
  }

  private get folder(): string {
    return `${submitFolder(this.setting.input.scratch, this.setting.files)}/output`;
  }

  /** Its setup, the application, and the reading of its output, as far as each succeeds. */
  private async execute(step: Step): Promise<Outcome> {
    const { workload, runtime, files, signal } = this.setting;
    const { setup, output } = workload.beside;
    if (setup) {
      const ready = await this.beside('setup', { cell: step.cell, phase: 'answer', pass: 1 });
      if (ready.type !== 'finished') return ready;
    }
    const deadline = new Deadline();
    const { exit, seconds, outcomes } = await this.submit(deadline).finally(() => deadline.clear());
    this.evidence.seconds = seconds;
    if (deadline.signal.aborted || signal.aborted) return { type: 'timeout', step: 0 };
    const startMs = Date.now() - seconds * 1000;
    const ending: Outcome =
      exit.code === 0
        ? { type: 'finished', step: 0, startMs, seconds, printed: await printedIn(files.dir) }
        : { type: 'failed', step: 0, problem: await scriptProblem(files, exit) };
    const finished = judged(ending, {
      refusals: outcomes.filter((outcome) => outcome.type === 'refused'),
      log: await logSince(files.logFile, ''),
      fence: runtime.fence,
      cwd: workload.cwd,
    });
    if (finished.type !== 'finished' || !output || !(step.take ?? step.saveTo)) return finished;
    const read = await this.beside('output', { ...step, phase: step.saveTo ? 'save' : 'answer' });
    if (read.type !== 'finished') return read;
    const { answer } = read;
    // The worker counts all files, and cannot tell which of them a setup wrote.
    const outputFiles = setup ? undefined : read.outputFiles;
    const arrow = answer?.arrow && `output/${answer.arrow}`;
    return { ...finished, outputFiles, answer: answer && { ...answer, arrow } };
  }

  /** One step in a worker, which is never alive while the application is timed. */
  private async beside(purpose: Purpose, step: Step): Promise<Outcome> {
    const { beside } = this.setting.workload;
    const worker = await this.setting.openBeside(purpose, step.cell, {
      ...beside,
      setup: purpose === 'setup' ? beside.setup : undefined,
      output: beside.output && { ...beside.output, folder: this.folder },
    });
    let outcome: Outcome = {
      type: 'failed',
      step: 0,
      problem: { message: `Spark ended before its ${purpose}` },
    };
    try {
      for await (const execution of worker.run([step])) {
        if (execution.status === 'finished') outcome = { ...execution, type: 'finished', step: 0 };
        else if (execution.status === 'failed')
          outcome = { type: 'failed', step: 0, problem: execution.problem };
        else outcome = { type: 'timeout', step: 0, answering: purpose === 'output' };
      }
    } finally {
      await worker.close();
    }
    return outcome;
  }

  private async submit(deadline: Deadline): Promise<Ended> {
    const { workload, runtime, input, files, signal } = this.setting;
    const { file, mainClass } = workload;
    const tables = input.datasets[workload.beside.dataset] ?? {};
    const uriOf = (name: string): string => soleUri(tables[name] as JobTable) ?? '';
    const args = filledArguments(workload, uriOf, this.folder);
    const words = [...(mainClass ? ['--class', mainClass] : []), file, ...args];
    return submitJob(
      {
        ...files,
        task: 'submit',
        input,
        needs: { scratch: input.scratch, folders: [submitFolder(input.scratch, files)] },
        application: { words, ...(await launchOf(workload, runtime, files.dir)) },
        signal: AbortSignal.any([signal, deadline.signal]),
        onOutcome: ({ type }) => type === 'launched' && deadline.allow(input.timeoutSeconds),
      },
      runtime,
    );
  }
}
