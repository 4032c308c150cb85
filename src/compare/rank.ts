import { groupBy } from '../base/lists.js';
import { answerConfig, answerGroup, variantOf } from '../results/cells.js';
import type { Cell, Run } from '../results/types.js';
import type { Estimate } from '../stats/estimate.js';
import { intervalsToFastest } from '../stats/selection.js';
import { verdictOf, type Verdict } from '../stats/verdict.js';
import type { Config } from '../suite/model/types.js';
import { shownSummaries } from './drift.js';
import { pairedRatios } from './paired.js';
import { summarize, type Summary } from './summary.js';

export interface RankedCell {
  cell: Cell;
  summary: Summary;
  /** It has the lowest time. That proves nothing unless it is also `ahead`. */
  fastest: boolean;
  /** Every other ranked cell is slower than this one, by its verdict. */
  ahead: boolean;
  /** Over the fastest, and paired. Absent for the fastest itself. */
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

/** The cells that worked in one ranking: the one with the lowest time, and each other one over it. */
export interface Contest {
  leader: Cell;
  rivals: { cell: Cell; ratio: Estimate }[];
}

export function contestsOf(run: Run): Contest[] {
  const timed = run.cells.flatMap((cell) => {
    const summary = cell.status === 'ok' ? summarize(cell) : undefined;
    return summary ? [{ cell, seconds: summary.seconds }] : [];
  });
  const groups = [...groupBy(timed, ({ cell }) => answerGroup(cell)).values()].flatMap((group) => {
    const [leader, ...rivals] = group.sort((a, b) => a.seconds - b.seconds);
    return leader ? [{ leader, rivals }] : [];
  });
  const familyOf = (...cells: Cell[]): string =>
    cells
      .map((cell) => variantOf(run, cell)?.kind)
      .sort()
      .join();
  const pairs = groups.flatMap(({ leader, rivals }) =>
    rivals.map(({ cell }) => ({ next: cell, base: leader.cell, family: familyOf(cell, leader.cell) })),
  );
  const ratios = new Map(pairedRatios(pairs).map((ratio, at) => [pairs[at]?.next, ratio]));
  return groups.map(({ leader, rivals }) => ({
    leader: leader.cell,
    rivals: rivals.map(({ cell, seconds }) => ({
      cell,
      ratio: ratios.get(cell) ?? { value: seconds / leader.seconds, trials: 0 },
    })),
  }));
}

function rank({ leader, rivals }: Contest, summaries: Map<Cell, Summary>, judged: boolean): RankedCell[] {
  const place = (cell: Cell): RankedCell => ({
    cell,
    summary: summaries.get(cell) as Summary,
    fastest: false,
    ahead: false,
  });
  const intervals = intervalsToFastest(rivals.map(({ ratio }) => ratio));
  const others = rivals.map(({ cell, ratio }, at): RankedCell => ({
    ...place(cell),
    ratio: { ratio: ratio.value, ...intervals[at] },
    ...(judged && { verdict: verdictOf(ratio, intervals[at]) }),
  }));
  const ahead = others.length > 0 && others.every(({ verdict }) => verdict === 'slower');
  return [{ ...place(leader), fastest: true, ahead }, ...others];
}

/** One ranking for each query and each choice of its data and parameters, in the run's order. */
export function rankRun(run: Run): Ranking[] {
  const summaries = shownSummaries(run);
  const contests = new Map(contestsOf(run).map((contest) => [answerGroup(contest.leader), contest]));
  return [...groupBy(run.cells, answerGroup)].map(([key, cells]) => {
    const { query, config } = cells[0] as Cell;
    const contest = contests.get(key);
    const ranked = contest ? rank(contest, summaries, run.method.mode !== 'smoke') : [];
    return {
      query,
      config: answerConfig(config),
      ranked,
      unranked: cells.filter((cell) => !summaries.has(cell)),
    };
  });
}
