import { randomBytes } from 'node:crypto';
import { columnsDiffer, SAME } from '../../answer/match.js';
import { countDifference, sideBySide, type Texts } from '../../answer/side-by-side.js';
import type { Match, Rule } from '../../answer/types.js';
import { claim } from '../../base/claims.js';
import { homePath } from '../../base/paths.js';
import { filesOf } from '../../driver/folder.js';
import { submitJob } from '../../driver/job/submit.js';
import type { Step } from '../../driver/messages.js';
import { byRuntime } from '../policy/steps.js';
import { nextApplicationId, openingOf, recordOf, type ReadyCell } from '../state.js';
import type { Checking } from './types.js';

/** How one cell's answer compares with another's, where the executors could tell. */
export type LargeMatches = (cell: ReadyCell, reference: ReadyCell) => Match | undefined;

/** Two saved answers, and the first rows that only each of them has. */
interface Compared {
  pair: number[];
  rows: Texts[][];
}

/** Where the whole order counts, a saved row starts with its position. */
function namesOf(
  columns: string[] | undefined,
  { ordered, orderedBy }: Rule,
  row: Texts,
): string[] | undefined {
  const names = ordered && !orderedBy ? columns && ['position', ...columns] : columns;
  return names?.length === row.length && row[0] !== "'row'" ? names : undefined;
}

/** The columns that differ between rows that start alike. Only the first differing rows are at hand. */
function differing(extra: Texts[], missing: Texts[], names: string[]): string[] {
  const pairs = extra.flatMap((row) =>
    missing
      .filter((other) => other[0] === row[0])
      .slice(0, 1)
      .map((other) => [row, other]),
  );
  return names.filter((_, at) => pairs.some(([row, other]) => row?.[at] !== other?.[at]));
}

/** Saves each answer from an application with that cell's own settings, and returns the cells that managed to. */
async function saveAnswers(
  { journal, driver, context }: Checking,
  cells: ReadyCell[],
  uriOf: (cell: ReadyCell) => string,
  folder: string,
): Promise<ReadyCell[]> {
  const saved: ReadyCell[] = [];
  for (const members of byRuntime(cells)) {
    const id = nextApplicationId(journal.state, 'answers');
    const steps = members.map((cell): Step => ({
      cell: cell.id,
      phase: 'save',
      pass: 1,
      saveTo: uriOf(cell),
    }));
    const application = await driver.open({ ...openingOf(id, members), writesIn: [folder] }, context.signal);
    try {
      for await (const { status, index } of application.run(steps)) {
        if (status === 'finished') saved.push(members[index] as ReadyCell);
      }
    } finally {
      journal.add({ type: 'closed', application: id, evidence: await application.close() });
    }
    context.signal.throwIfAborted();
  }
  return saved;
}

/** Compares large answers whose digests differ, row by row and with tolerance, on the executors. */
export async function compareLarge(checking: Checking, cells: ReadyCell[]): Promise<LargeMatches> {
  const { dir, journal, context } = checking;
  const { runtime, planned } = cells[0] as ReadyCell;
  const { storage, shared } = runtime.target;
  if (!shared) return () => undefined;
  context.progress({ message: `Comparing the answers of ${planned.query.id} on the executors` });
  const folder = `answers-${randomBytes(6).toString('hex')}`;
  const uriOf = (cell: ReadyCell): string => storage.sparkUri(`${folder}/${cells.indexOf(cell)}`);
  const release = storage.kind === 'file' ? await claim(homePath('data', folder)) : undefined;
  try {
    const saved = await saveAnswers(checking, cells, uriOf, storage.sparkUri(folder));
    const id = nextApplicationId(journal.state, 'diff');
    const { tolerance, toleranceStated: decimals = false } = planned.query;
    const input = { answers: saved.map(uriOf), tolerance: { ...tolerance, decimals } };
    const ended = await submitJob(
      { ...filesOf(dir, id), task: 'answers.diff', input, signal: context.signal },
      runtime,
    );
    const evidence = { seconds: ended.seconds, executions: new Map(), droppedEvents: false };
    journal.add({ type: 'closed', application: id, evidence });
    context.signal.throwIfAborted();
    const compared = (ended.outcomes.find((outcome) => outcome.type === 'result')?.value ?? []) as Compared[];
    if (saved.length < cells.length || compared.length === 0) {
      const warning = `the answers of ${planned.query.id} could not all be compared row by row, so their floats were compared as sums, and they are not said to agree. See logs/${id}.log.`;
      journal.add({ type: 'warned', warning });
    }
    return (cell, reference) => {
      const [at, other] = [saved.indexOf(cell), saved.indexOf(reference)];
      const { pair, rows = [] } =
        compared.find((one) => one.pair.includes(at) && one.pair.includes(other)) ?? {};
      const [extra, missing] = pair?.[0] === at ? rows : rows.toReversed();
      if (!extra || !missing) return undefined;
      if (extra.length + missing.length === 0) return SAME;
      const [found, wanted] = [cell, reference].map((one) => recordOf(journal.state, one).answer);
      const counts = countDifference(found?.rows ?? 0, wanted?.rows ?? 0);
      const names = namesOf(found?.columns ?? wanted?.columns, planned.query, extra[0] ?? missing[0] ?? []);
      const columns = counts.length === 0 && names ? differing(extra, missing, names) : [];
      return {
        same: false,
        details: [...counts, ...columnsDiffer(columns), ...sideBySide(extra, missing, names)],
      };
    };
  } finally {
    await storage.remove(folder);
    await release?.();
  }
}
