import { appendFile, open } from 'node:fs/promises';
import { join } from 'node:path';
import type { Outcome } from '../types.js';

const OUTCOME_FILE = 'outcome.jsonl';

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
      return whole.toString().split('\n').flatMap(parseLine);
    } finally {
      await file.close();
    }
  };
}

/** A kill or a full disk can leave half a line. */
function parseLine(line: string): Outcome[] {
  try {
    return [JSON.parse(line) as Outcome];
  } catch {
    return [];
  }
}

export function readOutcomes(dir: string): Promise<Outcome[]> {
  return followOutcomes(dir)();
}

/** Records what the job could not say for itself. */
export async function addOutcome(dir: string, outcome: Outcome): Promise<void> {
  await appendFile(join(dir, OUTCOME_FILE), `\n${JSON.stringify(outcome)}\n`);
}
