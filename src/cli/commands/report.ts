import type { Command } from 'commander';
import { addOptions, type Settings } from '../../api/options/flags.js';
import { priceOf, PRICES } from '../../api/options/schema.js';
import { assignment } from '../../api/options/values.js';
import { displayPath } from '../../base/paths.js';
import { formatList } from '../format-list.js';
import { examples, print, warn } from '../output.js';

const FORMATS = ['html', 'md', 'csv', 'tex'] as const;

interface Flags extends Settings<typeof PRICES> {
  format?: (typeof FORMATS)[number][];
  out?: string;
  rename?: Record<string, string>;
}

async function report(folder: string | undefined, flags: Flags): Promise<void> {
  const { findRun, readRun } = await import('../../results/store.js');
  const dir = await findRun(folder);
  const { withPrices, withVariantNames } = await import('../../report/selection.js');
  const run = withPrices(withVariantNames(await readRun(dir), flags.rename ?? {}), priceOf(flags));
  const { isSmoke } = await import('../../results/cells.js');
  if (isSmoke(run))
    warn(
      `${displayPath(dir)} is a smoke run, so its report has no ratios or charts. For those, run the suite without --smoke.`,
    );
  const { writeReport } = await import('../../report/write.js');
  for (const format of flags.format ?? ['html']) {
    for (const file of await writeReport(dir, run, format, flags.out ?? dir, warn)) print(displayPath(file));
  }
}

export function register(program: Command): void {
  const command = program
    .command('report')
    .description("write a run's report as HTML, Markdown, CSV or LaTeX")
    .argument('[run]', 'a run folder (default: the newest under ./output)')
    .option('--format <list>', 'html, md, csv or tex (default: html)', formatList(FORMATS))
    .option('--out <dir>', 'where to write (default: the run folder)')
    .option('--rename <variant=text>', 'show a variant as this (repeatable)', assignment);
  addOptions(command, PRICES)
    .addHelpText('after', examples('bench report', 'bench report runs/new --format md,tex --out paper'))
    .action(report);
}
