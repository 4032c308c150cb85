import { answerConfig, answerGroup } from '../results/cells.js';
import type { Cell, Run } from '../results/types.js';
import { intervalOf, pairedRatio } from '../stats/estimate.js';
import { verdictOf, type Verdict } from '../stats/verdict.js';
import type { Config } from '../suite/model/types.js';
import { summarize, trialValues, type Summary } from './summary.js';

export interface RankedCell {
  cell: Cell;
  summary: Summary;
  fastest: boolean;
  /** Over the fastest, paired by trial. Absent for the fastest itself. */
  ratio?: { ratio: number; low?: number; high?: number };
  /** Against the fastest. Absent for the fastest itself, and in smoke runs. */
  verdict?: Verdict;
}

/** The cells that answer one question on the same data. */
export interface Ranking {
  query: string;
  /** The axes that change the answer. */
  config: Config;
  /** Fastest first. */
  ranked: RankedCell[];
  unranked: Cell[];
}

function rankCells(cells: Cell[], withVerdicts: boolean): RankedCell[] {
  const [first, ...others] = cells
    .flatMap((cell) => {
      const summary = cell.status === 'ok' ? summarize(cell) : undefined;
      return summary ? [{ cell, summary }] : [];
    })
    .sort((a, b) => a.summary.seconds - b.summary.seconds);
  if (!first) return [];
  const fastestValues = trialValues(first.cell);
  const slower = others.map(({ cell, summary }): RankedCell => {
    const estimate = pairedRatio(trialValues(cell), fastestValues) ?? {
      value: summary.seconds / first.summary.seconds,
      trials: 0,
    };
    const ratio = { ratio: estimate.value, ...intervalOf(estimate) };
    return { cell, summary, fastest: false, ratio, ...(withVerdicts && { verdict: verdictOf(estimate) }) };
  });
  return [{ ...first, fastest: true }, ...slower];
}

/** One ranking for each query and each choice of its data and parameters, in the run's order. */
export function rankRun(run: Run): Ranking[] {
  const groups = new Map<string, { query: string; config: Config; cells: Cell[] }>();
  for (const cell of run.cells) {
    const key = answerGroup(cell);
    const group = groups.get(key) ?? { query: cell.query, config: answerConfig(cell.config), cells: [] };
    group.cells.push(cell);
    groups.set(key, group);
  }
  return [...groups.values()].map(({ query, config, cells }) => {
    const ranked = rankCells(cells, run.method.mode !== 'smoke');
    const placed = new Set(ranked.map(({ cell }) => cell));
    return { query, config, ranked, unranked: cells.filter((cell) => !placed.has(cell)) };
  });
}
