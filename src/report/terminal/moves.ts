// What `--watch` shows of a query that it has measured: its table, and how its changed cells moved.
import { rivalRatios, type CellRatio } from '../../compare/paired.js';
import { shownRatio } from '../../compare/rank.js';
import { summarize } from '../../compare/summary.js';
import { answerGroup, cellKey, cellLabel, isTimed } from '../../results/cells.js';
import type { Cell, Run } from '../../results/types.js';
import { intervalOf, type Estimate } from '../../stats/estimate.js';
import { oneLine } from '../escape.js';
import { formatRatio, formatRatioInterval, formatSeconds, present } from '../format.js';
import { sectionsOf } from '../sections.js';
import { createScreen, type TerminalOptions } from '../writers/terminal.js';
import { renderQueries } from './table.js';

/** A cell's results in one round, and a digest of what it ran. */
export interface CellVersion {
  record: Cell;
  code: string;
}

export interface MeasuredQuery {
  /** It has the cells of one query. */
  run: Run;
  /** Each cell, with its query's cells from the round in which it was last timed. */
  cells: (CellVersion & { earlier: CellVersion[] })[];
}

function ratioText(ratio: Estimate): string {
  const interval = formatRatioInterval(intervalOf(ratio));
  return formatRatio(ratio.value) + (interval && ` (${interval})`);
}

function areApart(one: Estimate, other: Estimate): boolean {
  const [first, second] = [one, other].map(intervalOf);
  return Boolean(first && second && (first.high < second.low || second.high < first.low));
}

const timeText = (cell: Cell): string => formatSeconds(summarize(cell)?.seconds as number);

/** The machine's speed may change between saves, so only a ratio to an unchanged cell is a move. */
export function moveLines({ run, cells }: MeasuredQuery): string[] {
  const timed = cells.filter(({ record }) => isTimed(record));
  return timed.flatMap(({ record, code, earlier }) => {
    const then = (cell: Cell): CellVersion | undefined =>
      earlier.find((one) => isTimed(one.record) && cellKey(one.record) === cellKey(cell));
    const own = then(record);
    if (!own || own.code === code) return [];
    for (const other of timed.filter((one) => answerGroup(one.record) === answerGroup(record))) {
      const its = then(other.record);
      if (its?.code !== other.code) continue;
      const ratioOf = (next: Cell, base: Cell): Estimate =>
        (rivalRatios(run, [{ next, base }])[0] as CellRatio).ratio;
      const [before, now] = [ratioOf(own.record, its.record), ratioOf(record, other.record)];
      const doubt = areApart(before, now) ? '' : ' The intervals do not rule out noise.';
      return `${cellLabel(record)} went from ${ratioText(before)} to ${ratioText(now)} the time of ${cellLabel(other.record)}, which has not changed.${doubt}`;
    }
    return `${cellLabel(record)} took ${timeText(own.record)} before, and ${timeText(record)} now. No unchanged cell ran beside it, so the machine's speed may have moved too.`;
  });
}

export function renderMeasured(measured: MeasuredQuery, options: TerminalOptions & { dir?: string }): string {
  const screen = createScreen(options);
  const ranks = sectionsOf(measured.run).flatMap(({ rows }) => rows.flatMap(({ rank }) => rank ?? []));
  const isOpen = ranks.some((rank) => shownRatio(rank).verdict === 'inconclusive');
  const notes = present(
    moveLines(measured),
    isOpen && 'One JVM cannot settle a close comparison. A run without --watch takes more.',
  );
  return [
    renderQueries(measured.run, options),
    ...notes.flatMap((note) => screen.paragraph(oneLine(note), 2)),
  ].join('\n');
}
