import { givenSettings } from '../../api/options/flags.js';
import { TUNE_GROUPS, type TuneSettings } from '../../api/options/schema.js';
import { EXIT } from '../../base/errors.js';
import { displayPath } from '../../base/paths.js';
import { withContext } from '../console.js';
import { outputWidth, print, printJson, useColour } from '../output.js';
import type { Program } from '../program.js';

async function tuneCommand(args: string[], settings: TuneSettings): Promise<void> {
  const { tuneAndAdvise } = await import('../../api/tune.js');
  const { renderTuning } = await import('../../report/terminal/table.js');
  const { dir, run, failed } = await withContext((context) =>
    tuneAndAdvise(args, settings, process.argv.slice(2), context),
  );
  if (settings.json) printJson(run);
  else print(renderTuning(run, { colour: useColour(), width: outputWidth(), dir: displayPath(dir) }));
  if (failed) process.exitCode = EXIT.failed;
}

export function addTuneCommand(program: Program): void {
  const command: Program = program
    .command('tune')
    .summary('search for faster settings with the same answer, and prove them')
    .description(
      'Search for Spark settings that give the same answers sooner, and prove the winner in fresh applications.',
    )
    .argument('[suite...]', 'a built-in suite, a suite.yaml, a folder of SQL, or a .sql or .py file')
    .takesGroups(TUNE_GROUPS)
    .examples(
      'bench tune report.sql --table orders=orders.parquet',
      'bench tune tpch --scale 1 --max-time 30m',
      'bench tune suite.yaml --cluster --goal cost --knob executors=1,2,4',
    )
    .action((args: string[]) => tuneCommand(args, givenSettings(command)));
}
