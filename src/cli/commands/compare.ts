import type { Command } from 'commander';
import { addOptions } from '../../api/options/flags.js';
import { GATE, type GateSettings } from '../../api/options/schema.js';
import { EXIT } from '../../base/errors.js';
import { withContext } from '../console.js';
import { examples, print, printJson } from '../output.js';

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

export function register(program: Command): void {
  const command = program
    .command('compare')
    .description('compare two runs, cell by cell, and gate on the result')
    .argument('<base>', 'the older run folder; alone, a run that was measured with --against')
    .argument('[new]', 'the newer run folder');
  addOptions(command, GATE)
    .option('--json', 'print the comparison as JSON')
    .addHelpText(
      'after',
      examples(
        'bench compare output/before output/after',
        'bench compare output/before output/after --gate --junit gate.xml',
      ),
    )
    .action(compareCommand);
}
