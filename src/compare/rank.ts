import { groupBy } from '../base/lists.js';
import { answerConfig, answerGroup, isTimed, SETTINGS_AXIS } from '../results/cells.js';
import { referenceAmong } from '../results/references.js';
import type { Cell, Run } from '../results/types.js';
import { intervalOf, type Estimate, type Interval } from '../stats/estimate.js';
import { intervalsToFastest } from '../stats/selection.js';
import { verdictOf, type Verdict } from '../stats/verdict.js';
import type { Config } from '../suite/model/types.js';
import { rivalRatios } from './paired.js';
import { summarize, timeOf, type Summary } from './summary.js';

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
  /** It is the cell that the query's ratios are given against. */
  reference?: boolean;
  /** Over the reference, if the query has one that worked. Absent for the reference itself. */
  overReference?: Pick<RankedCell, 'ratio' | 'verdict'>;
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

/** The cells that worked in one ranking: the one that leads, and each other one over it. */
export interface Contest {
  leader: Cell;
  /** The leader is the query's reference. Otherwise it has the lowest time. */
  isReference: boolean;
  rivals: { cell: Cell; ratio: Estimate }[];
}

export function contestsOf(run: Run, led: 'by-fastest' | 'by-reference'): Contest[] {
  const groups = [...groupBy(run.cells.filter(isTimed), answerGroup).values()].map((cells) => {
    const reference = led === 'by-reference' ? referenceAmong(run, cells) : undefined;
    const timed = cells.map((cell) => ({ cell, seconds: timeOf(cell).value }));
    const byTime = timed.sort((a, b) => a.seconds - b.seconds).map(({ cell }) => cell);
    const leader = (reference ?? byTime[0]) as Cell;
    const pairs = byTime.flatMap((next) => (next === leader ? [] : { next, base: leader }));
    return { leader, isReference: leader === reference, pairs };
  });
  const all = groups.flatMap(({ pairs }) => pairs);
  const ratios = groupBy(rivalRatios(run, all), ({ base }) => base);
  return groups.map(({ leader, isReference }) => {
    const rivals = (ratios.get(leader) ?? []).map(({ next, ratio }) => ({ cell: next, ratio }));
    return { leader, isReference, rivals };
  });
}

/** A reference is chosen beforehand, so its intervals need not allow for the choice of the fastest. */
export function intervalsIn({ isReference }: Contest, ratios: Estimate[]): (Interval | undefined)[] {
  return isReference ? ratios.map((ratio) => intervalOf(ratio)) : intervalsToFastest(ratios);
}

function overLeader(contest: Contest, judged: boolean): Map<Cell, Pick<RankedCell, 'ratio' | 'verdict'>> {
  const ratios = contest.rivals.map(({ ratio }) => ratio);
  const intervals = intervalsIn(contest, ratios);
  return new Map(
    contest.rivals.map(({ cell, ratio }, at) => {
      const shown = { ratio: { ratio: ratio.value, ...intervals[at] } };
      return [cell, judged ? { ...shown, verdict: verdictOf(ratio, intervals[at]) } : shown];
    }),
  );
}

function withReference(ranked: RankedCell[], contest: Contest | undefined, judged: boolean): RankedCell[] {
  if (!contest?.isReference) return ranked;
  const over = overLeader(contest, judged);
  return ranked.map((one) => ({
    ...one,
    reference: one.cell === contest.leader,
    overReference: over.get(one.cell),
  }));
}

/** A cell's ratio and verdict as they are shown: against the reference if there is one, or else the fastest. */
export function shownRatio(ranked: RankedCell): Pick<RankedCell, 'ratio' | 'verdict'> {
  return ranked.reference === undefined
    ? { ratio: ranked.ratio, verdict: ranked.verdict }
    : (ranked.overReference ?? {});
}

/** The cell that a ranking's shown ratios are given against. */
export function baseOf({ ranked }: Pick<Ranking, 'ranked'>): RankedCell | undefined {
  return ranked.find(({ reference }) => reference) ?? ranked[0];
}

function rank(contest: Contest, judged: boolean): RankedCell[] {
  const place = (cell: Cell) => ({
    cell,
    summary: summarize(cell) as Summary,
    fastest: false,
    ahead: false,
  });
  const others = [...overLeader(contest, judged)].map(([cell, over]) => ({ ...place(cell), ...over }));
  const ahead = others.length > 0 && others.every(({ verdict }) => verdict === 'slower');
  return [{ ...place(contest.leader), fastest: true, ahead }, ...others];
}

/** One ranking for each query and each choice of its data and parameters, in the run's order. */
export function rankRun(run: Run): Ranking[] {
  const byGroup = (all: Contest[]): Map<string, Contest> =>
    new Map(all.map((one) => [answerGroup(one.leader), one]));
  const contests = byGroup(contestsOf(run, 'by-fastest'));
  const hasReference = run.queries.some(
    ({ reference, axes }) =>
      reference !== undefined || 'spark' in axes || 'preset' in axes || SETTINGS_AXIS in axes,
  );
  const toReference = byGroup(hasReference ? contestsOf(run, 'by-reference') : []);
  const judged = run.method.mode !== 'smoke';
  return [...groupBy(run.cells, answerGroup)].map(([key, cells]) => {
    const { query, config } = cells[0] as Cell;
    const contest = contests.get(key);
    const ranked = withReference(contest ? rank(contest, judged) : [], toReference.get(key), judged);
    return { query, config: answerConfig(config), ranked, unranked: cells.filter((cell) => !isTimed(cell)) };
  });
}
