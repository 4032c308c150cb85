import { randomBytes } from 'node:crypto';
import { countDifference, rowDifferences, SAME } from '../../answer/match.js';
import type { Match } from '../../answer/types.js';
import { readOutcomes } from '../../driver/job/outcome.js';
import { submitJob } from '../../driver/job/submit.js';
import type { Step } from '../../driver/types.js';
import { filesOf, nextApplicationId, runApplication } from '../application.js';
import { byApplication } from '../policy/schedule.js';
import type { LiveCell, Measurement } from '../types.js';

/** How one cell's answer compares with another's, where the executors could tell. */
export type LargeMatches = (cell: LiveCell, reference: LiveCell) => Match | undefined;

/** Two saved answers, and the first rows that only each of them has. */
interface Compared {
  pair: number[];
  rows: string[][];
}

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
  const { runtime, planned } = cells[0] as LiveCell;
  const { storage, shared } = runtime.target;
  if (!shared) return () => undefined;
  context.progress({ message: `Comparing the answers of ${planned.query.id} on the executors` });
  const folder = `answers-${randomBytes(6).toString('hex')}`;
  const uriOf = (cell: LiveCell): string => storage.sparkUri(`${folder}/${cells.indexOf(cell)}`);
  try {
    const saved = await spill(measurement, cells, uriOf);
    const id = nextApplicationId(measurement, 'diff');
    const input = { answers: saved.map(uriOf), tolerance: planned.query.tolerance };
    const ended = await submitJob(
      { ...filesOf(dir, id), task: 'diff', input, signal: context.signal },
      runtime,
    );
    run.applications.push({ id, seconds: ended.seconds });
    context.signal.throwIfAborted();
    const compared = (ended.outcomes.find((outcome) => outcome.type === 'result')?.value ?? []) as Compared[];
    if (saved.length < cells.length || compared.length === 0) {
      const warning = `the answers of ${planned.query.id} could not all be compared row by row, so their floats were compared as sums. See logs/${id}.log.`;
      run.warnings.push(warning);
      context.warn(warning);
    }
    return (cell, reference) => {
      const [at, other] = [saved.indexOf(cell), saved.indexOf(reference)];
      const { pair, rows = [] } =
        compared.find((one) => one.pair.includes(at) && one.pair.includes(other)) ?? {};
      const [extra, missing] = pair?.[0] === at ? rows : rows.toReversed();
      if (!extra || !missing) return undefined;
      if (extra.length + missing.length === 0) return SAME;
      const counts = countDifference(cell.record.answer?.rows ?? 0, reference.record.answer?.rows ?? 0);
      return { same: false, details: [...counts, ...rowDifferences(extra, missing)] };
    };
  } finally {
    await storage.remove(folder);
  }
}
