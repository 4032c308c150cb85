import { distinct, tally } from '../base/lists.js';
import { formatBytes, formatCount, plural } from '../base/units.js';
import { sidesOf, sharedChangesOf } from '../compare/against.js';
import { cellName } from '../compare/wording.js';
import type { TableFacts } from '../dataset/types.js';
import type { Cost, Metrics } from '../eventlog/types.js';
import { agrees, isSmoke, tablesIn, whyUntimed } from '../results/cells.js';
import type { Cell, Run, Sample } from '../results/types.js';
import { median } from '../stats/basics.js';
import { intervalOf } from '../stats/estimate.js';
import { verdictOf } from '../stats/verdict.js';
import { splitStatements } from '../suite/scan/statements.js';
import { known, tableOf, type TableColumn, type TextTable } from './content/table.js';
import { SECONDS } from './figures/time.js';
import { countedNames, formatAmount, formatInterval, formatRatio, formatSeconds } from './format.js';
import { cellCautions } from './notes.js';
import { typical, type CellRow, type Section } from './sections.js';

const MOST_TIME_COLUMNS = 8;

export function verdictTable({ rows }: Section): TextTable {
  const withStartup = ({ cell, rank }: CellRow): string =>
    known(rank && typical(cell, SECONDS.total), formatSeconds);
  return tableOf(rows, [
    ['Cell', (row) => row.label],
    ['Time', (row) => row.time, 'number'],
    ['95% interval', (row) => row.interval && `${row.interval} s`, 'number'],
    ['Verdict', (row) => row.outcome, 'verdict'],
    ['In jobs', (row) => row.jobs, 'number'],
    ['Start-up', (row) => row.startup, 'number'],
    ['With start-up', withStartup, 'number'],
  ]);
}

/** Every cell of a run in one table. */
export function resultsTable(sections: Section[]): TextTable {
  const rows = sections.flatMap((section) =>
    section.rows.map((row, at) => ({ section, row, isFirst: at === 0 })),
  );
  return tableOf(rows, [
    ['Query', ({ section, isFirst }) => (isFirst ? section.name : '')],
    ['Cell', ({ row }) => row.label],
    ['Time', ({ row }) => row.time, 'number'],
    ['95% interval', ({ row }) => row.interval && `${row.interval} s`, 'number'],
    ['Verdict', ({ row }) => row.outcome],
    ['Answers', ({ section, isFirst }) => (isFirst ? section.agreement : '')],
  ]);
}

/** Such as "wrote 1,200 rows, 35 kB, 2 files". */
export function writtenBy({ cell }: CellRow): string[] {
  const count = (metric: keyof Metrics): number => Math.round(medianMetric(cell, metric) ?? 0);
  if (medianMetric(cell, 'outputFiles') === undefined) return [];
  const [rows, files] = [plural(count('outputRecords'), 'row'), plural(count('outputFiles'), 'file')];
  return [`wrote ${rows}, ${formatBytes(count('outputBytes'))}, ${files}`];
}

/** A row's join operators, if its section's differ and its observations do not already name them. */
export function joinsNote({ rows }: Section, row: CellRow): string[] {
  const text = ({ cell }: CellRow): string => countedNames([...tally(cell.joins.toSorted())]);
  const observed = row.cell.joins.every((join) => row.observations.some((one) => one.includes(join)));
  return !observed && distinct(rows.map(text).filter(Boolean)).length > 1 ? [`joins: ${text(row)}`] : [];
}

/** Such as "18 of 20 operators ran in Comet; fell back: 2 Window". */
export function nativeNote({ cell: { native, status } }: CellRow): string[] {
  if (!native || status !== 'ok') return [];
  const others = countedNames(Object.entries(native.fellBack));
  const share = `${native.operators} of ${plural(native.of, 'operator')} ran in ${native.mark}`;
  return [others ? `${share}; fell back: ${others}` : share];
}

/** The median time of each statement of a script, by its line and its first word. */
export function statementTimes({ query }: Section, { cell, rank }: CellRow): string[] {
  const timed = cell.samples.flatMap(({ statements }) => (statements ? [statements] : []));
  if (!rank || timed.length === 0) return [];
  const source = query.variants.find(({ id }) => id === cell.variant)?.source ?? '';
  const times = splitStatements(source).map(({ line, text }, at) => {
    const seconds = median(timed.map((sample) => sample[at] ?? 0));
    return `line ${line} ${/\w+/.exec(text)?.[0].toUpperCase() ?? ''} ${formatSeconds(seconds)}`;
  });
  return [`statements: ${times.join('; ')}`];
}

/** What sets a cell apart, and what the event log found in it. */
export function remarksOn(section: Section, row: CellRow): string[] {
  return [
    ...row.observations,
    ...joinsNote(section, row),
    ...nativeNote(row),
    ...statementTimes(section, row),
    ...(row.cell.findings ?? []).map(
      ({ kind, message, remedy }) =>
        `${kind}, in one typical sample: ${message.replace(/(?<![.!?])$/, '.')} ${remedy}`,
    ),
    ...cellCautions(row.cell),
  ];
}

function medianOver({ samples }: Cell, pick: (sample: Sample) => number | undefined): number | undefined {
  const values = samples.flatMap((sample) => pick(sample) ?? []);
  return values.length > 0 ? median(values) : undefined;
}

export const medianMetric = (cell: Cell, metric: keyof Metrics): number | undefined =>
  medianOver(cell, ({ metrics }) => metrics?.[metric]);

export const medianCost = (cell: Cell, part: keyof Cost): number | undefined =>
  medianOver(cell, ({ cost }) => cost?.[part]);

export function workTable({ rows }: Section): TextTable {
  const metric = (name: keyof Metrics, format: (value: number) => string) => (row: CellRow) =>
    known(medianMetric(row.cell, name), (value) => format(Math.round(value)));
  const writes = rows.some(({ cell }) => medianMetric(cell, 'outputBytes'));
  const written: typeof metric = (name, format) => (writes ? metric(name, format) : () => '');
  const measured = rows.filter(({ rank, cell }) => rank && cell.samples.some((sample) => sample.metrics));
  return tableOf(measured, [
    ['Cell', (row) => row.label],
    ['Read', metric('inputBytes', formatBytes), 'number'],
    ['Records', metric('inputRecords', formatCount), 'number'],
    ['Shuffled', metric('shuffleWriteBytes', formatBytes), 'number'],
    ['Spilled', metric('diskSpillBytes', (bytes) => (bytes > 0 ? formatBytes(bytes) : '')), 'number'],
    ['Written', written('outputBytes', formatBytes), 'number'],
    ['Rows written', written('outputRecords', formatCount), 'number'],
    ['Files written', metric('outputFiles', formatCount), 'number'],
    ['Stages', metric('stages', formatCount), 'number'],
    ['Tasks', metric('tasks', formatCount), 'number'],
  ]);
}

/** What one execution of each cell holds. Empty for a run from an earlier release. */
export function costTable({ rows }: Section): TextTable {
  const cost = (part: keyof Cost, format: (value: number) => string) => (row: CellRow) =>
    known(medianCost(row.cell, part), format);
  const measured = rows.filter(({ rank, cell }) => rank && cell.samples.some((sample) => sample.cost));
  return tableOf(measured, [
    ['Cell', (row) => row.label],
    ['Core-seconds', cost('coreSeconds', formatAmount), 'number'],
    ['Busy', cost('busyCoreSeconds', formatAmount), 'number'],
    ['GiB-seconds', cost('memorySeconds', formatAmount), 'number'],
    ['Peak of a task', cost('peakTaskBytes', formatBytes), 'number'],
    ['Peak heap', cost('peakHeapBytes', formatBytes), 'number'],
    ['Price', cost('price', formatAmount), 'number'],
  ]);
}

/** Each table's size as CSV and as Parquet, and what the conversion cost. */
export function dataTable(run: Run): TextTable {
  const several = Object.keys(run.datasets).length > 1;
  const storedAs = ({ format, bytes, files }: TableFacts): string =>
    [format, bytes && formatBytes(bytes), files && plural(files, 'file')].filter(Boolean).join(', ');
  const shrinking = ({ csvBytes, parquetBytes }: TableFacts): string =>
    csvBytes && parquetBytes ? formatRatio(csvBytes / parquetBytes) : '';
  return tableOf(tablesIn(run), [
    ['Table', ({ table, dataset }) => (several ? `${table} (${dataset})` : table)],
    ['Rows', (table) => known(table.rows, formatCount), 'number'],
    ['Stored as', storedAs],
    ['CSV', (table) => known(table.csvBytes, formatBytes), 'number'],
    ['Parquet', (table) => known(table.parquetBytes, formatBytes), 'number'],
    ['CSV / Parquet', shrinking, 'number'],
    ['Conversion', (table) => known(table.convertSeconds, formatSeconds), 'number'],
    ['Skipped rows', (table) => (table.skippedRows ? formatCount(table.skippedRows) : ''), 'number'],
    ['Origin', (table) => (table.synthetic ? 'synthetic' : 'supplied')],
  ]);
}

/** A row for each query and a column for each of its cells. Empty where queries share too few cells. */
export function timesTable(sections: Section[]): TextTable {
  const inOrder = ({ query, rows }: Section): string[] =>
    query.variants.flatMap(({ id }) =>
      rows.filter(({ cell }) => cell.variant === id).map(({ label }) => label),
    );
  const labels = distinct(sections.flatMap(inOrder));
  const timeOf = (label: string) => (section: Section) => {
    const row = section.rows.find((one) => one.label === label);
    if (row?.rank && !agrees(row.cell)) return `${row.time} (unchecked)`;
    return row ? row.time || row.outcome : '';
  };
  return tableOf(labels.length <= MOST_TIME_COLUMNS ? sections : [], [
    ['Query', ({ name }) => name],
    ...labels.map((label): TableColumn<Section> => [label, timeOf(label), 'number']),
  ]);
}

/** The files that a run read from HDFS, as they were when it started. */
export function listingTable(run: Run): TextTable {
  const files = tablesIn(run).flatMap(({ table, listing = [] }) =>
    listing.map((file) => ({ table, ...file })),
  );
  return tableOf(files, [
    ['Table', ({ table }) => table],
    ['Owner', ({ owner = '' }) => owner],
    ['Replication', ({ replication }) => known(replication, String), 'number'],
    ['Size', ({ bytes }) => formatBytes(bytes), 'number'],
    ['Path', ({ path, files: count }) => (count ? `${plural(count, 'more file')} in ${path}` : path)],
  ]);
}

/** With --against: each cell's time over that of the other commit. */
export function againstTable(run: Run): TextTable {
  const pairs = sidesOf(run).map((sides) => (isSmoke(run) ? { ...sides, ratio: undefined } : sides));
  return tableOf(pairs, [
    ['Cell', ({ next }) => cellName(next)],
    ['New / base', ({ ratio }) => known(ratio?.value, formatRatio), 'number'],
    [
      'Verdict',
      ({ base, next, ratio, identical }) => {
        if (identical) return whyUntimed(next);
        return ratio ? verdictOf(ratio) : `${base.status}, now ${next.status}`;
      },
    ],
    ['95% interval', ({ ratio }) => formatInterval(ratio && intervalOf(ratio), formatRatio), 'number'],
    ['Measured because', ({ next }) => next.measuredBecause ?? ''],
    ['Not checked', (sides) => sharedChangesOf(run, sides).join('; ')],
  ]);
}
