import { join } from 'node:path';
import type { Context } from '../base/context.js';
import { InputError } from '../base/errors.js';
import { exists } from '../base/files.js';
import { writeOutput } from '../base/outputs.js';
import { absolute, inFolder } from '../base/paths.js';
import type { StoredRun } from '../compare/types.js';
import { isSound } from '../measure/policy/adaptive/sessions.js';
import { ADVICE_FILE, adviceFile, lacksTrials } from '../report/content/tuning.js';
import { SETTINGS_AXIS } from '../results/cells.js';
import { searchAndProve } from '../tune/tune.js';
import { measureAndDraw } from './measuring.js';
import type { TuneSettings } from './options/schema.js';
import { openPartial, orderFor } from './resume.js';

/** All of `bench tune`. `words` are those of the command, which the run records. */
export async function tuneAndAdvise(
  givenArgs: string[],
  given: TuneSettings,
  words: string[],
  context: Context,
): Promise<StoredRun & { failed: boolean }> {
  const partial = await openPartial(given, 'tune');
  const { cwd, order } = await orderFor(partial, givenArgs, given, words, ['maxTime']);
  if (given.out !== undefined && (await exists(join(absolute(given.out), ADVICE_FILE))))
    throw new InputError(`${given.out} already holds ${ADVICE_FILE}`, 'Give --out a new folder.');

  const isFinished =
    partial?.run.status === 'complete' && !(lacksTrials(partial.run) && given.maxTime !== undefined);
  if (isFinished && given.maxTime !== undefined)
    context.warn('this run is finished, so --max-time changes nothing. Start a new run to search further.');
  const { dir, run } = await measureAndDraw('tune', context, async (onStart) =>
    isFinished ? partial : inFolder(cwd, () => searchAndProve({ ...order, onStart }, context)),
  );
  await writeOutput(join(dir, ADVICE_FILE), adviceFile(run), context.warn);
  // A candidate that fails is a result. The present settings failing is not.
  const failed = run.cells.some((cell) => cell.config[SETTINGS_AXIS] === 'present' && !isSound(cell));
  return { dir, run, failed };
}
