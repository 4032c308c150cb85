import { isDeepStrictEqual } from 'node:util';
import { joinedReservations } from '../answer/results.js';
import { formatDuration, plural } from '../base/units.js';
import { differences } from '../compare/differences.js';
import { baseOf, rankRun, shownRatio, type RankedCell, type Ranking } from '../compare/rank.js';
import { summarize } from '../compare/summary.js';
import { describeBound, reservationTexts } from '../compare/wording.js';
import { agrees, answerConfig, cellLabel, isSmoke, whyUntimed } from '../results/cells.js';
import type { Cell, Problem, QueryRecord, Run, Sample } from '../results/types.js';
import { median } from '../stats/basics.js';
import { inverted, type Interval } from '../stats/estimate.js';
import { isCloselyBounded } from '../stats/verdict.js';
import type { Config } from '../suite/model/types.js';
import { printedSummary } from './content/printed.js';
import { effectsTable, shortAxes } from './content/sweep.js';
import type { TextTable, Tone } from './content/table.js';
import { formatInterval, formatRatio, formatRatioInterval, formatSeconds, present } from './format.js';
import { distinct, listSome } from '../base/lists.js';

/** A cell in the words that every format uses. Only a ranked cell has times. */
export interface CellRow {
  cell: Cell;
  label: string;
  rank?: RankedCell;
  time: string;
  interval: string;
  jobs: string;
  startup: string;
  /** The verdict, or the status of an unranked cell. */
  outcome: string;
  tone: Tone;
  observations: string[];
  problem?: Problem;
}

/** The cells that answer one question on the same data. */
export interface Section {
  query: QueryRecord;
  config: Config;
  /** Such as "q2" or "q2 scale=0.1". */
  name: string;
  /** Such as "3 variants agree, 1 row". */
  agreement: string;
  /** Fastest first, except in a smoke run. */
  rows: CellRow[];
  /** Of each axis. Empty unless several vary. */
  effects: TextTable;
}

export function configText(config: Config, joint = ' '): string {
  return Object.entries(config)
    .map(([axis, value]) => `${axis}=${value}`)
    .join(joint);
}

export function sectionName({ query, config }: Pick<Cell, 'query' | 'config'>): string {
  return `${query} ${configText(answerConfig(config))}`.trimEnd();
}

export function labelsOf(rows: CellRow[], most?: number): string {
  const labels = rows.map(({ label }) => label);
  return listSome(labels, most);
}

/** Another measure of a cell's samples, summarized as its seconds are, so that the two can be compared. */
export function typical(cell: Cell, pick: (sample: Sample) => number | undefined): number | undefined {
  const samples = cell.samples.flatMap((sample) => {
    const seconds = pick(sample);
    return seconds === undefined ? [] : [{ ...sample, seconds }];
  });
  const values = samples.map((sample) => sample.seconds);
  return values.includes(0) ? median(values) : summarize({ ...cell, samples })?.seconds;
}

export function limitSeconds(run: Run, cell: Cell): number {
  return cell.cancelled?.seconds ?? run.method.timeoutSeconds;
}

export function timeLimit(run: Run, cell: Cell): string {
  return `> ${formatDuration(limitSeconds(run, cell))}`;
}

export function boundText(rank: RankedCell): string | undefined {
  const { low, high } = shownRatio(rank).ratio ?? {};
  if (low === undefined || high === undefined) return undefined;
  return describeBound(rank.summary.trials, { low, high });
}

/** Such as "1.38x slower (1.10 to 1.73)". A brief one leaves it to the interval to show that it is inconclusive. */
export function verdictText(rank: RankedCell, isBrief = false): string {
  const { ratio, verdict } = shownRatio(rank);
  if (rank.reference) return 'reference';
  if (!ratio) return rank.ahead ? 'fastest' : 'lowest time';
  const { low = 0, high = Infinity } = ratio;
  const bracket = (interval: Partial<Interval>): string =>
    ratio.low === undefined ? '' : ` (${formatRatioInterval(interval)})`;
  if (verdict === 'slower') return `${formatRatio(ratio.ratio)} slower${bracket(ratio)}`;
  if (verdict === 'faster' && rank.overReference)
    return `${formatRatio(1 / ratio.ratio)} faster${bracket(inverted(ratio))}`;
  const isClose = isCloselyBounded(rank.summary.trials, { low, high });
  const open = isClose ? boundText(rank) : !isBrief && verdict;
  const figures = formatRatio(ratio.ratio) + bracket(ratio);
  return present(figures, verdict === 'inconclusive' ? open : verdict).join(', ');
}

const UNRANKED_TONES: Partial<Record<Cell['status'], Tone>> = {
  failed: 'bad',
  'wrong-answer': 'bad',
  'not-applied': 'bad',
  timeout: 'warn',
};

function rowOf(run: Run, { axes, variants }: QueryRecord, ranking: Ranking, cell: Cell): CellRow {
  const short = shortAxes(Object.keys(axes));
  const varied = Object.entries(cell.config).filter(([axis]) => !(axis in ranking.config));
  const config = Object.fromEntries(varied.map(([axis, value]) => [short.get(axis) ?? axis, value]));
  // Beside several settings, a lone variant's name is only more to read.
  const variant = short.size > 0 && variants.length === 1 ? '' : cell.variant;
  const label = cellLabel({ variant, config }).trim();
  const rank = ranking.ranked.find((ranked) => ranked.cell === cell);
  if (!rank) {
    const time = cell.status === 'timeout' ? timeLimit(run, cell) : '';
    const outcome =
      cell.status === 'ok' ? whyUntimed(cell) : cell.problem?.undecided ? 'differs' : cell.status;
    const tone = UNRANKED_TONES[cell.status] ?? 'quiet';
    return { cell, label, time, interval: '', jobs: '', startup: '', outcome, tone, observations: [] };
  }
  const judged = !isSmoke(run) && ranking.ranked.length > 1;
  const base = baseOf(ranking)?.cell ?? cell;
  const jobMs = typical(cell, (sample) => sample.metrics?.jobMs);
  const startup = typical(cell, (sample) => sample.startupSeconds);
  return {
    cell,
    label,
    rank,
    time: formatSeconds(rank.summary.seconds),
    interval: formatInterval(rank.summary),
    jobs: jobMs === undefined ? '' : formatSeconds(jobMs / 1000),
    startup: startup === undefined ? '' : formatSeconds(startup),
    outcome: judged ? verdictText(rank) : 'ok',
    tone: judged && (rank.ahead || rank.overReference?.verdict === 'faster') ? 'good' : 'plain',
    observations:
      judged && cell !== base && shownRatio(rank).verdict !== 'equivalent' ? differences(cell, base) : [],
  };
}

function sizeOf({ answer, notCompared = [] }: Cell): string | undefined {
  if (!answer?.noMain) return answer && (answer.rows === 0 ? 'empty answer' : plural(answer.rows, 'row'));
  const names = (answer.others ?? []).map(({ name }) => name).filter((name) => !notCompared.includes(name));
  return names.length > 2 ? plural(names.length, 'result') : names.join(' and ');
}

/** A brief one does not count the cells that agree. */
export function agreementOf(cells: Cell[], isBrief = false): string {
  const noun = distinct(cells.map((cell) => cell.variant)).length === cells.length ? 'variant' : 'cell';
  const undecided = cells.filter(({ problem }) => problem?.undecided).length;
  const wrong = cells.filter((cell) => cell.status === 'wrong-answer').length - undecided;
  const right = cells.filter(agrees);
  const unchecked = cells.filter((cell) => cell.status === 'ok' && !agrees(cell)).length;
  const failed = cells.filter((cell) => cell.status === 'failed').length;
  const parts = [
    right[0] && sizeOf(right[0]),
    undecided > 0 && (right.length === 0 ? 'they differ' : `${undecided} differ`),
    wrong > 0 &&
      (wrong > 1 && right.length + undecided === 0 ? 'no agreed answer' : plural(wrong, 'wrong answer')),
    failed > 0 && `${failed} failed`,
    unchecked > 0 && `${plural(unchecked, 'answer')} unchecked`,
    printedSummary(cells),
  ].filter(Boolean);
  if (right.length > 1) parts.unshift(isBrief ? 'agree' : `${plural(right.length, noun)} agree`);
  if (right.length === 1 && !(isBrief && parts.length > 0)) parts.unshift(`1 ${noun} answered`);
  const sides = right.map((cell): [string, Cell] => [cell.variant, cell]);
  return [parts.join(', ') || 'no answer', ...reservationTexts(joinedReservations(right), sides)].join('; ');
}

/** A problem that several cells share is shown once. */
function withProblemsOnce(rows: CellRow[]): CellRow[] {
  return rows.map((row) => {
    const first = row.tone === 'bad' && rows.find(({ problem }) => isDeepStrictEqual(problem, row.problem));
    if (!first || first === row || !row.problem) return row;
    return { ...row, problem: { message: `as in ${first.label}` } };
  });
}

export function sectionsOf(run: Run): Section[] {
  return rankRun(run).flatMap((ranking) => {
    const query = run.queries.find(({ id }) => id === ranking.query);
    if (!query) return [];
    const cells = [...ranking.ranked.map(({ cell }) => cell), ...ranking.unranked];
    if (isSmoke(run)) cells.sort((a, b) => run.cells.indexOf(a) - run.cells.indexOf(b));
    return {
      query,
      config: ranking.config,
      name: sectionName(ranking),
      agreement: agreementOf(cells),
      rows: withProblemsOnce(
        cells.map((cell) => ({ ...rowOf(run, query, ranking, cell), problem: cell.problem })),
      ),
      effects: effectsTable(isSmoke(run) ? [] : ranking.ranked.map(({ cell }) => cell), query),
    };
  });
}
