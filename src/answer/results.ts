// Compares answers, which are made of results.
import { distinct, listSome } from '../base/lists.js';
import { SAME } from './match.js';
import { orderMatch } from './order.js';
import { resultsMatch, UNSETTLED, type Comparing, type StoredAnswer, type StoredResult } from './stored.js';
import type { Match, OtherResult, Reservations, Rule, TakenAnswer } from './types.js';

/** Two answers. A mismatch speaks of `found`, taking `wanted` as right. */
export interface AnswerPair extends Omit<Comparing, 'onRows'> {
  found: StoredAnswer;
  wanted: StoredAnswer;
  /** `result` is absent for the main one. */
  onRows?: (rule: Rule, result?: string) => Promise<Match | undefined>;
}

/** How the main result is named where only some have one. */
export const LAST_QUERY = 'the last query';

export const isTableOrFolder = ({ name }: OtherResult): boolean => /^(table|folder|file) /.test(name);

export function otherNamed({ others }: TakenAnswer, name: string): OtherResult | undefined {
  return others?.find((other) => other.name === name);
}

/** A column's number, and the rules for order, mean the main result. answers/others.py has the same rule. */
function ruleForOther(rule: Rule, { written }: OtherResult): Rule {
  const named = (columns: string[] = []): string[] => columns.filter((column) => !/^\d+$/.test(column));
  const { unordered, tolerance, toleranceStated } = rule;
  return {
    ...{ ordered: false, unordered, tolerance, toleranceStated, byName: written && true },
    ...{ ignore: named(rule.ignore), anyListOrder: named(rule.anyListOrder), key: named(rule.key) },
  };
}

/** What differs from itself cannot be held to anything else. Undefined if that is the whole result. */
function comparingFor(pair: AnswerPair, rule: Rule, result?: string): Comparing | undefined {
  const varying = [pair.found, pair.wanted]
    .flatMap((side) => side.varying ?? [])
    .filter((one) => one.result === result);
  if (varying.some(({ columns }) => !columns)) return undefined;
  const ignore = distinct([...(rule.ignore ?? []), ...varying.flatMap(({ columns = [] }) => columns)]);
  const { sameShape, onRows } = pair;
  return { rule: { ...rule, ignore }, sameShape, onRows: onRows && ((given) => onRows(given, result)) };
}

export async function mainMatch(pair: AnswerPair): Promise<Match> {
  const comparing = comparingFor(pair, pair.rule);
  return comparing ? resultsMatch(pair.found, pair.wanted, comparing) : UNSETTLED;
}

export async function mainOrderMatch(pair: AnswerPair, isReference: boolean): Promise<Match> {
  const comparing = comparingFor(pair, pair.rule);
  return comparing ? orderMatch(pair.found, pair.wanted, comparing, isReference) : SAME;
}

function onlyOneHas(what: string, [having, lacking]: StoredAnswer[]): Match {
  return { same: false, details: [`${having?.label} has ${what}, and ${lacking?.label} does not`] };
}

/** `isSameCode` says that they are one source, or two commits of one variant. */
async function otherMatch(pair: AnswerPair, name: string, isSameCode: boolean): Promise<Match> {
  const sides = [pair.found, pair.wanted];
  const [own, other] = sides.map(({ answer }) => otherNamed(answer, name));
  const notCompared: Match = { ...SAME, notCompared: [name] };
  const comparing = comparingFor(pair, ruleForOther(pair.rule, (own ?? other) as OtherResult), name);
  if (!comparing) return notCompared;
  if (!own || !other) {
    const [having, lacking] = (own ? sides : sides.toReversed()) as [StoredAnswer, StoredAnswer];
    const { others, onlyNamed = [] } = lacking.answer;
    // Staging that another name has replaced may be a table that was renamed.
    const isReplaced =
      isSameCode && others?.some((one) => one.isRead && !otherNamed(having.answer, one.name));
    const isStaging = (own ?? other)?.isRead && !isReplaced;
    return !others || isStaging || onlyNamed.includes(name)
      ? notCompared
      : onlyOneHas('it', [having, lacking]);
  }
  const stored = ({ dir, label, takenUnder }: StoredAnswer, answer: OtherResult): StoredResult => {
    return { dir, label, answer, takenUnder: ruleForOther(takenUnder, answer) };
  };
  const [found, wanted] = [stored(pair.found, own), stored(pair.wanted, other)];
  const rows = await resultsMatch(found, wanted, comparing);
  // The keys that allow ties are about the main result.
  if (!rows.same)
    return own.traits?.limited && rows.cause ? { ...rows, remedy: 'Sort it by more columns.' } : rows;
  const order = await orderMatch(found, wanted, comparing, isSameCode);
  const excused = sides.flatMap(({ varying = [] }) => varying.filter(({ result }) => result === name));
  const columns = excused.flatMap(({ columns = [] }) => columns.map((column) => `${column} in ${name}`));
  return joined([rows, order, { ...SAME, notCompared: columns }]);
}

/** One for each other result of either side that `counts`. */
export async function otherMatches(
  pair: AnswerPair,
  isSameCode: boolean,
  counts: (result: OtherResult) => boolean = () => true,
): Promise<Match[]> {
  const all = [pair.wanted, pair.found].flatMap(({ answer }) => answer.others ?? []);
  const matches: Match[] = [];
  for (const result of distinct(all.filter(counts).map(({ name }) => name)))
    matches.push({ ...(await otherMatch(pair, result, isSameCode)), result });
  return matches;
}

export function joinedReservations(all: Reservations[]): Reservations {
  const names = (key: 'notCompared' | 'differing'): string[] | undefined => {
    const found = distinct(all.flatMap((one) => one[key] ?? []));
    return found.length > 0 ? found : undefined;
  };
  return {
    notCompared: names('notCompared'),
    differing: names('differing'),
    orderNotCompared: all.some((one) => one.orderNotCompared) || undefined,
    largestGap: all.flatMap((one) => one.largestGap ?? []).sort((a, b) => b.size - a.size)[0],
  };
}

/** The first mismatch, or else all that limits the agreement. */
export function joined(matches: Match[]): Match {
  const [first, ...further] = matches.filter(({ same }) => !same);
  if (!first)
    return {
      ...SAME,
      ...joinedReservations(matches),
      unsettled: matches.some((one) => one.unsettled) || undefined,
    };
  const also = further.flatMap(({ result }) => result ?? []);
  return {
    ...first,
    details: [...first.details, ...(also.length > 0 ? [`it also differs in ${listSome(also)}`] : [])],
  };
}

/** Two answers do not agree by having nothing to compare. */
function ifAnyCompared(matches: Match[]): Match[] {
  return matches.some(({ result = '', notCompared }) => !notCompared?.includes(result))
    ? matches
    : [...matches, UNSETTLED];
}

/** Of different sources that return nothing: what they write, or whatever they have if they write nothing. */
export async function writtenMatch(pair: AnswerPair): Promise<Match> {
  const writes = [pair.found, pair.wanted].some(({ answer }) => answer.others?.some(isTableOrFolder));
  const matches = await otherMatches(pair, false, (result) => !writes || isTableOrFolder(result));
  return joined(ifAnyCompared(matches));
}

/** Of one source, or of two commits of a variant: every result. */
export async function wholeMatch(pair: AnswerPair, compareMain = mainMatch): Promise<Match> {
  const sides = [pair.found, pair.wanted];
  const having = sides.filter(({ answer }) => !answer.noMain);
  if (having.length === 1)
    return onlyOneHas('a query at its end', having[0] === pair.found ? sides : sides.toReversed());
  const rows = having.length > 0 ? await compareMain(pair) : SAME;
  const order = having.length > 0 && rows.same ? await mainOrderMatch(pair, true) : SAME;
  const named = sides.map(({ answer }): Match => ({ ...SAME, notCompared: answer.onlyNamed }));
  const others = await otherMatches(pair, true);
  return joined([rows, order, ...(having.length > 0 ? others : ifAnyCompared(others)), ...named]);
}

/** Such as " in table daily: the numbers differ only by ...", to follow the words that say that they differ. */
export function whereAndWhy({ result, cause }: Match): string {
  return `${result ? ` in ${result}` : ''}${cause ? `: ${cause}` : ''}`;
}
