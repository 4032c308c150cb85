import { resolve } from 'node:path';
import type { Command } from 'commander';
import { addOptions } from '../../api/options/flags.js';
import { EVENT_LOG, type EventLogSettings } from '../../api/options/schema.js';
import { commaList, wholeNumber } from '../../api/options/values.js';
import { checkOutputs } from '../../api/outputs.js';
import type { Context } from '../../base/context.js';
import { InputError } from '../../base/errors.js';
import { listSome } from '../../base/lists.js';
import { writeOutput } from '../../base/outputs.js';
import { displayPath } from '../../base/paths.js';
import type { Analysis } from '../../eventlog/analysis.js';
import { withContext } from '../console.js';
import { examples, outputWidth, print, printJson } from '../output.js';

interface Flags extends EventLogSettings {
  json?: boolean;
  html?: string;
  stages: number;
  query?: number[];
}

/** A result in each of its forms, which are made only if they are wanted. */
interface Result {
  json: unknown;
  text: () => string;
  page?: () => Promise<string>;
}

function checkQueries(ids: number[] = [], { queries }: Analysis, where: string): void {
  const known = queries.filter(({ kind }) => kind === 'sql').map(({ id }) => id);
  const missing = ids.find((id) => !known.includes(id));
  if (missing === undefined) return;
  throw new InputError(
    `--query ${missing}: ${where} has no such query`,
    known.length > 0
      ? `Its queries are ${listSome(known.map(String), 20)}.`
      : 'It ran no SQL or DataFrame query, so it has no plans.',
  );
}

async function resultOf(
  first: string,
  second: string | undefined,
  flags: Flags,
  context: Context,
): Promise<Result> {
  const terminal = await import('../../report/eventlog/terminal.js');
  const pages = () => import('../../report/eventlog/page.js');
  const shown = { stages: flags.stages, queries: flags.query, width: outputWidth() };
  const { analyseChange, analyseLog } = await import('../../api/eventlog.js');
  if (second === undefined) {
    const wantsOne = flags.html !== undefined || flags.query !== undefined;
    const analysis = await analyseLog(first, { ...flags, wantsOne }, context);
    if ('applications' in analysis)
      return { json: analysis, text: () => terminal.renderListing(analysis, first) };
    checkQueries(flags.query, analysis, first);
    return {
      json: analysis,
      text: () => terminal.renderAnalysis(analysis, shown),
      page: async () => (await pages()).analysisPage(analysis),
    };
  }
  const comparison = await analyseChange(first, second, flags, context);
  checkQueries(flags.query, comparison.new, second);
  return {
    json: comparison,
    text: () => terminal.renderComparison(comparison, shown),
    page: async () => (await pages()).comparisonPage(comparison),
  };
}

async function explainLogs(
  first: string,
  second: string | undefined,
  flags: Flags,
  context: Context,
): Promise<void> {
  const { localPathOf } = await import('../../api/eventlog.js');
  await checkOutputs(
    { html: flags.html },
    [first, second ?? []].flat().flatMap((where) => localPathOf(where) ?? []),
  );
  const result = await resultOf(first, second, flags, context);
  if (flags.html !== undefined && result.page) {
    await writeOutput(flags.html, await result.page(), context.warn);
    context.note(`Page: ${displayPath(resolve(flags.html))}`);
  }
  if (flags.json) printJson(result.json);
  else print(result.text());
}

export function register(program: Command): void {
  const command = program
    .command('eventlog')
    .description("show where a Spark application's time went, or what changed between two, from event logs")
    .argument('<path>', 'a log file, a rolling folder or a folder of logs to list, local or as a WebHDFS URL')
    .argument('[new]', 'a second log, to compare with the first')
    .option('--stages <n>', 'how many of the costliest stages to list', wholeNumber(1), 10)
    .option(
      '--query <ids>',
      'show the plans of these queries (default: the longest of one log)',
      (text, earlier: number[] = []) => [...earlier, ...commaList(text).map(wholeNumber(0))],
    )
    .option('--html <file>', 'also write one offline page')
    .option('--json', 'print everything as JSON');
  addOptions(command, EVENT_LOG)
    .addHelpText(
      'after',
      examples(
        'bench eventlog /tmp/spark-events',
        'bench eventlog logs/yesterday logs/today --html changes.html',
        'bench eventlog http://namenode:9870/spark-logs/application_1_0001 --json',
      ),
    )
    .action((first: string, second: string | undefined, flags: Flags) =>
      withContext((context) => explainLogs(first, second, flags, context)),
    );
}
