import { distinct } from '../base/lists.js';
import { formatBytes, formatCount, plural } from '../base/units.js';
import { sidesOf, tableChangesOf } from '../compare/against.js';
import { shownRatio } from '../compare/rank.js';
import { cellName } from '../compare/wording.js';
import type { Cost, Metrics } from '../eventlog/types.js';
import { agrees, isSmoke } from '../results/cells.js';
import type { Cell, Run } from '../results/types.js';
import { median } from '../stats/basics.js';
import { intervalOf } from '../stats/estimate.js';
import { verdictOf } from '../stats/verdict.js';
import { splitStatements } from '../suite/scan/statements.js';
import { known, tableOf, type Column, type TextTable } from './content/table.js';
import { SECONDS } from './figures/time.js';
import { formatAmount, formatInterval, formatRatio, formatSeconds } from './format.js';
import { cellCautions } from './notes.js';
import { joinsIfDifferent, typical, type CellRow, type Section } from './sections.js';

const MOST_TIME_COLUMNS = 8;

export function verdictTable({ rows }: Section): TextTable {
  return tableOf(rows, [
    ['Cell', (row) => row.label],
    ['Time', (row) => row.time, 'number'],
    ['Verdict', (row) => row.outcome, 'verdict'],
    ['95% interval', (row) => row.interval && `${row.interval} s`, 'number'],
    [
      "Ratio's interval",
      ({ rank }) =>
        rank && shownRatio(rank).verdict ? formatInterval(shownRatio(rank).ratio ?? {}, formatRatio) : '',
      'number',
    ],
    ['In jobs', (row) => row.jobs, 'number'],
    ['Start-up', (row) => row.startup, 'number'],
    [
      'With start-up',
      ({ cell, rank }) => known(rank && typical(cell, SECONDS.total), formatSeconds),
      'number',
    ],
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

/** Such as "18 of 20 operators ran in Comet; fell back: 2 Window". */
export function nativeNote({ cell: { native, status } }: CellRow): string[] {
  if (!native || status !== 'ok') return [];
  const others = Object.entries(native.fellBack).map(([name, count]) =>
    count > 1 ? `${count} ${name}` : name,
  );
  const share = `${native.operators} of ${plural(native.of, 'operator')} ran in ${native.mark}`;
  return [others.length > 0 ? `${share}; fell back: ${others.join(', ')}` : share];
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
  const joins = joinsIfDifferent(section, row);
  return [
    ...row.observations,
    ...(joins ? [`joins: ${joins}`] : []),
    ...nativeNote(row),
    ...statementTimes(section, row),
    ...(row.cell.findings ?? []).map(
      ({ kind, message, remedy }) =>
        `${kind}, in one typical sample: ${message.replace(/(?<![.!?])$/, '.')} ${remedy}`,
    ),
    ...cellCautions(row.cell),
  ];
}

/** The median over a cell's samples. */
export function medianMetric(cell: Cell, metric: keyof Metrics): number | undefined {
  const values = cell.samples.flatMap((sample) => sample.metrics?.[metric] ?? []);
  return values.length > 0 ? median(values) : undefined;
}

export function workTable({ rows }: Section): TextTable {
  const metric = (name: keyof Metrics, format: (value: number) => string) => (row: CellRow) =>
    known(medianMetric(row.cell, name), (value) => format(Math.round(value)));
  const writes = rows.some(({ cell }) => medianMetric(cell, 'outputBytes'));
  const written: typeof metric = (name, format) => (writes ? metric(name, format) : () => '');
  return tableOf(
    rows.filter(({ rank, cell }) => rank && cell.samples.some((sample) => sample.metrics)),
    [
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
    ],
  );
}

/** The median over a cell's samples. */
export function medianCost(cell: Cell, part: keyof Cost): number | undefined {
  const values = cell.samples.flatMap((sample) => sample.cost?.[part] ?? []);
  return values.length > 0 ? median(values) : undefined;
}

/** What one execution of each cell holds. Empty for a run from an earlier release. */
export function costTable({ rows }: Section): TextTable {
  const cost = (part: keyof Cost, format: (value: number) => string) => (row: CellRow) =>
    known(medianCost(row.cell, part), format);
  return tableOf(
    rows.filter(({ rank, cell }) => rank && cell.samples.some((sample) => sample.cost)),
    [
      ['Cell', (row) => row.label],
      ['Core-seconds', cost('coreSeconds', formatAmount), 'number'],
      ['Busy', cost('busyCoreSeconds', formatAmount), 'number'],
      ['GiB-seconds', cost('memorySeconds', formatAmount), 'number'],
      ['Peak of a task', cost('peakTaskBytes', formatBytes), 'number'],
      ['Peak heap', cost('peakHeapBytes', formatBytes), 'number'],
      ['Price', cost('price', formatAmount), 'number'],
    ],
  );
}

/** Each table's size as CSV and as Parquet, and what the conversion cost. */
export function dataTable(run: Run): TextTable {
  const several = Object.keys(run.datasets).length > 1;
  const tables = Object.entries(run.datasets).flatMap(([dataset, tables]) =>
    Object.entries(tables).map(([name, facts]) => ({
      ...facts,
      name: several ? `${name} (${dataset})` : name,
    })),
  );
  return tableOf(tables, [
    ['Table', (table) => table.name],
    ['Rows', (table) => known(table.rows, formatCount), 'number'],
    [
      'Stored as',
      ({ format, bytes, files }) =>
        [format, bytes && formatBytes(bytes), files && plural(files, 'file')].filter(Boolean).join(', '),
    ],
    ['CSV', (table) => known(table.csvBytes, formatBytes), 'number'],
    ['Parquet', (table) => known(table.parquetBytes, formatBytes), 'number'],
    [
      'CSV / Parquet',
      ({ csvBytes, parquetBytes }) => (csvBytes && parquetBytes ? formatRatio(csvBytes / parquetBytes) : ''),
      'number',
    ],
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
    ...labels.map((label): Column<Section> => [label, timeOf(label), 'number']),
  ]);
}

/** The files that a run read from HDFS, as they were when it started. */
export function listingTable(run: Run): TextTable {
  const files = Object.values(run.datasets)
    .flatMap((tables) => Object.entries(tables))
    .flatMap(([table, { listing = [] }]) => listing.map((file) => ({ table, ...file })));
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
  const pairs = sidesOf(run).map(({ base, next, ratio }) => ({
    cell: next,
    other: base,
    ratio: isSmoke(run) ? undefined : ratio,
  }));
  return tableOf(pairs, [
    ['Cell', ({ cell }) => cellName(cell)],
    ['New / base', ({ ratio }) => known(ratio?.value, formatRatio), 'number'],
    [
      'Verdict',
      ({ cell, other, ratio }) => (ratio ? verdictOf(ratio) : `${other.status}, now ${cell.status}`),
    ],
    [
      '95% interval',
      ({ ratio }) => formatInterval((ratio && intervalOf(ratio)) ?? {}, formatRatio),
      'number',
    ],
    ['Not checked', ({ cell, other }) => tableChangesOf(run, { base: other, next: cell }).join('; ')],
  ]);
}
