import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { stopUnlessCellsFault } from './blame.js';
import { Deadline } from './deadline.js';
import { eventLogOf, evidenceOf, executionOf, timedByLog } from './evidence.js';
import type { ApplicationFiles } from './folder.js';
import { causeOfDeath } from './job/cause.js';
import { addOutcome, addSteps } from './job/journal.js';
import { submitJob, type Ended } from './job/submit.js';
import type { Outcome, Step, WorkerInput } from './messages.js';
import type { Application, Evidence, Execution, Runtime } from './types.js';
import type { SubmitWorkload } from './workloads.js';

interface Setting {
  workload: SubmitWorkload;
  runtime: Runtime;
  input: WorkerInput;
  files: ApplicationFiles;
  signal: AbortSignal;
}

/** The user's own application. It is submitted for its first step, and ends with it. */
export class WholeApplication implements Application {
  alive = true;
  private evidence: Evidence = { seconds: 0, executions: new Map(), droppedEvents: false };

  constructor(private readonly setting: Setting) {}

  async *run([step]: Step[], onStart?: (step: Step) => void): AsyncIterable<Execution> {
    if (!step || !this.alive) return;
    const { files, signal } = this.setting;
    this.alive = false;
    await mkdir(files.dir, { recursive: true });
    await addSteps(files.dir, [step]);
    onStart?.(step);
    const deadline = new Deadline();
    const ended = await this.submit(deadline).finally(() => deadline.clear());
    this.evidence.seconds = ended.seconds;
    if (signal.aborted) return;

    // The application says nothing itself, so its outcome is recorded for it.
    const outcome: Outcome = deadline.signal.aborted
      ? { type: 'timeout', step: 0 }
      : await this.ending(ended);
    await addOutcome(files.dir, outcome);
    const log = await eventLogOf(files);
    const executions = [executionOf(outcome, [step]) ?? []].flat().map((one) => timedByLog(one, log));
    const [execution] = executions;
    const swallowed = outcome.type === 'finished' && execution?.status === 'failed';
    const ending: Outcome = swallowed ? { type: 'failed', step: 0, problem: execution.problem } : outcome;
    await stopUnlessCellsFault(ending, files.logFile, this.setting.runtime.target);
    this.evidence = evidenceOf(log, executions, { whole: true, seconds: ended.seconds });
    yield* executions;
  }

  close(): Promise<Evidence> {
    this.alive = false;
    return Promise.resolve(this.evidence);
  }

  private submit(deadline: Deadline): Promise<Ended> {
    const { workload, runtime, input, files, signal } = this.setting;
    const { file, args, mainClass } = workload;
    const words = [...(mainClass ? ['--class', mainClass] : []), file, ...args];
    return submitJob(
      {
        ...files,
        task: 'submit',
        input,
        application: { words, cwd: dirname(file) },
        signal: AbortSignal.any([signal, deadline.signal]),
        onOutcome: () => deadline.allow(input.timeoutSeconds),
      },
      runtime,
    );
  }

  private async ending({ exit, seconds }: Ended): Promise<Outcome> {
    if (exit.code === 0) return { type: 'finished', step: 0, startMs: Date.now() - seconds * 1000, seconds };
    return { type: 'failed', step: 0, problem: await causeOfDeath(this.setting.files.logFile, exit) };
  }
}
