// A section's samples, and where the time of a typical one went.
import { groupBy, sum } from '../../base/lists.js';
import { plural } from '../../base/units.js';
import { splitTaskTime } from '../../eventlog/metrics.js';
import type { Skew } from '../../eventlog/types.js';
import { formatMs } from '../../eventlog/wording.js';
import type { Sample } from '../../results/types.js';
import { drawing, paragraphs, heading, table, type Blocks } from '../document.js';
import { formatNumber, formatSeconds, formatSkew, SKEW_NOTE } from '../format.js';
import type { CellRow } from '../sections.js';
import { tableOf } from './table.js';

const MOST_STAGES = 30;

export function sampleDots(all: CellRow[]): Blocks {
  const sampled = all.filter(({ cell }) => cell.samples.length > 0);
  const rows = sampled.map(({ cell, label, rank }) => ({
    label: rank ? label : `${label} (${cell.status})`,
    centre: rank?.summary.seconds,
    dots: cell.samples.map(({ trial, pass, seconds, flags = [] }) => {
      const title = [`trial ${trial}, pass ${pass}: ${formatSeconds(seconds)}`, ...flags].join(', ');
      return { value: seconds, trial, title, isFlagged: flags.length > 0 };
    }),
  }));
  const trials = rows.flatMap(({ label, dots }) =>
    [...groupBy(dots, ({ trial }) => trial)].map(([trial, own]) => {
      const times = own.map(({ value, isFlagged }) => formatNumber(value) + (isFlagged ? ' (flagged)' : ''));
      return { label, trial, times };
    }),
  );
  const times = tableOf(trials, [
    ['Cell', ({ label }) => label],
    ['Trial', ({ trial }) => String(trial), 'number'],
    ['Seconds', (trial) => trial.times.join(', ')],
  ]);
  return drawing({ shape: 'dots', rows }, table(times));
}

/** Each row is the sample nearest to a cell's time, in shares: its own times would differ from the table's. */
function shares(
  all: CellRow[],
  note: string,
  names: string[],
  partsOf: (sample: Sample) => number[] | undefined,
): Blocks {
  const rows = all.flatMap(({ label, cell, rank }) => {
    if (!rank) return [];
    const distance = ({ seconds }: Sample): number => Math.abs(Math.log(seconds / rank.summary.seconds));
    const nearest = cell.samples.toSorted((a, b) => distance(a) - distance(b));
    const parts = nearest.map(partsOf).find(Boolean) ?? [];
    return sum(parts) > 0 ? { label, shares: parts.map((part) => part / sum(parts)) } : [];
  });
  const percents = table({
    columns: [{ name: 'Cell' }, ...names.map((name) => ({ name, kind: 'number' as const }))],
    rows: rows.map((row) => [row.label, ...row.shares.map((share) => `${Math.round(100 * share)}%`)]),
  });
  return percents && [paragraphs(note, 'note'), drawing({ shape: 'shares', names, rows }, percents)];
}

function clockParts({ split, startupSeconds = 0 }: Sample): number[] | undefined {
  return split && [split.beforeMs, split.jobsMs, split.betweenMs, split.afterMs, startupSeconds * 1000];
}

function taskParts({ metrics }: Sample): number[] | undefined {
  const split = metrics && splitTaskTime(metrics);
  return split && [split.cpuMs, split.gcMs, split.shuffleWaitMs, split.otherMs];
}

export function timeSplit(rows: CellRow[]): Blocks {
  const clock = ['before the first job', 'in jobs', 'between jobs', 'after the last', 'start-up'];
  const tasks = ['JVM CPU', 'GC', 'shuffle wait', 'the rest (Python, I/O)'];
  return [
    shares(rows, "Shares of one typical sample, on the driver's clock.", clock, clockParts),
    shares(rows, 'Shares of its task time, added up over all cores.', tasks, taskParts),
  ];
}

function skewText({ time, bytes }: Skew = {}): string {
  const parts = [time && `${formatSkew(time)} in time`, bytes && `${formatSkew(bytes)} in bytes`];
  return time || bytes ? `, skew ${parts.filter(Boolean).join(' and ')}` : '';
}

function stageTimeline({ label, cell: { stages = [] } }: CellRow): Blocks {
  const longest = stages
    .toSorted((a, b) => b.endMs - b.startMs - (a.endMs - a.startMs))
    .slice(0, MOST_STAGES);
  const rows = stages
    .filter((stage) => longest.includes(stage))
    .map(({ id, name, description, startMs, endMs, tasks, skew }) => ({
      label: `${description ?? name.split(' at ')[0]}: ${plural(tasks, 'task')}, ${formatMs(endMs - startMs)}${skewText(skew)}`,
      title: `stage ${id}: ${name}`,
      from: startMs / 1000,
      to: endMs / 1000,
    }));
  const spans = tableOf(rows, [
    ['Stage', (row) => row.label],
    ['From', ({ from }) => formatSeconds(from), 'number'],
    ['To', ({ to }) => formatSeconds(to), 'number'],
  ]);
  const end = Math.max(1, ...stages.map(({ endMs }) => endMs)) / 1000;
  const cut = stages.length > MOST_STAGES ? ` (the longest ${MOST_STAGES} of ${stages.length} stages)` : '';
  return heading(label + cut, drawing({ shape: 'spans', end, rows }, table(spans)));
}

export function stageTimelines(rows: CellRow[]): Blocks {
  const timelines = rows.map(stageTimeline).filter(Boolean);
  const note = `One typical sample of each cell, each on its own scale. ${SKEW_NOTE}`;
  return timelines.length > 0 && [paragraphs(note, 'note'), timelines];
}
