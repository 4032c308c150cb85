import type { Context } from '../../base/context.js';
import { InputError } from '../../base/errors.js';
import { distinct } from '../../base/lists.js';
import { displayPath } from '../../base/paths.js';
import { suggest } from '../../base/nearest.js';
import { plural } from '../../base/units.js';
import { isSmoke, isTuning } from '../../results/cells.js';
import { listRuns, readRun } from '../../results/store.js';
import { entryOf, type HistoryEntry } from './series.js';

/** Merge requests are left out, unless `branch` names theirs or there is nothing else. */
export function onBranch(
  entries: HistoryEntry[],
  branch: string | undefined,
  context: Context,
): HistoryEntry[] {
  if (branch !== undefined) {
    const own = entries.filter((entry) => entry.branch === branch);
    if (own.length > 0) return own;
    const known = distinct(entries.flatMap((entry) => entry.branch ?? []));
    throw new InputError(
      `no run is of branch ${branch}`,
      known.length > 0 ? suggest(branch, known) : 'Leave out --branch.',
    );
  }
  const kept = entries.filter(({ mergeRequest }) => mergeRequest === undefined);
  if (kept.length === 0 || kept.length === entries.length) return entries;
  context.note(
    `Left out ${plural(entries.length - kept.length, 'run')} of merge requests. To see one, give its --branch.`,
  );
  return kept;
}

/** The runs under `root`, oldest first. A damaged one is skipped with a warning. */
export async function readEntries(
  root: string,
  suite: string | undefined,
  context: Context,
): Promise<HistoryEntry[]> {
  const entries: HistoryEntry[] = [];
  const suites = new Set<string>();
  let smoke = 0;
  let partial = 0;
  for (const dir of await listRuns(root)) {
    context.signal.throwIfAborted();
    const run = await readRun(dir).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      context.warn(`skipped a run: ${error.message}`);
    });
    // Its cells have whatever settings its search found, which make no series.
    if (!run || isTuning(run)) continue;
    suites.add(run.suite);
    if (suite !== undefined && run.suite !== suite) continue;
    if (!isSmoke(run) && run.status === 'partial' && run.cells.some(({ status }) => status === 'ok'))
      partial++;
    if (isSmoke(run)) smoke++;
    else if (Number.isNaN(Date.parse(run.startedAt)))
      context.warn(`skipped a run: ${displayPath(dir)} has no valid start time`);
    else entries.push(entryOf(displayPath(dir), run));
  }
  if (smoke > 0) context.note(`Left out ${plural(smoke, 'smoke run')}, whose times are not measurements.`);
  if (partial > 0) context.note(`This includes ${plural(partial, 'partial run')}, with fewer samples.`);
  if (entries.some(({ cells }) => cells.length > 0)) {
    return entries.sort((a, b) => Date.parse(a.startedAt) - Date.parse(b.startedAt));
  }
  const unknown = suite !== undefined && suites.size > 0 && !suites.has(suite);
  throw new InputError(
    `there is no measured run${suite === undefined ? '' : ` of ${suite}`} under ${displayPath(root)}`,
    unknown
      ? suggest(suite, [...suites])
      : 'Make one with `bench run`, or name the folder of runs with --dir. Smoke runs and tuning runs do not count, nor do cells that --changed did not time.',
  );
}
