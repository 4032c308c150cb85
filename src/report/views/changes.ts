// What changed between two applications.
import { sum } from '../../base/lists.js';
import { plural } from '../../base/units.js';
import type { Analysis, QuerySummary } from '../../eventlog/analysis.js';
import type { LogComparison, Reported } from '../../eventlog/diff/logs.js';
import { USUAL_NOISE } from '../../eventlog/diff/explain.js';
import { shownValues, versionChanges } from '../../eventlog/diff/settings.js';
import { queryLabel } from '../../eventlog/queries.js';
import { formatMs, shortened } from '../../eventlog/wording.js';
import { OPERATORS_NOTE } from '../content/operators.js';
import { plansContent } from '../content/plans.js';
import { known, tableOf } from '../content/table.js';
import {
  drawing,
  facts,
  fold,
  list,
  paragraphs,
  heading,
  table,
  type Blocks,
  type Document,
} from '../document.js';
import { present } from '../format.js';
import {
  aboutQuery,
  costText,
  findingsSection,
  MOST_QUERIES,
  MOST_VALUE,
  operatorsDrawing,
  overviewOf,
  stagesSection,
  titleOf,
  type Shown,
} from './eventlog.js';

const MOST_PLACES_ON_PAGE = 20;
const MOST_SETTINGS = 20;
const MOST_COMPARED_OPERATORS = 500;
const CAVEAT = 'One run of each gives no interval, so this is no verdict.';

type Pair = LogComparison['queries'][number];

/** A place where time was gained or lost. */
interface Place {
  label: string;
  about: string;
  base?: string;
  next?: string;
  /** Undefined where the two times are no comparison. */
  seconds?: number;
  pair?: Pair;
}

const time = (seconds: number): string => formatMs(Math.abs(seconds) * 1000);
const signed = (seconds: number): string => `${seconds < 0 ? '-' : '+'}${time(seconds)}`;
const moreOrLess = (seconds: number): string => `${time(seconds)} ${seconds < 0 ? 'less' : 'more'}`;

function headlineOf({ base, new: next, difference }: LogComparison): string {
  if (difference.seconds !== null)
    return `The new application took ${time(next.app.seconds)}, ${difference.seconds === 0 ? 'the same as' : `${moreOrLess(difference.seconds)} than`} the base's ${time(base.app.seconds)}.`;
  const state = ({ app: { status, seconds } }: Analysis): string =>
    ({ complete: 'took', failed: 'failed, in a run of', incomplete: 'is unfinished after' })[status] +
    ` ${time(seconds)}`;
  return `The new application ${state(next)}, and the base ${state(base)}. Neither is faster: only the queries that finished are compared.`;
}

function placeOf(pair: Pair): Place {
  const { base, new: next, extraSeconds } = pair;
  const shown = (query: QuerySummary | null): string =>
    query ? `${time(query.seconds)}${query.status === 'complete' ? '' : `, ${query.status}`}` : 'none';
  const query = (next ?? base) as QuerySummary;
  return {
    label: next ? queryLabel(next) : `base's ${queryLabel(query)}`,
    about: aboutQuery({ ...query, status: 'complete' }),
    base: shown(base),
    next: shown(next),
    seconds: extraSeconds ?? undefined,
    pair,
  };
}

/** The largest moves, in the direction of the whole first. Failures are always among them. */
function placesOf({ queries, difference }: LogComparison, most: number): Place[] {
  const direction = Math.sign(difference.seconds ?? difference.querySeconds) || 1;
  const size = ({ seconds, pair }: Place): number =>
    pair?.changes.some(({ kind }) => kind === 'failed') ? Number.MAX_VALUE : Math.abs(seconds ?? 0);
  const ranked = queries.map(placeOf).sort((a, b) => size(b) - size(a));
  const rest = ranked.slice(most);
  const places = ranked.slice(0, most);
  if (difference.seconds !== null) {
    const about = 'outside any query: start-up and its own code';
    places.push({ label: 'driver', about, seconds: difference.driverSeconds });
  }
  places.sort((a, b) => direction * ((b.seconds ?? 0) - (a.seconds ?? 0)));
  if (rest.length > 0) {
    const about = plural(rest.length, 'other query', 'other queries');
    places.push({ label: 'others', about, seconds: sum(rest.map(({ seconds = 0 }) => seconds)) });
  }
  return places;
}

function placesSection({ difference: { seconds, querySeconds } }: LogComparison, places: Place[]): Blocks {
  const rows = places.map((place, at) => ({
    label: place.label,
    link: place.pair && `place-${at}`,
    about: place.pair ? `${place.about} (${place.base} to ${place.next})` : place.about,
    text: known(place.seconds, signed),
    value: place.seconds ?? 0,
  }));
  const moves = tableOf(places, [
    ['change', (place) => known(place.seconds, signed), 'number'],
    ['base', ({ base = '' }) => base, 'number'],
    ['new', ({ next = '' }) => next, 'number'],
    ['where', ({ label }) => label],
    ['what it does', ({ about }) => about],
  ]);
  const title = (seconds || querySeconds) < 0 ? 'Where the time was saved' : 'Where the extra time went';
  const bars = drawing({ shape: 'bars', rows }, table(moves, { overflow: 'cut' }));
  return heading(seconds === null ? 'Query by query' : title, bars);
}

function causeText({ kind, message, seconds, unproven, otherQueries }: Reported): string {
  const sentence = `${kind}: ${message.replace(/(?<![.!?])$/, '.')}`;
  if (unproven) return `${sentence} The logs do not show that this is the cause.`;
  return seconds === 0 ? sentence : `${sentence} About ${signed(seconds)}${otherQueries ? ' in all' : ''}.`;
}

function causeSections({ causes, difference }: LogComparison): Blocks {
  const isContrary = ({ seconds }: Reported): boolean => seconds * difference.querySeconds < 0;
  const [first, ...others] = causes.filter((cause) => !isContrary(cause));
  return [
    first && heading(first.unproven ? 'Possible cause' : 'Likeliest cause', list([causeText(first)])),
    heading('Other causes', list(others.map(causeText))),
    heading('Working the other way', list(causes.filter(isContrary).map(causeText))),
  ];
}

function remarksOf({ base, causes, difference, queries }: LogComparison): string[] {
  const { seconds, driverSeconds, querySeconds, unexplainedSeconds } = difference;
  const whole = seconds ?? querySeconds;
  const isMuch = (part: number): boolean =>
    part * whole > 0 && Math.abs(part) >= Math.max(Math.abs(whole) / 3, USUAL_NOISE * base.app.seconds);
  const isNamed = causes.some((cause) => cause.seconds * querySeconds > 0);
  const unmatched =
    seconds !== null && queries.length > 0 && queries.every((pair) => !pair.base || !pair.new);
  const overlaps =
    seconds !== null &&
    Math.abs(seconds - driverSeconds - querySeconds) > Math.max(1, USUAL_NOISE * Math.abs(seconds));
  return present(
    unmatched && 'No query of one is like a query of the other, so these may be two different programs.',
    !isNamed &&
      whole !== 0 &&
      (seconds !== null || isMuch(querySeconds)) &&
      'Nothing in the logs explains the difference.',
    seconds !== null &&
      isMuch(driverSeconds) &&
      `The driver spent ${moreOrLess(driverSeconds)} outside any query, where a log records nothing.`,
    isMuch(unexplainedSeconds) &&
      `Queries took ${moreOrLess(unexplainedSeconds)} than any measured change accounts for. A log does not show how busy machines and storage were, or what code did with each row.`,
    overlaps &&
      'Some queries ran at the same time or are missing from a log, so the parts do not add up to the whole.',
  );
}

function settingsSection({ base, new: next, settings }: LogComparison, { isPage }: Shown): Blocks {
  const versions = versionChanges(base.app, next.app).map((one) => ({ ...one, key: `${one.key} version` }));
  const all = [...versions, ...settings].map((change) => [change.key, ...shownValues(change)]);
  const brief = (row: string[]): string[] =>
    row.map((text, at) => (at > 0 ? shortened(text, MOST_VALUE) : text));
  const rows = isPage ? all : all.slice(0, MOST_SETTINGS).map(brief);
  const columns = ['setting', 'base', 'new'].map((name) => ({ name }));
  return heading('Settings that differ', [
    table({ columns, rows }, { overflow: 'cut' }) || (isPage && paragraphs('None.')),
    rows.length < all.length &&
      paragraphs(`and ${all.length - rows.length} more, which --json and --html show`),
  ]);
}

/** A query's plan in each application that has one. */
function plansOf(comparison: LogComparison, pair: Pair) {
  return (['base', 'new'] as const).flatMap((side) => {
    const query = comparison[side].queries.find(
      ({ kind, id }) => kind === pair[side]?.kind && id === pair[side].id,
    );
    if (!query?.operators.length) return [];
    return { names: side === 'base' ? 'the base' : 'the new application', query };
  });
}

function planFolds(comparison: LogComparison, pair: Pair, isOpen = true): Blocks {
  return plansOf(comparison, pair).map(({ names, query }) =>
    fold(`Plan of ${queryLabel(query)} in ${names}`, operatorsDrawing(query.operators), isOpen),
  );
}

function pairSection(comparison: LogComparison, place: Place, at: number): Blocks {
  const { label, about, base, next, pair } = place;
  if (!pair) return undefined;
  const plans = plansOf(comparison, pair).map(({ names, query }) => {
    const operators = query.operators.slice(0, MOST_COMPARED_OPERATORS);
    return { names, text: operators.map(({ depth, text }) => '  '.repeat(depth) + text).join('\n') };
  });
  const changes = list(pair.changes.map(({ kind, message }) => ({ terms: [kind], text: `It ${message}.` })));
  const content = [
    paragraphs(`Base: ${base}. New: ${next}.`, 'note'),
    changes || (pair.extraSeconds !== null && paragraphs('No change that matters was measured.')),
    plans.length > 1 && plans[0]?.text !== plans[1]?.text && plansContent(plans, at === 0),
    planFolds(comparison, pair, at === 0),
  ];
  return heading(label, content, { aside: about, id: `place-${at}` });
}

/** After the causes, a page has each query's plans and both applications in full. */
function pageDetail(comparison: LogComparison, places: Place[], shown: Shown): Blocks {
  const application = (label: string, analysis: Analysis): Blocks =>
    heading(`${label}: ${titleOf(analysis.app)}`, [
      overviewOf(analysis),
      findingsSection(analysis),
      stagesSection(analysis, shown, { fold: 'closed' }),
    ]);
  return [
    heading('Query by query', [
      paragraphs(OPERATORS_NOTE, 'note'),
      places.map((place, at) => pairSection(comparison, place, at)),
    ]),
    application('Base', comparison.base),
    application('New', comparison.new),
  ];
}

/** A terminal has only the plans that were asked for, and what each application cost. */
function terminalDetail(comparison: LogComparison, { queries: ids = [] }: Shown): Blocks {
  const asked = ids.flatMap((id) =>
    comparison.queries.filter((pair) => pair.new?.kind === 'sql' && pair.new.id === id),
  );
  const cost = (label: string, analysis: Analysis): [string, string][] => [
    [label, titleOf(analysis.app)],
    ['', costText(analysis.cost)],
  ];
  return [
    asked.map((pair) => planFolds(comparison, pair)),
    asked.length > 0 && paragraphs(OPERATORS_NOTE),
    facts([...cost('Base', comparison.base), ...cost('New', comparison.new)]),
  ];
}

export function changesView(comparison: LogComparison, shown: Shown): Document {
  const { isPage } = shown;
  const { base, new: next } = comparison;
  const places = placesOf(comparison, isPage ? MOST_PLACES_ON_PAGE : MOST_QUERIES);
  const headline = headlineOf(comparison);
  const warnings = [
    ...base.app.warnings.map((warning) => `In the base: ${warning}`),
    ...next.app.warnings.map((warning) => `In the new application: ${warning}`),
  ];
  const changes = places.flatMap(
    ({ label, pair }) => pair?.changes.map(({ message }) => `${label} ${message}`) ?? [],
  );
  const content = [
    isPage
      ? [paragraphs(headline, 'headline'), paragraphs(CAVEAT, 'note'), paragraphs(warnings, 'caution')]
      : paragraphs(`${headline} ${CAVEAT}`),
    placesSection(comparison, places),
    causeSections(comparison),
    paragraphs(remarksOf(comparison).join(' '), 'caution'),
    !isPage && heading('What changed in those queries', list(changes)),
    settingsSection(comparison, shown),
    isPage ? pageDetail(comparison, places, shown) : terminalDetail(comparison, shown),
  ];
  return { title: `What changed: ${next.app.name || 'an unnamed application'}`, content };
}
