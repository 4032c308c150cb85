import { formatBytes, formatCount, plural } from '../base/units.js';
import { sidesOf } from '../compare/against.js';
import { shownRatio } from '../compare/rank.js';
import { cellName } from '../compare/wording.js';
import type { Metrics } from '../eventlog/types.js';
import type { Cell, Run } from '../results/types.js';
import { median } from '../stats/basics.js';
import { intervalOf } from '../stats/estimate.js';
import { verdictOf } from '../stats/verdict.js';
import { formatInterval, formatRatio, formatSeconds } from './format.js';
import { cellCautions } from './notes.js';
import { joinsIfDifferent, type CellRow, type Section } from './sections.js';
import { agreedAnswer, type StoredFiles } from './stored.js';

/** Plain text for HTML and Markdown alike. */
export interface TextTable {
  columns: { name: string; numeric: boolean }[];
  rows: string[][];
}

type Column<T> = [name: string, text: (item: T) => string, kind?: 'number'];

const LONGEST_VALUE = 160;

/** Leaves out the columns that are empty in every row. */
function tableOf<T>(items: T[], columns: Column<T>[]): TextTable {
  const used = columns.filter(([, text]) => items.some(text));
  return {
    columns: used.map(([name, , kind]) => ({ name, numeric: kind === 'number' })),
    rows: items.map((item) => used.map(([, text]) => text(item))),
  };
}

const known = <T>(value: T | undefined, format: (value: T) => string): string =>
  value === undefined ? '' : format(value);

export function verdictTable({ rows }: Section): TextTable {
  return tableOf(rows, [
    ['Cell', (row) => row.label],
    ['Time', (row) => row.time, 'number'],
    ['Verdict', (row) => row.outcome],
    ['95% interval', (row) => row.interval && `${row.interval} s`, 'number'],
    [
      "Ratio's interval",
      ({ rank }) =>
        rank && shownRatio(rank).verdict ? formatInterval(shownRatio(rank).ratio ?? {}, formatRatio) : '',
      'number',
    ],
    ['In jobs', (row) => row.jobs, 'number'],
    ['Start-up', (row) => row.startup, 'number'],
  ]);
}

/** What sets a cell apart, and what the event log found in it. */
export function remarksOn(section: Section, row: CellRow): string[] {
  const joins = joinsIfDifferent(section, row);
  return [
    ...row.observations,
    ...(joins ? [`joins: ${joins}`] : []),
    ...(row.cell.findings ?? []).map(
      ({ kind, message, remedy }) => `${kind}: ${message.replace(/(?<![.!?])$/, '.')} ${remedy}`,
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
  return tableOf(
    rows.filter(({ rank, cell }) => rank && cell.samples.some((sample) => sample.metrics)),
    [
      ['Cell', (row) => row.label],
      ['Read', metric('inputBytes', formatBytes), 'number'],
      ['Records', metric('inputRecords', formatCount), 'number'],
      ['Shuffled', metric('shuffleWriteBytes', formatBytes), 'number'],
      ['Spilled', metric('diskSpillBytes', (bytes) => (bytes > 0 ? formatBytes(bytes) : '')), 'number'],
      ['Stages', metric('stages', formatCount), 'number'],
      ['Tasks', metric('tasks', formatCount), 'number'],
    ],
  );
}

/** The first rows of a section's answer, or why there are none to show. */
export function answerTable(section: Section, files: StoredFiles): { caption: string; table?: TextTable } {
  const answer = agreedAnswer(section);
  if (!answer) return { caption: 'There is no checked answer.' };
  if (answer.rows === 0) return { caption: 'The answer is empty, so agreement on it proves little.' };
  const size = plural(answer.rows, 'row');
  if (!answer.file) return { caption: `The answer has ${size}. It was compared but not kept.` };
  const [header, ...rows] = files.answers.get(answer.file) ?? [];
  if (!header)
    return { caption: `The answer has ${size}, but ${answer.file} is missing from the run folder.` };
  const shorten = (text: string): string =>
    text.length > LONGEST_VALUE ? `${[...text].slice(0, LONGEST_VALUE).join('')}…` : text;
  return {
    caption: `${rows.length < answer.rows ? `The first ${rows.length} of ${size}` : size}, from ${answer.file}.`,
    table: {
      columns: header.map((name, index) => ({
        name,
        numeric: rows.every((row) => !Number.isNaN(Number(row[index]))),
      })),
      rows: rows.map((row) => row.map(shorten)),
    },
  };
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

/** With --against: each cell's time over that of the other commit. */
export function againstTable(run: Run): TextTable {
  const pairs = sidesOf(run).map(({ base, next, ratio }) => ({ cell: next, other: base, ratio }));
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
  ]);
}
