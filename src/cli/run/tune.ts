import { join } from 'node:path';
import { EXIT, InputError } from '../../base/errors.js';
import { exists } from '../../base/files.js';
import { writeOutput } from '../../base/outputs.js';
import { displayPath } from '../../base/paths.js';
import { ADVICE_FILE, adviceFile, lacksTrials } from '../../report/content/tuning.js';
import { renderTuning } from '../../report/terminal/table.js';
import { isTuning, SETTINGS_AXIS } from '../../results/cells.js';
import { isSound } from '../../tune/proof.js';
import { tuneSuite, type TuneRequest } from '../../tune/tune.js';
import type { RunFlags } from '../commands/run.js';
import { withContext } from '../console.js';
import { outputWidth, print, printJson, useColour } from '../output.js';
import { checkArguments, recordOf, resumeWith } from './flags.js';
import { measureAndDraw, openRun } from './measuring.js';

type TuneFlags = RunFlags & TuneRequest;

export async function tuneCommand(givenArgs: string[], given: TuneFlags): Promise<void> {
  const here = process.cwd();
  const partial = given.resume === undefined ? undefined : await openRun(given.resume);
  if (partial && !isTuning(partial.run))
    throw new InputError(
      `${displayPath(partial.dir)} is not a run of bench tune`,
      'Finish it with bench run --resume.',
    );
  const { args, flags } = partial
    ? resumeWith(partial, givenArgs, given, ['maxTime'])
    : { args: givenArgs, flags: given };
  checkArguments(args, 'tune');
  if (!partial && flags.out !== undefined && (await exists(join(flags.out, ADVICE_FILE))))
    throw new InputError(`${flags.out} already holds ${ADVICE_FILE}`, 'Give --out a new folder.');

  const isFinished =
    partial?.run.status === 'complete' && !(lacksTrials(partial.run) && given.maxTime !== undefined);
  const { dir, run } = await withContext(async (context) => {
    if (isFinished && given.maxTime !== undefined)
      context.warn('this run is finished, so --max-time changes nothing. Start a new run to search further.');
    const order = {
      args,
      request: flags,
      recorded: recordOf(flags),
      out: partial?.dir ?? flags.out,
      partial: partial?.run,
    };
    const done = await measureAndDraw({ command: 'tune', here, context }, (onStart) =>
      isFinished ? Promise.resolve(partial) : tuneSuite({ ...order, onStart }, context),
    );
    await writeOutput(join(done.dir, ADVICE_FILE), adviceFile(done.run), context.warn);
    return done;
  });
  if (flags.json) printJson(run);
  else print(renderTuning(run, { colour: useColour(), width: outputWidth(), dir: displayPath(dir) }));
  // A candidate that fails is a result. The present settings failing is not.
  const isBroken = run.cells.some((cell) => cell.config[SETTINGS_AXIS] === 'present' && !isSound(cell));
  if (isBroken) process.exitCode = EXIT.failed;
}
