import type { Settings } from '../../api/options/flags.js';
import { kind, pairs, text } from '../../api/options/kinds.js';
import { priceOf, PRICES } from '../../api/options/schema.js';
import { formatList } from '../../api/options/values.js';
import { displayPath } from '../../base/paths.js';
import { print, warn } from '../output.js';
import type { Program } from '../program.js';

const FORMATS = ['html', 'md', 'csv', 'tex'] as const;

const OPTIONS = {
  format: kind(formatList(FORMATS))('<list>', 'html, md, csv or tex (default: html)'),
  out: text('<dir>', 'where to write (default: the run folder)'),
  rename: pairs('<variant=text>', 'show a variant as this (repeatable)'),
  ...PRICES,
};

async function report(folder: string | undefined, flags: Settings<typeof OPTIONS>): Promise<void> {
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

export function addReportCommand(program: Program): void {
  program
    .command('report')
    .description("write a run's report as HTML, Markdown, CSV or LaTeX")
    .argument('[run]', 'a run folder (default: the newest under ./output)')
    .takes(OPTIONS)
    .examples('bench report', 'bench report runs/new --format md,tex --out paper')
    .action(report);
}
