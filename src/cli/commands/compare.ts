import { GATE, type GateSettings } from '../../api/options/schema.js';
import { EXIT } from '../../base/errors.js';
import { withContext } from '../console.js';
import { print, printJson } from '../output.js';
import type { Program } from '../program.js';

async function compareCommand(
  first: string,
  second: string | undefined,
  settings: GateSettings & { json?: boolean },
): Promise<void> {
  const { compareAndJudge } = await import('../../api/compare.js');
  const { gateText } = await import('../gate.js');
  const judged = await withContext((context) => compareAndJudge(first, second, settings, context));
  if (settings.json) printJson(judged.json);
  else print(gateText(judged));
  if (judged.failed) process.exitCode = EXIT.failed;
}

export function addCompareCommand(program: Program): void {
  program
    .command('compare')
    .description('compare two runs, cell by cell, and gate on the result')
    .argument('<base>', 'the older run folder; alone, a run that was measured with --against')
    .argument('[new]', 'the newer run folder')
    .takes(GATE)
    .option('--json', 'print the comparison as JSON')
    .examples(
      'bench compare output/before output/after',
      'bench compare output/before output/after --gate --junit gate.xml',
    )
    .action(compareCommand);
}
