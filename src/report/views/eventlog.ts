// One application. A terminal shows the few longest of everything, and a page shows many.
import { formatBytes, formatCount, plural } from '../../base/units.js';
import type { Analysis, QuerySummary } from '../../eventlog/analysis.js';
import type { Listing } from '../../eventlog/folder.js';
import { queryLabel } from '../../eventlog/queries.js';
import type { Operator } from '../../eventlog/types.js';
import { formatMs, percent, shortened, stageNumber } from '../../eventlog/wording.js';
import { OPERATORS_NOTE, operatorsTable, operatorTree } from '../content/operators.js';
import { known, tableOf, type TableColumn } from '../content/table.js';
import {
  drawing,
  facts,
  fold,
  list,
  paragraphs,
  heading,
  table,
  type Blocks,
  type Document,
  type Heading,
} from '../document.js';
import { formatAmount, formatSkew, SKEW_NOTE } from '../format.js';

export interface Shown {
  isPage?: boolean;
  /** How many stages a terminal lists. */
  stages?: number;
  /** The ids of the queries whose plans a terminal shows. */
  queries?: number[];
}

export const MOST_QUERIES = 8;
export const MOST_VALUE = 60;
/** Of queries, and of stages. */
const MOST_ON_PAGE = 50;
/** A plan that was not asked for is cut here. */
const MOST_UNASKED_OPERATORS = 60;

type Query = Analysis['queries'][number];

const STATES = { complete: '', failed: '  (failed)', incomplete: '  (in progress or cut short)' };

const bytesOrNothing = (bytes: number): string => (bytes > 0 ? formatBytes(bytes) : '');

export function titleOf({ name, id, status }: Analysis['app']): string {
  return `${name || 'Unnamed application'}  ${id}${STATES[status]}`;
}

function taskTimeOf({ metrics: { runMs }, taskTime }: Analysis): string {
  const { cpuMs, gcMs, shuffleWaitMs, otherMs } = taskTime;
  const share = (ms: number | null): string => (ms === null ? 'unknown' : percent(ms, runMs));
  return `${formatMs(runMs)}: ${share(cpuMs)} JVM CPU, ${share(gcMs)} GC, ${share(shuffleWaitMs)} shuffle wait, ${share(otherMs)} outside the JVM`;
}

export function costText({ coreSeconds, busyCoreSeconds, memorySeconds, price }: Analysis['cost']): string {
  const memory = memorySeconds === undefined ? 'unknown' : formatAmount(memorySeconds);
  const priced = price === undefined ? '' : `, which comes to ${formatAmount(price)}`;
  return `${formatAmount(coreSeconds)} core-seconds (${percent(busyCoreSeconds, coreSeconds)} busy), ${memory} GiB-seconds${priced}`;
}

export function overviewOf(analysis: Analysis): Blocks {
  const { app, metrics, split, cost } = analysis;
  const unusual = (['failed', 'killed', 'speculative'] as const).flatMap((word) =>
    metrics[`${word}Tasks`] > 0 ? `${formatCount(metrics[`${word}Tasks`])} ${word}` : [],
  );
  const peak = (bytes: number | undefined): string => known(bytes, formatBytes) || 'unknown';
  const all = Object.entries({
    Spark: `${app.spark || 'unknown'}, ${plural(app.executors, 'executor')}${app.lostExecutors > 0 ? ` (${app.lostExecutors} lost)` : ''}`,
    Work: `${plural(metrics.jobs, 'job')}, ${plural(metrics.stages, 'stage')}, ${plural(metrics.tasks, 'task')}${unusual.length > 0 ? ` (${unusual.join(', ')})` : ''}`,
    Time: `${formatMs(app.seconds * 1000)}: ${formatMs(split.beforeMs)} before the first job, ${formatMs(split.jobsMs)} in jobs, ${formatMs(split.betweenMs)} between, ${formatMs(split.afterMs)} after`,
    'Task time': taskTimeOf(analysis),
    Data: `${formatBytes(metrics.inputBytes)} read, ${formatBytes(metrics.shuffleWriteBytes)} shuffled, ${formatBytes(metrics.diskSpillBytes)} spilled, ${formatBytes(metrics.outputBytes)} written`,
    Cost: costText(cost),
    Memory: `peak heap ${peak(cost.peakHeapBytes)}; peak execution memory of one task ${peak(cost.peakTaskBytes)}`,
  });
  return facts(app.failure ? [['Failure', app.failure, 'bad'], ...all] : all);
}

/** What it does, and what Spark calls it. */
export function aboutQuery({ description, name, status }: QuerySummary): string {
  return `${description}${status === 'complete' ? '' : ` (${status})`}${name ? `  [${name}]` : ''}`;
}

export function findingsSection({ findings }: Analysis): Blocks {
  const items = findings.map(({ kind, message, remedy }) => ({
    terms: [kind],
    text: message,
    under: paragraphs(remedy, 'quiet'),
  }));
  return heading('Findings', list(items)) || paragraphs('No findings.');
}

const anchorOf = ({ kind, id }: Query): string => `${kind}-${id}`;

function queriesSection(queries: Query[], count: number): Blocks {
  const rows = queries.map((query) => ({
    label: queryLabel(query),
    link: query.operators.length > 0 ? anchorOf(query) : undefined,
    about: aboutQuery(query),
    text: formatMs(query.seconds * 1000),
    stages: query.stages,
    value: query.seconds,
  }));
  const times = tableOf(rows, [
    ['query', ({ label }) => label],
    ['time', ({ text }) => text, 'number'],
    ['stages', ({ stages }) => formatCount(stages.length), 'number'],
    ['what it does', ({ about }) => about],
  ]);
  const bars = drawing({ shape: 'bars', rows }, table(times, { overflow: 'cut' }));
  return heading(`Longest queries (${queries.length} of ${formatCount(count)})`, bars);
}

/** The costliest, by task time. */
export function stagesSection({ stages }: Analysis, shown: Shown, options: Partial<Heading> = {}): Blocks {
  const { isPage, stages: most = MOST_ON_PAGE } = shown;
  const costliest = stages.toSorted((a, b) => b.metrics.runMs - a.metrics.runMs).slice(0, most);
  const columns: TableColumn<Analysis['stages'][number]>[] = [
    ['stage', stageNumber, 'number'],
    ['task time', ({ metrics }) => formatMs(metrics.runMs), 'number'],
    ['elapsed', ({ startMs, endMs }) => known(endMs, (ms) => formatMs(ms - startMs)), 'number'],
    ['tasks', ({ metrics }) => formatCount(metrics.tasks), 'number'],
    ['time skew', ({ skew }) => known(skew.time, formatSkew), 'number'],
    ['byte skew', ({ skew }) => known(skew.bytes, formatSkew), 'number'],
    ['input', ({ metrics }) => bytesOrNothing(metrics.inputBytes), 'number'],
    ['shuffle in', ({ metrics }) => bytesOrNothing(metrics.shuffleReadBytes), 'number'],
    ['shuffle out', ({ metrics }) => bytesOrNothing(metrics.shuffleWriteBytes), 'number'],
    ['spill', ({ metrics }) => bytesOrNothing(metrics.diskSpillBytes), 'number'],
  ];
  // A page can wrap it beside the stage's number, where it reads best.
  columns.splice(isPage ? 1 : columns.length, 0, [
    'what it does',
    ({ description, status }) => (status === 'complete' ? description : `${description} (${status})`),
  ]);
  if (costliest.length === 0) return paragraphs('No stage ran.');
  const notes = isPage ? paragraphs(`By task time. ${SKEW_NOTE}`, 'note') : [];
  const costs = table(tableOf(costliest, columns), { overflow: 'cut', isDense: true, notes });
  return heading(`Costliest stages (${costliest.length} of ${formatCount(stages.length)})`, costs, options);
}

export function operatorsDrawing(operators: Operator[], most?: number): Blocks {
  const tree = operatorTree(operators, most);
  return drawing(tree, table(operatorsTable(tree), { overflow: 'cut' }));
}

function plansOf(analysis: Analysis, longest: Query[], { isPage, queries: ids }: Shown): Blocks[] {
  const asked = ids?.flatMap((id) => analysis.queries.filter((one) => one.kind === 'sql' && one.id === id));
  const planned = (asked ?? longest).filter(({ operators }) => operators.length > 0);
  const isWhole = isPage || asked;
  return (isWhole ? planned : planned.slice(0, 1)).map((query, at) => {
    const tree = operatorsDrawing(query.operators, isWhole ? undefined : MOST_UNASKED_OPERATORS);
    const options = { id: anchorOf(query), aside: isPage ? aboutQuery(query) : undefined };
    return fold(`Plan of ${queryLabel(query)}`, [paragraphs(query.failure, 'bad'), tree], at === 0, options);
  });
}

/** The findings stand where a reader looks first: at the top of a page, and at the end in a terminal. */
export function analysisView(analysis: Analysis, shown: Shown): Document {
  const { app, queries, stages } = analysis;
  const most = shown.isPage ? MOST_ON_PAGE : MOST_QUERIES;
  const longest = queries.toSorted((a, b) => b.seconds - a.seconds).slice(0, most);
  const [title, overview, findings] = [titleOf(app), overviewOf(analysis), findingsSection(analysis)];
  const times = [queriesSection(longest, queries.length), stagesSection(analysis, shown)];
  const plans = plansOf(analysis, longest, shown);
  const plansNote = plans.length > 0 ? OPERATORS_NOTE : '';
  if (!shown.isPage) {
    const legend = stages.length > 0 && paragraphs(`${SKEW_NOTE} ${plansNote}`.trim(), 'note');
    return { content: [heading(title, overview), times, plans, findings, legend] };
  }
  const warnings = app.warnings.map((warning) => `Note: ${warning}`);
  const planned = heading('Plans', [paragraphs(plansNote, 'note'), plans]);
  return { title, content: [paragraphs(warnings, 'caution'), overview, findings, times, planned] };
}

export function listingView({ applications, unreadable, others }: Listing, folder: string): Document {
  const timeAt = (ms: number): string =>
    ((ms > 0 && new Date(ms).toJSON()) || 'unknown').slice(0, 19).replace('T', ' ');
  const logs = tableOf(applications, [
    ['started (UTC)', ({ startMs }) => timeAt(startMs)],
    ['time', ({ seconds }) => formatMs(seconds * 1000), 'number'],
    ['status', ({ status }) => status],
    ['Spark', ({ spark }) => spark],
    ['name', ({ name }) => shortened(name, MOST_VALUE)],
    ['log', ({ entry }) => entry],
  ]);
  const title = `${plural(applications.length, 'application')} in ${folder}`;
  return {
    content: [
      heading(title, table(logs)) || paragraphs(title),
      list(unreadable.map(({ message }) => `cannot be read: ${message}`)),
      others > 0 &&
        paragraphs(`${plural(others, 'other entry is no event log', 'other entries are no event logs')}.`),
      paragraphs('Name one log to see where its time went, or two to compare them.'),
    ],
  };
}
