import { join, resolve } from 'node:path';
import type { Settings } from '../../api/options/flags.js';
import { text, toggle, whole } from '../../api/options/kinds.js';
import { checkOutputs } from '../../api/outputs.js';
import type { Context } from '../../base/context.js';
import { fitName, safeName } from '../../base/files.js';
import { writeOutput } from '../../base/outputs.js';
import { displayPath } from '../../base/paths.js';
import type { Series } from '../../compare/history/series.js';
import { withContext } from '../console.js';
import { print, printJson } from '../output.js';
import type { Program } from '../program.js';

/** Each branch, scale and kind of machine is a series. */
const MOST_CHARTS = 12;

const OPTIONS = {
  dir: text('<dir>', 'the folder that holds the runs (default: "output")'),
  last: whole(1)('<n>', 'only the newest runs'),
  branch: text('<name>', 'only the runs of this branch, and of its merge requests'),
  html: text('<file>', 'write the history as one offline page; charts are then drawn only with --out'),
  out: text('<dir>', 'where the charts go (default: history, beside the runs)'),
  chart: { ...toggle('draw no charts'), negated: true as const },
  json: toggle('print the history as JSON; charts are drawn only with --out'),
};

type Flags = Settings<typeof OPTIONS>;

/** Runs record a suite by its name, which a path to it does not show. */
async function suiteName(argument: string | undefined): Promise<string | undefined> {
  if (argument === undefined || !/\/|\.ya?ml$|^\.$/.test(argument)) return argument;
  const { nameOfSuite } = await import('../../suite/load/load.js');
  return nameOfSuite(argument);
}

async function drawCharts(history: Series[], out: string, context: Context): Promise<void> {
  const { historySpec } = await import('../../report/figures/history.js');
  const { writeFigure } = await import('../../report/render.js');
  for (const series of history.slice(-MOST_CHARTS)) {
    context.signal.throwIfAborted();
    const stem = join(out, `${fitName(safeName(series.suite), 220)}-${series.id}`);
    await writeFigure(stem, historySpec(series), ['svg', 'png'], context.warn);
    context.note(`Chart: ${displayPath(resolve(stem))}.svg and .png`);
  }
  if (history.length > MOST_CHARTS) context.note(`Only the latest ${MOST_CHARTS} series have a chart.`);
}

async function showHistory(argument: string | undefined, flags: Flags, context: Context): Promise<void> {
  const { onBranch, readEntries } = await import('../../compare/history/entries.js');
  const { buildHistory } = await import('../../compare/history/series.js');
  const { historyView } = await import('../../report/views/history.js');
  const { toTerminal } = await import('../../report/writers/terminal.js');
  await checkOutputs({ html: flags.html });
  const { dir = 'output' } = flags;
  const all = await readEntries(resolve(dir), await suiteName(argument), context);
  const entries = onBranch(all, flags.branch, context);
  const history = buildHistory(entries.slice(-(flags.last ?? entries.length)));
  if (flags.json) printJson({ series: history });
  else print(toTerminal(historyView(history)));
  if (flags.html !== undefined) {
    const { historyPage } = await import('../../report/write.js');
    await writeOutput(flags.html, await historyPage(history), context.warn);
    context.note(`Page: ${displayPath(resolve(flags.html))}`);
  }
  // A script that asks for JSON or a page expects no files that it did not ask for.
  if (flags.chart && (flags.out !== undefined || (!flags.json && flags.html === undefined))) {
    await drawCharts(history, flags.out ?? join(dir, 'history'), context);
  }
}

export function addHistoryCommand(program: Program): void {
  program
    .command('history')
    .description("show each cell's trend over the stored runs, and where it stepped")
    .argument('[suite]', "a suite's name, or its suite.yaml or folder (default: every suite)")
    .takes(OPTIONS)
    .examples('bench history part1', 'bench history --dir output/nightly --last 30 --json')
    .action((suite: string | undefined, flags: Flags) =>
      withContext((context) => showHistory(suite, flags, context)),
    );
}
