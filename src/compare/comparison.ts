import { displayPath } from '../base/paths.js';
import { plural } from '../base/units.js';
import { cellKey, isSmoke, olderSide } from '../results/cells.js';
import type { Cell, Run } from '../results/types.js';
import { verdictOf } from '../stats/verdict.js';
import { sidesOf, sharedChangesOf, type Sides } from './against.js';
import { storedMatch, renamedPairs } from './answers.js';
import {
  changedFacts,
  executionChanges,
  masterKind,
  runFacts,
  sameMachine,
  suiteChanges,
  wasCutShort,
} from './changes.js';
import { causesOf } from './differences.js';
import { counterChanges } from './gate/counters.js';
import { totalOf } from './gate/total.js';
import { disturbanceOf } from './drift.js';
import { independentSides } from './independent.js';
import { checkComparable, readsOtherFiles, isSynthetic, matchCells, tablesOfOtherWriter } from './runs.js';
import { summaryIfOk } from './summary.js';
import type { CellComparison, Comparison, StoredRun } from './types.js';
import { shortCommit } from './wording.js';

type Kind = Comparison['kind'];

/** Blocks give a ratio more exactly than either time, so there the base's time follows from the ratio. */
function timesOf({ base, next, ratio }: Sides, inBlocks: boolean): CellComparison['times'] {
  const [before, after] = [base, next].map(summaryIfOk);
  if (!inBlocks || !ratio || !before || !after) return { base: before, next: after };
  const scaled = (seconds: number): number => (seconds * after.seconds) / ratio.value / before.seconds;
  const { seconds, low, high } = before;
  return {
    base: { ...before, seconds: scaled(seconds), low: low && scaled(low), high: high && scaled(high) },
    next: after,
  };
}

async function compareCell(
  kind: Kind,
  base: StoredRun,
  next: StoredRun,
  sides: Sides,
): Promise<CellComparison> {
  const { base: before, next: after, ratio } = sides;
  const pair: [Cell, Cell] = [before, after];
  const sharedChanges = kind === 'against' ? sharedChangesOf(next.run, sides) : [];
  const declared = [...suiteChanges(base.run, next.run, after), ...sharedChanges];
  const times = timesOf(sides, kind === 'against' && next.run.method.adaptive === true);
  const answer = (kind === 'against' ? after.sinceOlder : undefined) ?? (await storedMatch(base, next, pair));
  if (sides.identical) return { ...sides, times, answer, verdict: 'equivalent', changes: [] };
  const measuredBecause = kind === 'against' ? after.measuredBecause : undefined;
  if (before.status !== 'ok' || after.status !== 'ok' || cellKey(before) !== cellKey(after)) {
    return { ...sides, times, answer, measuredBecause, verdict: 'inconclusive', changes: declared };
  }
  return {
    ...sides,
    times,
    verdict: ratio ? verdictOf(ratio) : 'inconclusive',
    answer,
    measuredBecause,
    sharedChanges,
    counters: readsOtherFiles(base.run, next.run)
      ? undefined
      : counterChanges(before, after, tablesOfOtherWriter(base.run, next.run).length === 0),
    changes: [...declared, ...(await executionChanges(base, next, pair))],
    causes: causesOf(after, before, times.base && times.next && times.next.seconds - times.base.seconds),
  };
}

function warmupOf(run: Run): string {
  if (!run.method.adaptive) return plural(run.method.warmups, 'warm-up pass', 'warm-up passes');
  return wasCutShort(run) ? 'an adaptive warm-up that was cut short' : 'an adaptive warm-up';
}

function whyTimingsDiffer(base: Run, next: Run): string | undefined {
  if (!sameMachine(base.environment, next.environment)) return 'the baseline is from another machine';
  const [oldMaster, master] = [base, next].map(({ environment }) => masterKind(environment.master));
  if (oldMaster !== master) return `the baseline ran on ${oldMaster} and the new run on ${master}`;
  if (readsOtherFiles(base, next))
    return "one run read bench's copy of a table, and the other the table's own files";
  const [before, after] = [base.method, next.method];
  if (before.mode !== after.mode)
    return `the baseline is a ${before.mode} run and the new one is a ${after.mode} run`;
  const [oldWarmup, warmup] = [base, next].map(warmupOf);
  return oldWarmup === warmup ? undefined : `the baseline had ${oldWarmup} and the new run ${warmup}`;
}

async function compareSides(
  kind: Kind,
  base: StoredRun,
  next: StoredRun,
): Promise<Omit<Comparison, 'baseName' | 'nextName'>> {
  const { added, removed } = matchCells(base.run.cells, next.run.cells);
  const all = kind === 'against' ? sidesOf(next.run) : independentSides(base.run, next.run);
  const renamed = renamedPairs(base.run.cells, next.run.cells).map(([base, next]) => ({ base, next }));
  const cells: CellComparison[] = [];
  // One at a time, since each may hold two answers in memory.
  for (const sides of [...all, ...renamed]) cells.push(await compareCell(kind, base, next, sides));
  return {
    kind,
    suite: next.run.suite,
    partial: [base, next].some(({ run }) => run.status === 'partial'),
    smoke: [base, next].some(({ run }) => isSmoke(run)),
    adaptive: next.run.method.adaptive === true,
    synthetic: Object.values(next.run.datasets).some(isSynthetic),
    timingsDiffer: kind === 'baseline' ? whyTimingsDiffer(base.run, next.run) : undefined,
    sameCores: base.run.environment.cores === next.run.environment.cores,
    ofOtherWriter: tablesOfOtherWriter(base.run, next.run),
    changes: changedFacts(runFacts(base.run), runFacts(next.run)),
    disturbed: [
      ...(kind === 'baseline' && disturbanceOf(base.run) ? ['the baseline'] : []),
      ...(disturbanceOf(next.run) ? ['the new run'] : []),
    ],
    note: next.run.note,
    cells,
    total: totalOf(all, kind),
    added: added.filter((cell) => !renamed.some((sides) => sides.next === cell)),
    removed,
  };
}

function nameOf({ dir, run }: StoredRun): string {
  const { git } = run.environment;
  const notes = [git && shortCommit(git), run.status === 'partial' && 'partial'].filter(Boolean);
  return `${displayPath(dir)}${notes.length > 0 ? ` (${notes.join(', ')})` : ''}`;
}

/** Two runs, whose trials are independent. */
export async function compareStored(base: StoredRun, next: StoredRun): Promise<Comparison> {
  checkComparable(base.run, next.run);
  return { ...(await compareSides('baseline', base, next)), baseName: nameOf(base), nextName: nameOf(next) };
}

/** The two sides of a run made with --against, paired. Undefined for any other run. */
export async function compareAgainst(next: StoredRun): Promise<Comparison | undefined> {
  const older = olderSide(next.run);
  if (!next.run.against || !older) return undefined;
  const { ref, commit } = next.run.against;
  const short = shortCommit({ commit, dirty: false });
  return {
    ...(await compareSides('against', { dir: next.dir, run: older }, next)),
    baseName: commit.startsWith(ref) ? short : `${ref} (${short})`,
    nextName: next.run.status === 'partial' ? 'the working tree (partial run)' : 'the working tree',
  };
}
