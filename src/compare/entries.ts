import type { Context } from '../base/context.js';
import { InputError } from '../base/errors.js';
import { displayPath } from '../base/paths.js';
import { suggest } from '../base/nearest.js';
import { plural } from '../base/units.js';
import { listRuns, readRun } from '../results/store.js';
import { entryOf, type Entry } from './history.js';

/** The runs under `root`, oldest first. A damaged one is skipped with a warning. */
export async function readEntries(
  root: string,
  suite: string | undefined,
  context: Context,
): Promise<Entry[]> {
  const entries: Entry[] = [];
  const suites = new Set<string>();
  let smoke = 0;
  let partial = 0;
  for (const dir of await listRuns(root)) {
    context.signal.throwIfAborted();
    const run = await readRun(dir).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      context.warn(`skipped a run: ${error.message}`);
    });
    if (!run) continue;
    suites.add(run.suite);
    if (suite !== undefined && run.suite !== suite) continue;
    if (run.method.mode !== 'smoke' && run.status === 'partial') partial++;
    if (run.method.mode === 'smoke') smoke++;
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
      : 'Make one with `bench run`, or name the folder of runs with --dir.',
  );
}
