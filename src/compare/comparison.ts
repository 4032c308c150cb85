import { answersMatch } from '../answer/stored.js';
import { InputError } from '../base/errors.js';
import { displayPath } from '../base/paths.js';
import type { Cell, Run } from '../results/types.js';
import { pairedRatio, welchRatio, type Estimate } from '../stats/estimate.js';
import { verdictOf } from '../stats/verdict.js';
import { changedFacts, executionChanges, runFacts, sameMachine, suiteChanges } from './changes.js';
import { counterChanges } from './counters.js';
import { checkComparable, isSynthetic, matchCells } from './runs.js';
import { trialValues } from './summary.js';
import type { CellComparison, Comparison, StoredRun } from './types.js';
import { shortCommit } from './wording.js';

type Kind = Comparison['kind'];

function ratioOf(kind: Kind, before: Cell, after: Cell): Estimate | undefined {
  const [base, next] = [trialValues(before), trialValues(after)];
  if (base.size === 0 || next.size === 0) return undefined;
  return kind === 'against' ? pairedRatio(next, base) : welchRatio([...next.values()], [...base.values()]);
}

async function compareAnswers(
  base: StoredRun,
  next: StoredRun,
  [before, after]: [Cell, Cell],
): Promise<CellComparison['answer']> {
  if (!before.answer || !after.answer) return undefined;
  // Every cell's query has a record: readRun makes one where the file lacks it.
  const rule = next.run.queries.find(({ id }) => id === after.query)!;
  try {
    return await answersMatch(
      { dir: next.dir, answer: after.answer },
      { dir: base.dir, answer: before.answer },
      rule,
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return {
      same: false,
      details: [`the digests differ, and the rows could not be compared: ${error.message}`],
    };
  }
}

async function compareCell(
  kind: Kind,
  base: StoredRun,
  next: StoredRun,
  pair: [Cell, Cell],
): Promise<CellComparison> {
  const [before, after] = pair;
  const declared = suiteChanges(base.run, next.run, after);
  if (before.status !== 'ok' || after.status !== 'ok') {
    return { base: before, next: after, verdict: 'inconclusive', changes: declared };
  }
  const ratio = ratioOf(kind, before, after);
  return {
    base: before,
    next: after,
    ratio,
    verdict: ratio ? verdictOf(ratio) : 'inconclusive',
    answer: await compareAnswers(base, next, pair),
    counters: counterChanges(before, after),
    changes: [...declared, ...(await executionChanges(base, next, pair))],
  };
}

function whyTimingsDiffer(base: Run, next: Run): string | undefined {
  if (!sameMachine(base.environment, next.environment)) return 'the baseline is from another machine';
  const [before, after] = [base.method.mode, next.method.mode];
  return before === after ? undefined : `the baseline is a ${before} run and the new one is a ${after} run`;
}

async function compareSides(
  kind: Kind,
  base: StoredRun,
  next: StoredRun,
): Promise<Omit<Comparison, 'baseName' | 'nextName'>> {
  const { pairs, added, removed } = matchCells(base.run.cells, next.run.cells);
  const cells: CellComparison[] = [];
  // One at a time, since each may hold two answers in memory.
  for (const pair of pairs) cells.push(await compareCell(kind, base, next, pair));
  return {
    kind,
    suite: next.run.suite,
    synthetic: Object.values(next.run.datasets).some(isSynthetic),
    timingsDiffer: whyTimingsDiffer(base.run, next.run),
    sameCores: base.run.environment.cores === next.run.environment.cores,
    changes: changedFacts(runFacts(base.run), runFacts(next.run)),
    cells,
    added,
    removed,
  };
}

function nameOf({ dir, run }: StoredRun): string {
  const { git } = run.environment;
  const notes = [git && shortCommit(git), run.status === 'partial' && 'partial'].filter(Boolean);
  return `${displayPath(dir)}${notes.length > 0 ? ` (${notes.join(', ')})` : ''}`;
}

/** Two runs, whose trials are independent. */
export async function compareRuns(base: StoredRun, next: StoredRun): Promise<Comparison> {
  checkComparable(base.run, next.run);
  return { ...(await compareSides('baseline', base, next)), baseName: nameOf(base), nextName: nameOf(next) };
}

/** The two sides of a run made with --against, paired by trial. Undefined for any other run. */
export async function compareAgainst(next: StoredRun): Promise<Comparison | undefined> {
  if (!next.run.against) return undefined;
  const { ref, commit, cells } = next.run.against;
  const short = shortCommit({ commit, dirty: false });
  return {
    ...(await compareSides('against', { dir: next.dir, run: { ...next.run, cells } }, next)),
    baseName: commit.startsWith(ref) ? short : `${ref} (${short})`,
    nextName: 'the working tree',
  };
}
