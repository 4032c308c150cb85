// Judges the answers to one question. Different sources share less of an answer than cells of one source do.
import { basename } from 'node:path';
import { SAME } from '../../answer/match.js';
import { looksSorted, sortOf } from '../../answer/order.js';
import {
  isTableOrFolder,
  joinedReservations,
  LAST_QUERY,
  mainMatch,
  mainOrderMatch,
  otherMatches,
  otherNamed,
  wholeMatch,
  writtenMatch,
} from '../../answer/results.js';
import { readRows } from '../../answer/stored.js';
import type { Match } from '../../answer/types.js';
import { groupBy } from '../../base/lists.js';
import { hasMain } from '../transitions/answer.js';
import type { Checked } from '../transitions/events.js';
import { expectKey, type Expectation } from '../prepare/expected.js';
import { pairOf, sourceKey } from './pairs.js';
import type { Answered, Checking } from './types.js';
import { differsFrom, isReference, vote, type Compare, type Findings } from './vote.js';

async function holdToExpected(
  checking: Checking,
  answers: Answered[],
  file: string,
  found: Findings,
): Promise<void> {
  const { expected, otherData } = checking;
  for (const one of answers.filter(({ varying }) => !varying?.some(({ result }) => !result))) {
    const { query, variant } = one.cell.planned;
    const rows = (await readRows({ ...one, label: variant.id })) ?? { rows: [], label: variant.id };
    const match = await (expected.get(expectKey(query)) as Expectation)(rows, query);
    if (match.same) {
      found.matches.push([one.cell, match]);
      continue;
    }
    const problem = differsFrom(basename(file), match);
    if (otherData && query.expectAs?.scale === undefined)
      problem.remedy = `${basename(file)} holds the answer for the suite's own data, and ${otherData} gives it other data. Remove \`expect\` to compare the variants with each other.`;
    found.wrong.set(one.cell, problem);
  }
}

/** A cell that does not sort has no say in which sort is right. */
async function holdOrders(checking: Checking, answers: Answered[], found: Findings): Promise<void> {
  const right = answers.filter(({ cell }) => !found.wrong.has(cell));
  const sortIn = ({ answer, cell }: Answered): ReturnType<typeof sortOf> =>
    sortOf(answer, cell.planned.query);
  const isLed = right.some((one) => isReference(one) && sortIn(one));
  const voters: Answered[] = [];
  for (const one of right.length > 1 ? right : [])
    if (isLed || sortIn(one)?.keys.length || (await looksSorted(one))) voters.push(one);
  const others = right.filter((one) => !voters.includes(one));
  const model = voters[0] ?? others.find(sortIn) ?? others.find(({ answer }) => !answer.traits);
  await vote(checking, voters, (pair, _, wanted) => mainOrderMatch(pair, isReference(wanted)), found);
  for (const one of others.filter((other) => model && other !== model))
    found.matches.push([one.cell, await mainOrderMatch(pairOf(checking, one, model as Answered), false)]);
}

/** Names each further result of a source that is not known to be the same in all the others. */
async function nameTheRest(checking: Checking, sources: Answered[][], found: Findings): Promise<void> {
  const [model, ...rest] = sources as [Answered[], ...Answered[][]];
  for (const cells of rest) {
    const pair = {
      ...pairOf(checking, cells[0] as Answered, model[0] as Answered),
      sameShape: true,
      onRows: undefined,
    };
    const isSettled = ({ result }: Match): boolean =>
      [pair.found, pair.wanted].some(({ answer }) => answer.noMain) &&
      [pair.found, pair.wanted].every(({ answer }) => otherNamed(answer, result ?? '')?.written);
    for (const match of await otherMatches(pair, false)) {
      const { result = '', same, unsettled, notCompared, orderNotCompared } = match;
      if (same && !notCompared && !orderNotCompared && (!unsettled || isSettled(match))) continue;
      const isOnBoth = [pair.found, pair.wanted].every(({ answer }) => otherNamed(answer, result));
      const named = {
        ...SAME,
        notCompared: notCompared ?? [result],
        differing: isOnBoth && !same ? [result] : [],
      };
      for (const { cell, answer } of [...model, ...cells])
        if (otherNamed(answer, result)) found.matches.push([cell, named]);
    }
  }
}

export async function judge(checking: Checking, answers: Answered[]): Promise<Omit<Checked, 'file'>[]> {
  const found: Findings = { wrong: new Map(), matches: [] };
  const right = (): Answered[] => answers.filter(({ cell }) => !found.wrong.has(cell));
  const sources = (): Answered[][] => [...groupBy(right(), ({ cell }) => sourceKey(cell)).values()];
  const returning = answers.filter(hasMain);
  const writing = answers.filter((one) => !hasMain(one) || one.answer.others?.some(isTableOrFolder));
  const isMixed = returning.length > 0 && returning.length < answers.length;

  // Cells of one source meet twice: over the main result, and then over all results.
  const mains = new Map<string, Match>();
  const mainOnce: Compare = async (pair, one, other) => {
    const key = JSON.stringify([one.cell.id, other.cell.id]);
    const match = mains.get(key) ?? (await mainMatch(pair));
    mains.set(key, match);
    return match;
  };
  const whole: Compare = (pair, one, other) => wholeMatch(pair, () => mainOnce(pair, one, other));

  if (returning.length < answers.length && sources().length > 1)
    await vote(checking, writing, writtenMatch, found);
  const expect = answers[0]?.cell.planned.query.expect;
  if (expect) await holdToExpected(checking, returning, expect, found);
  else await vote(checking, returning, mainOnce, found);
  await holdOrders(checking, returning, found);
  for (const cells of sources()) await vote(checking, cells, whole, found);
  if (sources().length > 1) await nameTheRest(checking, sources(), found);

  const matches = groupBy(found.matches, ([cell]) => cell);
  const hasNoPeer = isMixed && !writing.some(hasMain);
  return answers.map((one) => {
    const { cell, answer } = one;
    const own = (matches.get(cell) ?? []).map(([, match]) => match);
    const named = [
      ...(isMixed && !hasNoPeer && hasMain(one) ? [LAST_QUERY] : []),
      ...(answer.onlyNamed ?? []),
    ];
    const isApart = hasNoPeer && !hasMain(one);
    return {
      cell: cell.id,
      problem: found.wrong.get(cell),
      unchecked: isApart ? 'no-query' : own.some(({ unsettled }) => unsettled) ? 'sums' : undefined,
      reservations: joinedReservations([...own, { notCompared: named }]),
    };
  });
}
