import { distinct, groupBy } from '../../base/lists.js';
import { plural } from '../../base/units.js';
import {
  stretchesOf,
  type LastingStep,
  type TrendPoint,
  type Series,
  type Trend,
} from '../../compare/history/series.js';
import { cellName, shortCommit } from '../../compare/wording.js';
import { median } from '../../stats/basics.js';
import { known, tableOf, type TextTable } from '../content/table.js';
import { paragraphs, heading, table, type Blocks, type Document } from '../document.js';
import { formatChange, formatSeconds, present } from '../format.js';

const BARS = '▁▂▃▄▅▆▇█';
const DATA_MARK = '¦';
const MOST_MARKS = 3;
const RECENT = 24;
/** Bars span at least this ratio, so that noise looks like noise. */
const LEAST_SPAN = Math.log(1.5);

const day = (time: string): string => new Date(time).toISOString().slice(0, 10);

/** What a series' runs have in common. */
export function describeSeries(series: Series): { title: string; setup: string } {
  const { suite, line, dataset, synthetic, runs, machines, from, to } = series;
  const { mode, master, storage, preset, note } = series;
  const days = day(from) === day(to) ? `on ${day(to)}` : `from ${day(from)} to ${day(to)}`;
  const hardware = `${series.hardware}${machines > 1 ? ` (${machines} machines)` : ''}`;
  const title = `${suite}${line ? `, ${line}` : ''}: ${plural(runs, 'run')} ${days}`;
  const data = `${dataset}${synthetic ? ' (synthetic)' : ''}`;
  const setup = present(data, mode, master, storage, hardware, preset && `preset ${preset}`, note);
  return { title, setup: setup.join('; ') };
}

function sparkline(points: TrendPoint[]): string {
  const logs = points.flatMap(({ seconds }) => (seconds === undefined ? [] : [Math.log(seconds)]));
  const low = Math.min(...logs);
  const span = Math.max(LEAST_SPAN, Math.max(...logs) - low);
  const barOf = ({ seconds }: TrendPoint): string | undefined =>
    seconds === undefined ? '×' : BARS[Math.round(((Math.log(seconds) - low) / span) * (BARS.length - 1))];
  return stretchesOf(points)
    .map((stretch) => stretch.map(barOf).join(''))
    .join(DATA_MARK);
}

function medianTime({ points }: Trend): string {
  const times = (stretchesOf(points).at(-1) ?? []).flatMap(({ seconds }) => seconds ?? []);
  return times.length > 0 ? formatSeconds(median(times)) : '';
}

const timeOf = ({ seconds, status }: TrendPoint): string => known(seconds, formatSeconds) || status;

function describeStep({ last, first, before, after, ratio, changes }: LastingStep): string[] {
  const [from, to] = [last.git && shortCommit(last.git), first.git && shortCommit(first.git)];
  const earlier = from === to ? ', as in the run before' : from ? `, after ${from}` : '';
  const where = to ? `at commit ${to}${earlier}` : `in ${first.run}`;
  const size = `${formatChange(ratio)} (${formatSeconds(before)} to ${formatSeconds(after)})`;
  return [`step of ${size} on ${day(first.startedAt)}, ${where}`, ...changes.map((change) => `  ${change}`)];
}

function trendTable({ cells }: Series): TextTable {
  const trends = tableOf(cells, [
    ['cell', cellName],
    ['runs', ({ points }) => String(points.length), 'number'],
    ['median', medianTime, 'number'],
    ['latest', ({ points }) => known(points.at(-1), timeOf), 'number'],
    ['trend', ({ points }) => sparkline(points.slice(-RECENT)), 'verdict'],
  ]);
  const steps = cells.map((trend) => trend.steps.flatMap(describeStep));
  return steps.flat().length > 0 ? { ...trends, details: { name: 'steps', rows: steps } } : trends;
}

/** The latest changes of the data. */
function dataMarks({ cells }: Series): string[] {
  const changed = cells.flatMap(({ points }) => points.filter(({ dataChange }) => dataChange));
  const marks = [...groupBy(changed, ({ startedAt }) => startedAt)]
    .sort(([a], [b]) => Date.parse(a) - Date.parse(b))
    .map(([time, points]) => {
      const changes = distinct(points.flatMap(({ dataChanges = [] }) => dataChanges));
      return `${DATA_MARK} The data changed on ${day(time)}: ${changes.join('; ')}.`;
    });
  const earlier = marks.length - MOST_MARKS;
  return earlier > 0
    ? [`${DATA_MARK} The data changed ${plural(earlier, 'time')} before these.`, ...marks.slice(earlier)]
    : marks;
}

function historyNotes(history: Series[]): string[] {
  const isSplit = new Set(history.map(({ suite }) => suite)).size < history.length;
  return present(
    history.some((series) => dataMarks(series).length > 0) &&
      'No step is looked for across a change of data, and the median is of the runs since the last.',
    isSplit &&
      'Runs of another branch, on another scale or hardware, or measured another way, are shown apart.',
  );
}

/** With `charts`, one SVG for each series, it is a page. The series that ran last is where the reader starts. */
export function historyView(history: Series[], charts?: string[]): Document {
  const sections = history.map((series, at): Blocks => {
    const { title, setup } = describeSeries(series);
    const svg = charts?.[at];
    return heading(title, [
      paragraphs(setup, 'note'),
      paragraphs(dataMarks(series), 'caution'),
      table(trendTable(series)),
      svg && { kind: 'figure', description: 'The time of each cell, run by run', svg },
    ]);
  });
  const content = [...sections, paragraphs(historyNotes(history), 'note')];
  return { title: 'History', content: charts ? content.toReversed() : content };
}
