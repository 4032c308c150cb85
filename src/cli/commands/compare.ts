import type { Command } from 'commander';
import { EXIT, InputError } from '../../base/errors.js';
import { displayPath } from '../../base/paths.js';
import type { Comparison, StoredRun } from '../../compare/types.js';
import { withContext } from '../console.js';
import { addGateOptions, gateComparisons, type GateFlags } from '../gate.js';
import { examples, print, printJson } from '../output.js';

async function load(name: string): Promise<StoredRun> {
  const { findRun, readRun } = await import('../../results/store.js');
  const dir = await findRun(name);
  return { dir, run: await readRun(dir) };
}

async function comparisonOf(first: string, second: string | undefined): Promise<Comparison> {
  const { compareAgainst, compareRuns } = await import('../../compare/comparison.js');
  const stored = await load(first);
  if (second !== undefined) {
    const { addFormerDigests } = await import('../../dataset/typed/former.js');
    const next = await load(second);
    await withContext((context) => addFormerDigests(stored.run.datasets, next.run.datasets, context));
    return compareRuns(stored, next);
  }
  const comparison = await compareAgainst(stored);
  if (comparison) return comparison;
  throw new InputError(
    `${displayPath(stored.dir)} has nothing to be compared with`,
    'Name two runs, as in `bench compare BASE NEW`, or one that was measured with --against.',
  );
}

export function register(program: Command): void {
  const command = program
    .command('compare')
    .description('compare two runs, cell by cell, and gate on the result')
    .argument('<base>', 'the older run folder; alone, a run that was measured with --against')
    .argument('[new]', 'the newer run folder');
  addGateOptions(command)
    .option('--json', 'print the comparison as JSON')
    .addHelpText(
      'after',
      examples(
        'bench compare output/before output/after',
        'bench compare output/before output/after --gate --junit gate.xml',
      ),
    )
    .action(async (first: string, second: string | undefined, flags: GateFlags & { json?: boolean }) => {
      const { checkOutputs } = await import('../output-paths.js');
      await checkOutputs(flags);
      const { text, json, failed } = await gateComparisons([await comparisonOf(first, second)], flags);
      if (flags.json) printJson(json);
      else print(text);
      if (failed) process.exitCode = EXIT.failed;
    });
}
