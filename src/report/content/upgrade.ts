// The decision that a run with several versions of Spark opens on, in words that every format uses.
import { distinct, groupBy, listSome } from '../../base/lists.js';
import { plural } from '../../base/units.js';
import { errorClassOf, upgradedCells, type Upgraded } from '../../compare/upgrade.js';
import { reservationTexts } from '../../compare/wording.js';
import { cellLabel, variantOf, withoutAxis } from '../../results/cells.js';
import type { Cell, Run, Upgrade } from '../../results/types.js';
import { splitStatements } from '../../suite/scan/statements.js';
import { code, list, paragraphs, heading, type Blocks, type Item } from '../document.js';
import { present } from '../format.js';
import { configText } from '../sections.js';
import { placeNote, sharedErrors } from './errors.js';
import type { Tone } from './table.js';

export interface Decision {
  title: string;
  /** Such as "11 the same, 1 with another answer, 4 failing". */
  tally: string;
  section: Blocks;
  /** Those whose errors it gives. */
  explained: Cell[];
}

type Namer = (cell: Cell) => string;

const TALLIES: Record<Upgrade['outcome'], string> = {
  same: 'the same',
  differs: 'with another answer',
  fails: 'failing',
  'failed-before': 'failed before',
  unchecked: 'not known',
};

function retryText({ retry, status }: Cell): string {
  if (!retry) return '';
  const setting = configText(retry.conf);
  const texts = {
    same: `mended by ${setting}${retry.apartFrom ? `, apart from ${listSome(retry.apartFrom)}, which differs from itself` : ''}`,
    differs: `not mended by ${setting}, with which ${status === 'failed' ? 'it gives another answer' : 'it still differs'}`,
    fails: `not mended by ${setting}, with which it ${status === 'failed' ? 'still ' : ''}fails`,
    unchecked: `runs with ${setting}, but its answer is unchecked`,
  };
  return `: ${texts[retry.outcome]}`;
}

function errorEntries(cells: Cell[], nameOf: Namer, after: (cell: Cell) => string): Item[] {
  return sharedErrors(cells).map(({ cause, details, cells: met }) => ({
    terms: met.map((cell) => `${nameOf(cell)}${placeNote(cell)}${after(cell)}`),
    under: [paragraphs(cause, 'quiet'), code(details?.join('\n'))],
  }));
}

/** What the same answer does not show. */
function reservation(run: Run, { older, newer }: Upgraded): string {
  const [before, after] = [older.answer, newer.answer];
  const { kind, source = '', output } = variantOf(run, older) ?? {};
  // A run of an earlier release took no other results.
  if (kind === 'sql' && !output && !before?.others && splitStatements(source).length > 1)
    return "only the last statement's rows were compared";
  const results = [...(before && !before.noMain ? [before] : []), ...(before?.others ?? [])];
  const isEmpty = results.every(({ rows, onlyNulls }) => rows === 0 || onlyNulls);
  const sides = [older, newer].map((cell): [string, Cell] => [cell.config.spark ?? '', cell]);
  return present(
    reservationTexts(newer, sides),
    isEmpty && 'the answer is empty or only nulls, which proves little',
    String(before?.traits?.types) !== String(after?.traits?.types) && 'a column has another type',
    String(before?.columns) !== String(after?.columns) && 'a column has another name',
  ).join('; ');
}

function groupsOf(run: Run, all: Upgraded[], nameOf: Namer): Blocks {
  const having = (outcome: Upgrade['outcome']): Upgraded[] => all.filter((one) => one.outcome === outcome);
  const newerOf = (some: Upgraded[]): Cell[] => some.map(({ newer }) => newer);
  const entryOf = ([remark, some]: [string, Upgraded[]]): Item => ({
    terms: [newerOf(some).map(nameOf).join(', ')],
    under: paragraphs(remark, 'quiet'),
  });
  const group = (title: string, tone: Tone, some: Upgraded[], entries: Item[]): Blocks =>
    heading(`${title} (${some.length})`, list(entries), { tone });
  const broken = (title: string, some: Upgraded[]): Blocks =>
    group(title, 'bad', some, errorEntries(newerOf(some), nameOf, retryText));
  const [before, unknown, same] = [having('failed-before'), having('unchecked'), having('same')];
  const failing = groupBy(having('fails'), ({ newer }) =>
    newer.status === 'timeout' ? 'Timed out' : `Failing with ${errorClassOf(newer) ?? 'another error'}`,
  );
  const nowText = (cell: Cell): string =>
    before.find(({ older }) => older === cell)?.newer.status === 'ok'
      ? ': it works now'
      : ': it still does not work';
  const remedyOf = ({ older, newer }: Upgraded): string =>
    [older, newer].find(({ status }) => status === 'wrong-answer')?.problem?.remedy ?? '';
  const olderOnes = before.map(({ older }) => older);
  const doubts = [...groupBy(unknown, (one) => `${one.doubt}. ${remedyOf(one)}`.trim())];
  const reservations = [...groupBy(same, (one) => reservation(run, one))];
  return [
    broken('Another answer', having('differs')),
    [...failing].map(([title, some]) => broken(title, some)),
    group('Failed before', 'warn', before, errorEntries(olderOnes, nameOf, nowText)),
    group('Not known', 'warn', unknown, doubts.map(entryOf)),
    group('The same', 'good', same, reservations.sort(([a], [b]) => a.length - b.length).map(entryOf)),
  ];
}

function mendingSentence(all: Upgraded[]): string {
  const broken = all.filter(({ outcome }) => outcome === 'differs' || outcome === 'fails');
  const tried = broken.flatMap(({ newer }) => newer.retry ?? []);
  if (tried.length === 0) return '';
  const settings = listSome(distinct(tried.map(({ conf }) => configText(conf))));
  const mended = tried.filter(({ outcome }) => outcome === 'same').length;
  return ` ${settings} is known to mend ${mended} of the ${broken.length} that changed or failed.`;
}

/** One for each newer version. */
export function decisionsOf(run: Run): Decision[] {
  const titleOf = ({ older, newer }: Upgraded): string =>
    `Spark ${older.config.spark} to ${newer.config.spark}`;
  const hasVariants = (id: string): boolean =>
    run.queries.some((one) => one.id === id && one.variants.length > 1);
  const nameOf: Namer = ({ query, variant, config }) =>
    cellLabel({
      variant: hasVariants(query) ? `${query} ${variant}` : query,
      config: withoutAxis(config, 'spark'),
    });
  return [...groupBy(upgradedCells(run), titleOf)].map(([title, all]) => {
    const tally = Object.entries(TALLIES)
      .flatMap(([outcome, words]) => {
        const count = all.filter((one) => one.outcome === outcome).length;
        return count > 0 ? `${count} ${words}` : [];
      })
      .join(', ');
    const areQueries = distinct(all.map(({ newer }) => newer.query)).length === all.length;
    const count = areQueries ? plural(all.length, 'query', 'queries') : plural(all.length, 'cell');
    const headline = `${count}: ${tally}.${mendingSentence(all)}`;
    return {
      title,
      tally,
      section: heading(title, [paragraphs(headline, 'headline'), groupsOf(run, all, nameOf)]),
      explained: all.flatMap(({ older, newer, outcome }) => {
        if (outcome === 'failed-before') return older;
        return outcome === 'differs' || outcome === 'fails' ? newer : [];
      }),
    };
  });
}
