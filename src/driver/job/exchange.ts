// A job's two append-only files: the steps that bench asked for, and what became of them.
import { appendFile, open, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ZodType } from 'zod';
import { writeFileAtomic } from '../../base/files.js';
import { scrubJson } from '../../base/scrub.js';
import { outcomeSchema, stepSchema, type Outcome, type Step } from '../messages.js';

export const OUTCOME_FILE = 'outcome.jsonl';
export const STEPS_FILE = 'steps.jsonl';

/** A kill or a full disk can leave half a line, which is skipped. */
function parseLines<T>(text: string, schema: ZodType<T>): T[] {
  return text.split('\n').flatMap((line) => {
    try {
      return line === '' ? [] : [schema.parse(JSON.parse(line))];
    } catch {
      return [];
    }
  });
}

/** Returns a function that gives the outcomes written since it was last called. */
export function followOutcomes(dir: string): () => Promise<Outcome[]> {
  let offset = 0;
  return async () => {
    const file = await open(join(dir, OUTCOME_FILE)).catch(() => undefined);
    if (!file) return [];
    try {
      const fresh = Buffer.alloc(Math.max(0, (await file.stat()).size - offset));
      await file.read(fresh, 0, fresh.length, offset);
      const whole = fresh.subarray(0, fresh.lastIndexOf('\n') + 1);
      offset += whole.length;
      return parseLines(whole.toString(), outcomeSchema);
    } finally {
      await file.close();
    }
  };
}

export function readOutcomes(dir: string): Promise<Outcome[]> {
  return followOutcomes(dir)();
}

/** Records what the job could not say for itself. */
export async function addOutcome(dir: string, outcome: Outcome): Promise<void> {
  await appendFile(join(dir, OUTCOME_FILE), `\n${JSON.stringify(scrubJson(outcome))}\n`);
}

export async function addSteps(dir: string, steps: Step[]): Promise<void> {
  const lines = steps.map((step) => `${JSON.stringify({ type: 'step', ...step })}\n`);
  await appendFile(join(dir, STEPS_FILE), lines.join(''));
}

/** Later steps are of the cells in `input`. */
export async function addRenewal(dir: string, input: object): Promise<void> {
  await appendFile(join(dir, STEPS_FILE), `${JSON.stringify({ type: 'renew', input })}\n`);
}

/** The job cancels or skips its first `count` steps. It reads steps in order, so this needs a file of its own. */
export async function markUnwanted(dir: string, count: number): Promise<void> {
  await writeFileAtomic(join(dir, 'unwanted.txt'), String(count));
}

/** Tells the job that no more steps will come. */
export async function addClose(dir: string): Promise<void> {
  await appendFile(join(dir, STEPS_FILE), '{"type":"close"}\n');
}

export async function readSteps(dir: string): Promise<Step[]> {
  return parseLines(await readFile(join(dir, STEPS_FILE), 'utf8').catch(() => ''), stepSchema);
}
