import type { Context } from '../base/context.js';
import { InputError } from '../base/errors.js';
import { absolute, inFolder } from '../base/paths.js';
import type { StoredRun } from '../compare/types.js';
import { inputsOf } from '../measure/prepare/suites.js';
import { measureSuite } from '../measure/run.js';
import { beginRun } from '../measure/start.js';
import type { ComparisonJson } from '../report/comparison/json.js';
import { hasFailures } from '../results/cells.js';
import { judgeRun, openRun, type Judged } from './compare.js';
import { measureAndDraw } from './measuring.js';
import type { RunSettings } from './options/schema.js';
import { checkOutputs } from './outputs.js';
import { openPartial, orderFor } from './resume.js';

export interface Ran extends StoredRun {
  judged: Judged;
  /** With a baseline or --against. */
  comparison?: ComparisonJson;
  /** A cell or the gate. */
  failed: boolean;
}

const IDLE_GATE = '--gate has nothing to compare with, so it will pass. Add --against or --baseline.';

/** All of `bench run`. `words` are those of the command, which the run records. */
export async function runAndJudge(
  givenArgs: string[],
  given: RunSettings,
  words: string[],
  context: Context,
): Promise<Ran> {
  // First, since a slip such as `--markdown a.sql b.sql` also leaves the wrong arguments.
  await checkOutputs(given, { files: givenArgs });
  const outputs = {
    markdown: given.markdown && absolute(given.markdown),
    junit: given.junit && absolute(given.junit),
  };
  const partial = await openPartial(given, 'run');
  const { cwd, order } = await orderFor(partial, givenArgs, given, words);
  const settings = order.request;
  const { baseline: baselinePath, gate, against } = settings;
  if (settings.changed && against === undefined) {
    throw new InputError(
      '--changed needs --against, which names the commit that cells may have changed since',
      'Add it, as in --against main --changed.',
    );
  }
  const baseline = baselinePath === undefined ? undefined : await inFolder(cwd, () => openRun(baselinePath));

  const warnings = gate && !baseline && against === undefined ? [IDLE_GATE] : [];
  const measured = await measureAndDraw('run', context, async (onStart) => {
    if (partial?.run.status === 'complete') return partial;
    return inFolder(cwd, async () => {
      const begun = await beginRun({ ...order, baseline: baseline?.run, warnings, onStart }, context);
      if (outputs.markdown ?? outputs.junit)
        await checkOutputs(outputs, await inputsOf(begun.suite, order.request));
      return measureSuite(begun);
    });
  });
  const judged = await judgeRun(measured, baseline, settings, context.warn);
  const comparison = baseline || measured.run.against ? judged.json : undefined;
  return { ...measured, judged, comparison, failed: judged.failed || hasFailures(measured.run) };
}
