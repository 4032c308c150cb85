// A suite's totals, and the one-line form of a long suite, in words that every format uses.
import { distinct, groupBy, listSome } from '../../base/lists.js';
import { plural } from '../../base/units.js';
import { shownRatio, type RankedCell } from '../../compare/rank.js';
import {
  LONG_SUITE,
  sharedSides,
  sideKey,
  totalsOf,
  type TotalSide,
  type Totals,
} from '../../compare/totals.js';
import { describeBound } from '../../compare/wording.js';
import type { Native } from '../../eventlog/plan/names.js';
import { agrees, answerConfig, isSmoke, type CellName, whyUntimed } from '../../results/cells.js';
import type { Cell, Run } from '../../results/types.js';
import { intervalOf, inverted, type Estimate } from '../../stats/estimate.js';
import { verdictOf } from '../../stats/verdict.js';
import { paragraphs, heading, table, type Blocks } from '../document.js';
import { formatInterval, formatNumber, formatRatio, formatRatioInterval, formatSeconds } from '../format.js';
import { measuredNote } from '../notes.js';
import { agreementOf, verdictText, type CellRow, type Section } from '../sections.js';
import { known, tableOf, type TableColumn, type TextTable } from './table.js';

type Namer = (name: string) => string;
type QueryLine = { section?: Section; verdict: string };

/** More than this would not fit on one line. */
const MOST_SIDES = 4;
const MOST_NAMED = 3;

/** Whether it has many queries that share a few variants and configs, and so is shown with one line for each query. */
export function isLong(run: Run): boolean {
  const queries = sharedSides(run) ?? [];
  const asksOneQuestion = run.cells.every(({ config }) => Object.keys(answerConfig(config)).length === 0);
  return queries.length >= LONG_SUITE && (queries[0]?.length ?? 0) <= MOST_SIDES && asksOneQuestion;
}

/** A lone variant's name says nothing beside its config. `named` gives the text to show for a name. */
export function sideLabel({ cells }: Run, side: Omit<CellName, 'query'>, named: Namer = String): string {
  const axes = Object.entries(side.config).map(([axis, value]) => `${named(axis)}=${named(value)}`);
  const isLone = axes.length > 0 && cells.every(({ variant }) => variant === side.variant);
  return (isLone ? axes : [named(side.variant), ...axes]).join(' ');
}

/** Such as "1.8x faster (1.7x to 1.9x)". A speed-up is the inverse of the ratio. */
function ratioText(ratio: Estimate): string {
  const interval = intervalOf(ratio);
  if (!interval) return `${formatNumber(ratio.value)}x the time, with no verdict`;
  const verdict = verdictOf(ratio);
  const times = (value: number): string => `${formatNumber(value)}x`;
  if (verdict === 'faster') return `${times(1 / ratio.value)} faster (${formatInterval(inverted(interval))})`;
  if (verdict === 'slower') return `${times(ratio.value)} slower (${formatInterval(interval)})`;
  const bound = verdict === 'equivalent' ? verdict : describeBound(ratio.trials, interval);
  return `${times(ratio.value)} the time (${formatInterval(interval)}), ${bound}`;
}

/** A few long queries can outweigh many short ones. */
function contrarySum({ ratio, seconds }: TotalSide, base: TotalSide): string {
  const isContrary = ratio && Math.log(ratio.value) * Math.log(seconds / base.seconds) < 0;
  return isContrary ? `, but ${formatSeconds(seconds)} against ${formatSeconds(base.seconds)} in sum` : '';
}

/** Only queries with a verdict are named. */
function extremes(run: Run, { parts = [] }: TotalSide): string[] {
  const named = (verdict: 'faster' | 'slower'): string[] => {
    const decided = parts
      .filter(({ ratio }) => verdictOf(ratio) === verdict)
      .map(({ next: { query }, ratio }) =>
        verdict === 'faster'
          ? { query, size: 1 / ratio.value, interval: inverted(intervalOf(ratio)) }
          : { query, size: ratio.value, interval: intervalOf(ratio) },
      )
      .sort((a, b) => b.size - a.size);
    if (decided.length === 0) return [];
    const names = decided
      .slice(0, MOST_NAMED)
      .map(
        ({ query, size, interval }) => `${query} (${formatRatio(size)}, ${formatRatioInterval(interval)})`,
      );
    return [`It is ${verdict} in ${decided.length} of ${parts.length}, most of all in ${listSome(names)}.`];
  };
  return isLong(run) ? [...named('faster'), ...named('slower')] : [];
}

function nativeSentence({ cells }: TotalSide): string[] {
  const shares = cells.flatMap(({ native }) => native ?? []);
  if (!shares[0]) return [];
  const partial = cells
    .filter(({ native }) => native && native.operators < native.of)
    .map(({ query }) => query);
  const whole = `${shares.length - partial.length} of ${plural(shares.length, 'plan')} ran wholly in ${shares[0].mark}.`;
  return [partial.length > 0 ? `${whole} Part of ${listSome(partial)} fell back.` : whole];
}

function leftOutNotes({ leftOut }: Totals): string[] {
  const reasons = [
    ...groupBy(leftOut, (cell) => (cell.status === 'ok' ? whyUntimed(cell) : cell.status)),
  ].map(([status, cells]) => `${cells.map(({ query }) => query).join(', ')} (${status})`);
  return reasons.length > 0 ? [`Left out of the total: ${reasons.join('; ')}.`] : [];
}

/** One for each side but the base. A smoke run has none. */
export function totalHeadlines(run: Run, named?: Namer): string[] {
  const [base, ...rivals] = totalsOf(run)?.sides ?? [];
  if (!base || isSmoke(run)) return [];
  return rivals.flatMap((side) =>
    side.ratio
      ? `${sideLabel(run, side, named)} against ${sideLabel(run, base, named)}: ${ratioText(side.ratio)}${contrarySum(side, base)}.`
      : [],
  );
}

function totalRemarks(run: Run, totals: Totals): string[] {
  const { sides } = totals;
  const unchecked = distinct(
    sides.flatMap(({ cells }) => cells.filter((cell) => !agrees(cell)).map(({ query }) => query)),
  );
  return [
    ...sides.flatMap((side) => {
      const text = [...extremes(run, side), ...nativeSentence(side)].join(' ');
      return text && sides.length > 1 ? `${sideLabel(run, side)}: ${text}` : text;
    }),
    ...leftOutNotes(totals),
    isSmoke(run) ? 'In a smoke run, whichever cell comes first also pays for warming the JVM.' : '',
    unchecked.length > 0 ? `The total counts ${listSome(unchecked)}, whose answers are unchecked.` : '',
  ];
}

export function totalSection(run: Run, headlines: string[] = []): Blocks {
  const totals = totalsOf(run);
  if (!totals) return undefined;
  const [counted, absent] = [totals.sides[0].cells.length, totals.leftOut.length];
  const title = `Total of ${absent > 0 ? `${counted} of ` : ''}${plural(counted + absent, 'query', 'queries')}`;
  const sums = tableOf<TotalSide>(totals.sides, [
    ['Cells', (side) => sideLabel(run, side)],
    ['Sum', ({ seconds }) => formatSeconds(seconds), 'number'],
    ['Geometric mean of the ratios', ({ ratio }) => (isSmoke(run) ? '' : known(ratio, ratioText))],
  ]);
  const file = { name: 'totals', title: `${title}.`, context: measuredNote(run) };
  const notes = paragraphs(totalRemarks(run, totals));
  return heading(title, [paragraphs(headlines, 'headline'), table(sums, { notes, file })], { id: 'total' });
}

/** A long suite, with a row for each query and a column of times for each side. */
export function queriesTable(run: Run, sections: Section[]): TextTable {
  const sides = sharedSides(run)?.[0] ?? [];
  const rowOf = ({ rows }: Section, side: Cell): CellRow | undefined =>
    rows.find(({ cell }) => sideKey(cell) === sideKey(side));
  const compared = ({ rows }: Section): RankedCell[] =>
    rows.flatMap(({ rank }) => (rank && shownRatio(rank).verdict ? rank : []));
  const rivals = distinct(sections.flatMap(compared).map(({ cell }) => sideKey(cell)));
  const verdictOn = (rank: RankedCell): string =>
    `${rivals.length > 1 ? `${sideLabel(run, rank.cell)}: ` : ''}${verdictText(rank, true)}`;
  const cellsOf = ({ rows }: Section): Cell[] => rows.map(({ cell }) => cell);
  const share = ({ operators, of }: Native): string => `${Math.floor((100 * operators) / Math.max(1, of))}%`;
  const nativeOf = ({ rows }: Section): string =>
    rows.flatMap(({ cell }) => (cell.native ? share(cell.native) : [])).join(', ');
  const rival = sides.find((side) => rivals.length === 1 && sideKey(side) === rivals[0]);
  const timeColumn = (side: Cell): TableColumn<QueryLine> => [
    sideLabel(run, side),
    ({ section }) => known(section && rowOf(section, side), ({ time, outcome }) => time || outcome),
    'number',
  ];
  // Each verdict after a query's first has a line of its own, as several would not fit on one.
  const lines = sections.flatMap((section): QueryLine[] => {
    const [verdict = '', ...more] = compared(section).map(verdictOn);
    return [{ section, verdict }, ...more.map((other) => ({ verdict: other }))];
  });
  return tableOf(lines, [
    ['Query', ({ section }) => section?.name ?? ''],
    ...sides.map(timeColumn),
    [rival ? `${sideLabel(run, rival)} is` : 'Verdicts', ({ verdict }) => verdict, 'verdict'],
    ['Native', ({ section }) => known(section, nativeOf), 'number'],
    ['Answers', ({ section }) => (section ? agreementOf(cellsOf(section), true) : ''), 'verdict'],
  ]);
}
