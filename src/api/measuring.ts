// What `bench run` and `bench tune` do around their measuring.
import type { Context } from '../base/context.js';
import { InputError, InterruptedError } from '../base/errors.js';
import { displayPath } from '../base/paths.js';
import { shellQuote } from '../base/process.js';
import type { StoredRun } from '../compare/types.js';
import { isSmoke } from '../results/cells.js';
import { writeRun } from '../results/store.js';
import type { Run } from '../results/types.js';
import { openRun } from './compare.js';

/** Loads the chart libraries while Spark starts, unless its start is being timed. */
function preloadCharts({ method, queries }: Run): void {
  const submits = queries.some(({ variants }) => variants.some(({ kind }) => kind === 'submit'));
  if (method.mode === 'cold' || submits) return;
  // A fault here shows again when the charts are drawn.
  const load = (): void =>
    void import('../report/write.js').then(({ preload }) => preload()).catch(() => undefined);
  setTimeout(load, 200).unref();
}

async function draw({ dir, run }: StoredRun, context: Context): Promise<void> {
  context.progress({ message: isSmoke(run) ? 'Writing the report' : 'Drawing the charts' });
  const { writeOutputs } = await import('../report/write.js');
  const known = run.warnings.length;
  await writeOutputs(dir, run, (warning) => {
    context.warn(warning);
    if (!run.warnings.includes(warning)) run.warnings.push(warning);
  });
  if (run.warnings.length === known) return;
  // What drawing warns of belongs in results.json and the report too.
  await writeRun(dir, run);
  await writeOutputs(dir, run, () => undefined);
}

/** Whatever the ending, what was measured is drawn. */
export async function measureAndDraw(
  command: 'run' | 'tune',
  context: Context,
  measure: (onStart: (dir: string, run: Run) => void) => Promise<StoredRun>,
): Promise<StoredRun> {
  let started: string | undefined;
  try {
    const done = await measure((dir, run) => {
      started = dir;
      preloadCharts(run);
    });
    await draw(done, context);
    return done;
  } catch (error) {
    const kept = started && (await openRun(started).catch(() => undefined));
    if (!kept || kept.run.status === 'complete') throw error;
    // With nothing measured, resuming would only meet the same bad input.
    if (error instanceof InputError && kept.run.applications.length === 0) throw error;
    // The first error is the one to report.
    await draw(kept, context).catch(() => undefined);
    const advice = `The finished samples are kept. Go on with: bench ${command} --resume ${shellQuote(displayPath(kept.dir))}`;
    if (context.signal.aborted) throw new InterruptedError(advice);
    context.note(advice);
    throw error;
  }
}
