import { stringify } from 'csv-stringify/sync';
import { shownRatio } from '../compare/rank.js';
import { isSynthetic } from '../compare/runs.js';
import type { Cost, Metrics } from '../eventlog/types.js';
import type { Cell, Run } from '../results/types.js';
import { escapeSpreadsheet } from './escape.js';
import { distinct } from '../base/lists.js';
import { sectionsOf, typical } from './sections.js';
import { medianCost, medianMetric } from './tables.js';

type Field = string | number | boolean | undefined;

/** CSV that is safe to open in a spreadsheet. */
export function spreadsheetCsv(rows: Field[][]): string {
  const field = (value: Field): string =>
    typeof value === 'string' ? escapeSpreadsheet(value) : String(value ?? '');
  const fields = rows.map((row) => row.map(field));
  // Some spreadsheets also split at semicolons and tabs, which would start a field that was never escaped.
  const options = { quoted_match: /[;\t\r]/, quoted_empty: rows[0]?.length === 1 };
  const csv = stringify(fields, options);
  // Excel takes a file for UTF-8 only if it has a byte-order mark.
  return /\P{ASCII}/u.test(csv) ? `\ufeff${csv}` : csv;
}

function recordsCsv(records: Record<string, Field>[]): string {
  const columns = distinct(records.flatMap((record) => Object.keys(record)));
  return spreadsheetCsv([columns, ...records.map((record) => columns.map((column) => record[column]))]);
}

/** The columns that say which cell a line is about. */
function identify(run: Run): (cell: Cell) => Record<string, Field> {
  const axes = distinct(run.cells.flatMap((cell) => Object.keys(cell.config)));
  return (cell) => ({
    suite: run.suite,
    query: cell.query,
    variant: cell.variant,
    ...Object.fromEntries(axes.map((axis) => [axis, cell.config[axis]])),
    dataset: cell.dataset,
    synthetic: isSynthetic(run.datasets[cell.dataset] ?? {}),
    ...(run.note && { note: run.note }),
    mode: run.method.mode,
    status: cell.status,
  });
}

const rounded = (value: number | undefined): Field => value && Number(value.toPrecision(9));

/** The parts of a cost that some sample has. */
function costsIn({ cells }: Run): (keyof Cost)[] {
  const parts = cells.flatMap(({ samples }) => samples.flatMap(({ cost = {} }) => Object.entries(cost)));
  return distinct(parts.flatMap(([name, value]) => (value === undefined ? [] : (name as keyof Cost))));
}

/** One line for each cell. Only a cell that is ranked has times. */
export function cellsCsv(run: Run): string {
  const identity = identify(run);
  const metrics = distinct(
    run.cells.flatMap((cell) => cell.samples.flatMap((sample) => Object.keys(sample.metrics ?? {}))),
  );
  const costs = costsIn(run);
  const rows = sectionsOf(run).flatMap((section) => section.rows);
  return recordsCsv(
    rows.map(({ cell, rank, outcome }) => ({
      ...identity(cell),
      seconds: rounded(rank?.summary.seconds),
      low: rounded(rank?.summary.low),
      high: rounded(rank?.summary.high),
      trials: rank?.summary.trials,
      verdict: rank && outcome !== 'ok' ? (shownRatio(rank).verdict ?? outcome) : undefined,
      ratio: rounded(rank && shownRatio(rank).verdict && shownRatio(rank).ratio?.ratio),
      ratioLow: rounded(rank && shownRatio(rank).ratio?.low),
      ratioHigh: rounded(rank && shownRatio(rank).ratio?.high),
      startupSeconds: rounded(rank && typical(cell, (sample) => sample.startupSeconds)),
      ...Object.fromEntries(metrics.map((name) => [name, rank && medianMetric(cell, name as keyof Metrics)])),
      answerRows: cell.answer?.rows,
      joins: cell.joins.join(' '),
      executorsSeen: cell.executors,
      findings: cell.findings?.map((finding) => finding.kind).join(' '),
      problem: cell.problem?.message,
      ...Object.fromEntries(costs.map((name) => [name, rank && medianCost(cell, name)])),
    })),
  );
}

/** One line for each sample, whatever became of its cell. */
export function samplesCsv(run: Run): string {
  const identity = identify(run);
  const costs = costsIn(run);
  return recordsCsv(
    run.cells.flatMap((cell) =>
      cell.samples.map(
        ({ trial, pass, seconds, startupSeconds, flags, split, metrics, block, drift, cost }) => ({
          ...identity(cell),
          ...{ trial, pass, seconds, startupSeconds, flags: flags?.join(' ') },
          ...{ beforeMs: split?.beforeMs, betweenMs: split?.betweenMs, afterMs: split?.afterMs },
          ...metrics,
          ...(run.method.adaptive && { block, drift }),
          ...Object.fromEntries(costs.map((name) => [name, cost?.[name]])),
        }),
      ),
    ),
  );
}
