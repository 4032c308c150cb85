import { randomBytes } from 'node:crypto';
import { countDifference, rowDifferences, SAME } from '../answer/match.js';
import type { Match } from '../answer/types.js';
import { readOutcomes } from '../job/outcome.js';
import { submitJob } from '../job/submit.js';
import type { Step } from '../job/types.js';
import { filesOf, nextApplicationId, runApplication } from './application.js';
import { byApplication } from './schedule.js';
import type { LiveCell, Measurement } from './types.js';

/** How one cell's answer compares with another's, where the executors could tell. */
export type LargeMatches = (cell: LiveCell, reference: LiveCell) => Match | undefined;

/** Saves each answer from an application with that cell's own settings, and returns the cells that managed to. */
async function spill(
  measurement: Measurement,
  cells: LiveCell[],
  uriOf: (cell: LiveCell) => string,
): Promise<LiveCell[]> {
  const saved = [];
  for (const members of byApplication(cells)) {
    const id = nextApplicationId(measurement, 'answers');
    const steps = members.map((cell): Step => ({
      cell: cell.id,
      phase: 'spill',
      pass: 1,
      spillTo: uriOf(cell),
    }));
    await runApplication(measurement, id, { cells: members, steps });
    measurement.context.signal.throwIfAborted();
    const outcomes = await readOutcomes(filesOf(measurement.dir, id).dir);
    saved.push(
      ...outcomes.flatMap((outcome) => (outcome.type === 'finished' ? (members[outcome.step] ?? []) : [])),
    );
  }
  return saved;
}

/** Compares large answers whose digests differ, row by row and with tolerance, on the executors. */
export async function compareLarge(measurement: Measurement, cells: LiveCell[]): Promise<LargeMatches> {
  const { dir, run, context } = measurement;
  const { launcher, planned } = cells[0] as LiveCell;
  const { storage, shared } = launcher.target;
  if (!shared) return () => undefined;
  context.progress({ message: `Comparing the answers of ${planned.query.id} on the executors` });
  const folder = `answers-${randomBytes(6).toString('hex')}`;
  const uriOf = (cell: LiveCell): string => storage.sparkUri(`${folder}/${cells.indexOf(cell)}`);
  try {
    const saved = await spill(measurement, cells, uriOf);
    const pairs = saved.flatMap((a, at) => saved.slice(at + 1).map((b) => [a, b] as const));
    const id = nextApplicationId(measurement, 'diff');
    const input = { pairs: pairs.map((pair) => pair.map(uriOf)), tolerance: planned.query.tolerance };
    const ended = await submitJob(
      { ...filesOf(dir, id), task: 'diff', input, signal: context.signal },
      launcher,
    );
    run.applications.push({ id, seconds: ended.seconds });
    context.signal.throwIfAborted();
    const found = (ended.outcomes.find((outcome) => outcome.type === 'result')?.value ?? []) as string[][][];
    return (cell, reference) => {
      const at = pairs.findIndex((pair) => pair.includes(cell) && pair.includes(reference));
      const [extra, missing] = pairs[at]?.[0] === cell ? (found[at] ?? []) : (found[at] ?? []).toReversed();
      if (!extra || !missing) return undefined;
      if (extra.length + missing.length === 0) return SAME;
      const counts = countDifference(cell.record.answer?.rows ?? 0, reference.record.answer?.rows ?? 0);
      return { same: false, details: [...counts, ...rowDifferences(extra, missing)] };
    };
  } finally {
    await storage.remove(folder);
  }
}
