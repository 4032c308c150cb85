import type { Cell, Run, Versus } from '../results/types.js';
import { baseOf, rankRun, shownRatio } from './rank.js';
import { summarize } from './summary.js';
import { totalRecords } from './totals.js';
import { tuningOf } from './tuning.js';
import { upgradeOf } from './upgrade.js';

function versusOf(run: Run): Map<Cell, Versus> {
  const found = new Map<Cell, Versus>();
  for (const { ranked } of rankRun(run)) {
    const leader = baseOf({ ranked })?.cell;
    for (const one of ranked) {
      const { ratio, verdict } = shownRatio(one);
      if (!leader || !ratio || !verdict) continue;
      found.set(one.cell, { variant: leader.variant, config: leader.config, ...ratio, verdict });
    }
  }
  return found;
}

function withSummary(cell: Cell): Cell {
  const summary = summarize(cell);
  if (!summary) return cell;
  return { ...cell, summary: { seconds: summary.seconds, low: summary.low, high: summary.high } };
}

/** The run with the figures that results.json holds for other programs. bench itself always recomputes them. */
export function withFigures(run: Run): Run {
  const versus = versusOf(run);
  return {
    ...run,
    cells: run.cells.map((cell) => ({ ...withSummary(cell), versus: versus.get(cell) })),
    totals: totalRecords(run),
    upgrade: upgradeOf(run),
    tuning: run.tuning && tuningOf(run, run.tuning),
    against: run.against && { ...run.against, cells: run.against.cells.map(withSummary) },
  };
}
