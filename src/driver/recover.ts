import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { eventLogOf, evidenceOf, executionOf, timedByLog } from './evidence.js';
import type { ApplicationFiles } from './folder.js';
import { isMachinesFault } from './blame.js';
import { readOutcomes, readSteps } from './job/exchange.js';
import type { Outcome, Step, WorkerInput } from './messages.js';
import { removeLocalScratch, removeTemporaryFolders } from './scratch.js';
import type { Evidence, Execution } from './types.js';
import { isWhole } from './workloads.js';

export interface Recovered {
  trial?: number;
  executions: Execution[];
  evidence: Evidence;
}

/** What a refusal means is decided as it happens, so the steps from there on are executed again. */
function beforeRefusal(outcomes: Outcome[]): Outcome[] {
  const first = outcomes.findIndex(({ type }) => type === 'started');
  const refused = outcomes.findIndex(({ type }, at) => type === 'refused' && at > first);
  return refused < 0 ? outcomes : outcomes.slice(0, refused);
}

/** Reads what an application did from its files alone, as after a kill, and removes its scratch space. */
export async function recoverApplication(files: ApplicationFiles): Promise<Recovered> {
  const { input } = JSON.parse(await readFile(join(files.dir, 'job.json'), 'utf8')) as {
    // A job from before steps.jsonl has its steps here.
    input: Partial<WorkerInput> & { steps?: Step[] };
  };
  const steps = input.steps ?? (await readSteps(files.dir));
  const outcomes = await readOutcomes(files.dir);
  await removeLocalScratch(files);
  await removeTemporaryFolders(outcomes);
  const log = await eventLogOf(files, input.datasets);
  const whole = Object.values(input.cells ?? {}).some(isWhole);
  const times = outcomes.flatMap((outcome) => {
    if (outcome.type === 'finished') return outcome.startMs + outcome.seconds * 1000;
    return 'atMs' in outcome ? outcome.atMs : [];
  });
  // A job that was also repeated by hand has gone on in the same file.
  const first = outcomes.findIndex(({ type }) => type === 'ready');
  const again = outcomes.findIndex(({ type }, at) => type === 'ready' && at > first);
  const executions = (whole ? outcomes : beforeRefusal(again < 0 ? outcomes : outcomes.slice(0, again)))
    .flatMap((outcome) => executionOf(outcome, steps, times[0]) ?? [])
    .filter((execution) => execution.status !== 'failed' || !isMachinesFault(execution.problem))
    .map((execution) => (whole ? timedByLog(execution, log) : execution));
  const seconds = ((times.at(-1) ?? 0) - (times[0] ?? 0)) / 1000;
  return { trial: input.trial, executions, evidence: evidenceOf(log, executions, { whole, seconds }) };
}
