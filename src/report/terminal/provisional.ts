// What a run shows while it is still measuring.
import { shownRatio } from '../../compare/rank.js';
import type { Cell, Run } from '../../results/types.js';
import { alignColumns } from '../columns.js';
import { oneLine } from '../escape.js';
import { sectionsOf, type CellRow } from '../sections.js';
import { plural } from '../../base/units.js';
import { presumedRight } from '../../results/cells.js';

function progressOf({ warmups = [], samples }: Cell): string {
  if (samples.length > 0) return plural(samples.length, 'sample');
  return warmups.length > 0 ? plural(warmups.length, 'warm-up') : '';
}

/** Neither "ok" nor "no samples" is a finding, and the first may not be true yet. */
function outcomeOf({ cell, rank, outcome }: CellRow, ranked: number): string {
  return cell.status !== 'ok' || (rank && ranked > 1) ? outcome : '';
}

export function provisionalTable(run: Run): string[] {
  const rows = sectionsOf({ ...run, cells: run.cells.map(presumedRight) }).flatMap(({ name, rows: own }) => {
    const ranked = own.filter(({ rank }) => rank).length;
    return own.map((row, at) => [
      at === 0 ? oneLine(name) : '',
      oneLine(row.label),
      row.time,
      progressOf(row.cell),
      outcomeOf(row, ranked),
    ]);
  });
  return ['Provisional:', ...alignColumns(rows, [2]).map((line) => `  ${line}`.trimEnd())];
}

/** One line for each comparison that has a verdict, by a key that stays the same while the verdict does. */
export function verdictLines(run: Run): Map<string, string> {
  const lines = sectionsOf(run).flatMap(({ name, rows }) => {
    const base = rows.find(({ rank }) => rank?.reference) ?? rows[0];
    return rows.flatMap(({ label, rank, outcome }): [string, string][] => {
      const { verdict } = rank ? shownRatio(rank) : {};
      if (!verdict || verdict === 'inconclusive') return [];
      const pair = `${name}, ${label} against ${base?.label}`;
      return [[`${pair} ${verdict}`, oneLine(`${pair}: ${outcome}`)]];
    });
  });
  return new Map(lines);
}
