import { whereAndWhy } from '../../answer/results.js';
import { plural } from '../../base/units.js';
import { describeCounter } from '../../compare/gate/counters.js';
import type { Summary } from '../../compare/summary.js';
import type { JudgedCell, Judgement, GateOutcome } from '../../compare/types.js';
import { cellName, describeBound, faultText, reservationTexts } from '../../compare/wording.js';
import type { Cell } from '../../results/types.js';
import { intervalOf } from '../../stats/estimate.js';
import { isCloselyBounded } from '../../stats/verdict.js';
import type { Tone } from '../content/table.js';
import { paragraphs, heading, table, type Blocks, type Document, type Paragraph } from '../document.js';
import { oneLine } from '../escape.js';
import { formatInterval, formatNumber, formatSeconds, present } from '../format.js';

const TIME_COLUMNS = [
  { name: 'cell' },
  { name: 'base', kind: 'number' },
  { name: 'new', kind: 'number' },
] as const;
const RATIO_COLUMNS = [
  { name: 'ratio', kind: 'number' },
  { name: '95% interval' },
  { name: 'verdict', kind: 'verdict' },
] as const;
const NO_RATIOS =
  "A smoke run's times are not measurements, so there are no ratios. For those, leave out --smoke.";
const VERDICT_TONES = { slower: 'warn', faster: 'good', equivalent: 'plain', inconclusive: 'plain' } as const;
const OUTCOME_TONES: Record<GateOutcome, Tone> = { failed: 'bad', inconclusive: 'warn', passed: 'good' };

/** A judgement in words, for the terminal, a job's summary and JUnit. */
export interface Wording {
  title: string;
  context: string[];
  rows: { columns: string[]; details: string[]; cell: JudgedCell }[];
  table: Blocks;
  unmatched: string[];
  /** Empty for a single query. */
  total: string[];
  headline: string;
}

const MOST_CAUSES = 2;

function timeOf(cell: Cell, summary: Summary | undefined): string {
  if (summary) return formatSeconds(summary.seconds);
  return cell.identical && cell.status === 'ok' ? 'not timed' : cell.status;
}

/** An inconclusive ratio comes with its bound. */
function verdictWithBound({ ratio, verdict }: Pick<JudgedCell, 'ratio' | 'verdict'>): string {
  const interval = ratio && verdict === 'inconclusive' && intervalOf(ratio);
  if (!interval) return verdict;
  const bound = describeBound(ratio.trials, interval);
  return isCloselyBounded(ratio.trials, interval) ? bound : `inconclusive, ${bound}`;
}

/** Only for a cell that is slower or does more work: between equal times, a cause would be a guess. */
function causeLines({ causes, verdict, faults }: JudgedCell): string[] {
  const isWorse =
    verdict === 'slower' || faults.some(({ kind }) => kind === 'regression' || kind === 'counter');
  if (!causes || !isWorse) return [];
  if (causes.length === 0) return verdict === 'slower' ? ['nothing in the event logs explains it'] : [];
  return causes
    .slice(0, MOST_CAUSES)
    .map(({ message }, at) => `${at === 0 ? 'likeliest cause' : 'also'}: it ${message}`);
}

function rowOf(cell: JudgedCell): Wording['rows'][number] {
  const { base, next, ratio, answer } = cell;
  const figures = ratio
    ? [formatNumber(ratio.value), formatInterval(intervalOf(ratio)), verdictWithBound(cell)]
    : ['', '', cell.identical ? 'identical' : 'not compared'];
  const details = [
    ...(cell.suspect && cell.doubt ? [cell.doubt] : []),
    ...(cell.answerDoubt ? [cell.answerDoubt] : []),
    ...(answer?.same === false
      ? [`the answer changed${whereAndWhy(answer)}`, ...answer.details, answer.remedy ?? []].flat()
      : reservationTexts(answer ?? {}, [
          ['base', base],
          ['new', next],
        ])),
    ...(base.unchecked === 'varies' && !next.unchecked && base.problem
      ? [`in the base, ${base.problem.message}`, base.problem.remedy ?? []].flat()
      : []),
    ...(next.status === 'wrong-answer'
      ? [next.problem?.details ?? [], next.problem?.remedy ?? []].flat()
      : []),
    ...causeLines(cell),
    ...(cell.measuredBecause ? [`measured because ${cell.measuredBecause}`] : []),
    ...cell.changes.filter((change) => !`/${cell.measuredBecause}`.endsWith(`/${change}`)),
    ...(cell.counters ?? []).map(describeCounter),
  ];
  const columns = [cellName(next), timeOf(base, cell.times.base), timeOf(next, cell.times.next), ...figures];
  return { columns, details, cell };
}

function totalLines({ total, smoke }: Judgement): string[] {
  if (!total || smoke) return [];
  const interval = formatInterval(intervalOf(total.ratio));
  const figure = `${formatNumber(total.ratio.value)}${interval && ` (${interval})`}${total.fault ? '' : `, ${verdictWithBound(total)}`}`;
  const ones = total.identical > 0 ? ', with 1 for each identical cell' : '';
  return [`Total, as the geometric mean of ${plural(total.cells, 'ratio')}${ones}: ${figure}.`];
}

/** `enforced` is whether the outcome decides the exit code. */
function headlineOf({ outcome, gated, cells, total }: Judgement, enforced: boolean): string {
  const faulty = cells.filter(({ faults }) => faults.length > 0).length;
  const identical = cells.filter((cell) => cell.identical).length;
  const checked = new Intl.ListFormat('en-GB').format(
    identical > 0 && identical === cells.length ? ['answers'] : gated,
  );
  const headlines: Record<GateOutcome, string> = {
    failed: `${enforced ? 'failed' : 'would fail'} on ${total?.fault ? 'the total and ' : ''}${faulty} of ${plural(cells.length, 'cell')}, checking ${checked}`,
    inconclusive: `${enforced ? 'is' : 'would be'} inconclusive: it found no fault in ${checked}, but could not judge every cell`,
    passed: `${enforced ? 'passed' : 'would pass'} ${plural(cells.length, 'cell')}, checking ${checked}`,
  };
  const untimed =
    identical > 0 ? ` ${plural(identical, 'cell was', 'cells were')} identical, and so not timed.` : '';
  return `${enforced ? 'The gate' : 'With --gate, the gate'} ${headlines[outcome]}.${untimed}`;
}

export function wordingOf(judgement: Judgement, enforced: boolean): Wording {
  const { suite, baseName, nextName, kind, synthetic, changes, cells } = judgement;
  const pairing = judgement.adaptive ? 'paired' : 'paired by trial';
  const method = kind === 'against' ? pairing : "by Welch's method";
  const ratios = judgement.smoke ? NO_RATIOS : `A ratio is new over base, ${method}.`;
  const columns = [...TIME_COLUMNS, ...(judgement.smoke ? [] : RATIO_COLUMNS)];
  const rows = cells.map(rowOf).map((row) => ({ ...row, columns: row.columns.slice(0, columns.length) }));
  const tones = cells.map(({ faults, verdict }) => (faults.length > 0 ? 'bad' : VERDICT_TONES[verdict]));
  const details = { name: 'what else changed', rows: rows.map((row) => row.details) };
  const names = (label: string, some: Cell[]): string[] =>
    some.length > 0 ? [`${label}: ${some.map(cellName).join(', ')}`] : [];
  return {
    title: `${suite}: ${nextName} against ${baseName}`,
    context: present(`${ratios}${synthetic ? ' The data is synthetic.' : ''}`, judgement.note, changes),
    rows,
    table: table({ columns, rows: rows.map((row) => row.columns), tones, details }, { overflow: 'fold' }),
    unmatched: [...names('Added', judgement.added), ...names('Removed', judgement.removed)],
    total: totalLines(judgement),
    headline: headlineOf(judgement, enforced),
  };
}

/** The outcome comes last, where a terminal stops. */
export function comparisonView(judgement: Judgement, enforced: boolean): Document {
  const { title, context, table: cells, total, unmatched, headline } = wordingOf(judgement, enforced);
  const faults = judgement.cells.flatMap(({ next, faults: own }) =>
    own.map((fault) => `${cellName(next)}: ${faultText(fault)}`),
  );
  const lines = (texts: string[]): Paragraph[] => paragraphs(texts.map(oneLine));
  const reasons = lines([judgement.total?.fault ?? '', ...faults, ...judgement.notes]);
  return {
    content: [
      heading(title, [lines(context), cells, lines([...total, ...unmatched])]),
      { kind: 'heading', title: headline, tone: OUTCOME_TONES[judgement.outcome], blocks: reasons },
    ],
  };
}

export function nothingToCompare(suite: string): string {
  return `${suite}: nothing was gated, because there is no baseline. Give one with --baseline or --against.`;
}
