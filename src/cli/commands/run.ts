import { join } from 'node:path';
import { givenSettings } from '../../api/options/flags.js';
import { RUN_GROUPS, type RunSettings } from '../../api/options/schema.js';
import type { Ran } from '../../api/run.js';
import type { Context } from '../../base/context.js';
import { EXIT } from '../../base/errors.js';
import { displayPath } from '../../base/paths.js';
import { scrub } from '../../base/scrub.js';
import { withContext } from '../console.js';
import { failureText } from '../failure.js';
import { outputWidth, print, printJson, useColour } from '../output.js';
import type { Program } from '../program.js';

async function textOf({ dir, run, judged }: Ran): Promise<string> {
  const { renderTable } = await import('../../report/terminal/table.js');
  const { lastLine } = await import('../../report/conclusions.js');
  const { gateOutcome, gateText } = await import('../gate.js');
  const table = renderTable(run, { colour: useColour(), width: outputWidth(), dir: displayPath(dir) });
  const where = `Run folder: ${displayPath(dir)}\nReport:     ${displayPath(join(dir, 'report.html'))}`;
  const last = lastLine(run, gateOutcome(judged), outputWidth());
  return [table.trimEnd(), gateText(judged, run).trimEnd(), where, last].filter(Boolean).join('\n\n');
}

async function watching(args: string[], settings: RunSettings, context: Context): Promise<Ran> {
  const { watchAndJudge } = await import('../../api/watch.js');
  const { renderMeasured } = await import('../../report/terminal/moves.js');
  return watchAndJudge(args, settings, process.argv.slice(2), context, {
    onMeasured(measured, dir) {
      // A note takes the progress off the screen.
      context.note('');
      const options = { colour: useColour(), width: outputWidth(), dir: displayPath(dir) };
      print(`${scrub(renderMeasured(measured, options))}\n\n`);
    },
    onError: (error) => context.note(failureText(error)),
  });
}

async function runCommand(args: string[], settings: RunSettings): Promise<void> {
  const { runAndJudge } = await import('../../api/run.js');
  const ran = await withContext((context) =>
    settings.watch
      ? watching(args, settings, context)
      : runAndJudge(args, settings, process.argv.slice(2), context),
  );
  if (settings.json) printJson({ ...ran.run, comparison: ran.comparison });
  else print(await textOf(ran));
  if (ran.failed) process.exitCode = EXIT.failed;
  // Ctrl-C is the usual end of a watch, unless it left a query unmeasured.
  else if (settings.watch && ran.run.status === 'partial') process.exitCode = EXIT.interrupted;
}

export function addRunCommand(program: Program): void {
  const command: Program = program
    .command('run')
    .summary('time the variants of each query, and check that they agree')
    .description('Time the variants of each query, check that they agree, and write a run folder.')
    .argument(
      '[suite...]',
      'a built-in suite, a suite.yaml, a folder of SQL, or the .sql or .py files to compare',
    )
    .takesGroups(RUN_GROUPS)
    .examples(
      'bench run part1',
      'bench run a.sql b.sql --table orders=orders.csv',
      'bench run a.sql b.sql --table orders=orders.csv --watch',
      'bench run a.py b.py',
      'bench run queries/ --var run_date=2024-06-01 --vary spark=3.5,4.1',
      'bench run tpch --scale 1 --vary preset=default,comet',
      'bench run suite.yaml --vary spark.sql.shuffle.partitions=8,200',
      'bench run suite.yaml --against main --gate',
    )
    .action((args: string[]) => runCommand(args, givenSettings(command)));
}
