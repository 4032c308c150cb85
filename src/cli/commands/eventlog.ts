import { resolve } from 'node:path';
import type { Settings } from '../../api/options/flags.js';
import { kind, text, toggle, whole } from '../../api/options/kinds.js';
import { EVENT_LOG } from '../../api/options/schema.js';
import { commaList, wholeNumber } from '../../api/options/values.js';
import { checkOutputs } from '../../api/outputs.js';
import type { Context } from '../../base/context.js';
import { InputError } from '../../base/errors.js';
import { listSome } from '../../base/lists.js';
import { writeOutput } from '../../base/outputs.js';
import { displayPath } from '../../base/paths.js';
import type { Analysis } from '../../eventlog/analysis.js';
import type { Document } from '../../report/document.js';
import type { Shown } from '../../report/views/eventlog.js';
import { withContext } from '../console.js';
import { outputWidth, print, printJson } from '../output.js';
import type { Program } from '../program.js';

const queryIds = kind<number[]>((ids, earlier = []) => [...earlier, ...commaList(ids).map(wholeNumber(0))]);

const OPTIONS = {
  stages: whole(1)('<n>', 'how many of the costliest stages to list (default: 10)'),
  query: queryIds('<ids>', 'show the plans of these queries (default: the longest of one log)'),
  html: text('<file>', 'also write one offline page'),
  json: toggle('print everything as JSON'),
  ...EVENT_LOG,
};

type Flags = Settings<typeof OPTIONS>;

interface Result {
  json: unknown;
  view: (shown: Shown) => Document;
  /** Its lines are names to copy, so they are not wrapped. */
  isListing?: true;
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
  const { analyseChange, analyseLog } = await import('../../api/eventlog.js');
  if (second !== undefined) {
    const { changesView } = await import('../../report/views/changes.js');
    const comparison = await analyseChange(first, second, flags, context);
    checkQueries(flags.query, comparison.new, second);
    return { json: comparison, view: (shown) => changesView(comparison, shown) };
  }
  const { analysisView, listingView } = await import('../../report/views/eventlog.js');
  const wantsOne = flags.html !== undefined || flags.query !== undefined;
  const found = await analyseLog(first, { ...flags, wantsOne }, context);
  if ('applications' in found) return { json: found, view: () => listingView(found, first), isListing: true };
  checkQueries(flags.query, found, first);
  return { json: found, view: (shown) => analysisView(found, shown) };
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
    { files: [first, second ?? []].flat().flatMap((where) => localPathOf(where) ?? []) },
  );
  const result = await resultOf(first, second, flags, context);
  if (flags.html !== undefined) {
    const { toHtml } = await import('../../report/writers/html/html.js');
    await writeOutput(flags.html, toHtml(result.view({ isPage: true })), context.warn);
    context.note(`Page: ${displayPath(resolve(flags.html))}`);
  }
  if (flags.json) return printJson(result.json);
  const { toTerminal } = await import('../../report/writers/terminal.js');
  const view = result.view({ stages: flags.stages ?? 10, queries: flags.query });
  print(toTerminal(view, { width: result.isListing ? undefined : outputWidth() }));
}

export function addEventlogCommand(program: Program): void {
  program
    .command('eventlog')
    .description("show where a Spark application's time went, or what changed between two, from event logs")
    .argument('<path>', 'a log file, a rolling folder or a folder of logs to list, local or as a WebHDFS URL')
    .argument('[new]', 'a second log, to compare with the first')
    .takes(OPTIONS)
    .examples(
      'bench eventlog /tmp/spark-events',
      'bench eventlog logs/yesterday logs/today --html changes.html',
      'bench eventlog http://namenode:9870/spark-logs/application_1_0001 --json',
    )
    .action((first: string, second: string | undefined, flags: Flags) =>
      withContext((context) => explainLogs(first, second, flags, context)),
    );
}
