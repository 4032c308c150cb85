import type { Command } from 'commander';
import { displayPath } from '../../base/paths.js';
import { formatList } from '../format-list.js';
import { examples, print, warn } from '../output.js';

const FORMATS = ['html', 'md', 'csv', 'tex'] as const;

interface Flags {
  format?: (typeof FORMATS)[number][];
  out?: string;
}

async function report(folder: string | undefined, flags: Flags): Promise<void> {
  const { findRun, readRun } = await import('../../results/store.js');
  const dir = await findRun(folder);
  const run = await readRun(dir);
  const { writeReport } = await import('../../report/write.js');
  for (const format of flags.format ?? ['html']) {
    for (const file of await writeReport(dir, run, format, flags.out ?? dir, warn)) print(displayPath(file));
  }
}

export function register(program: Command): void {
  program
    .command('report')
    .description("write a run's report as HTML, Markdown, CSV or LaTeX")
    .argument('[run]', 'a run folder (default: the newest under ./output)')
    .option('--format <list>', 'html, md, csv or tex (default: html)', formatList(FORMATS))
    .option('--out <dir>', 'where to write (default: the run folder)')
    .addHelpText('after', examples('bench report', 'bench report runs/new --format md,tex --out paper'))
    .action(report);
}
