// Holds each cell's later answers to its first.
import { uncheckedRemedy } from '../../answer/causes.js';
import { mainMatch, otherMatches, otherNamed, whereAndWhy, type AnswerPair } from '../../answer/results.js';
import type { Match, Varying } from '../../answer/types.js';
import { groupBy } from '../../base/lists.js';
import { upgradedCells } from '../../compare/upgrade.js';
import { hasAnswer } from '../../driver/workloads.js';
import { answerGroup, cellKey } from '../../results/cells.js';
import type { Problem } from '../../results/types.js';
import type { Repeated } from '../transitions/events.js';
import { howToTake } from '../policy/steps.js';
import { isMeasurable, recordOf, type ReadyCell, type RunState } from '../state.js';
import { answered, pairOf, sourceKey } from './pairs.js';
import type { Answered, Checking } from './types.js';

/** The cells whose answers this one's is held to. */
function peersOf(state: RunState, cell: ReadyCell): ReadyCell[] {
  const record = recordOf(state, cell);
  return [...state.cells.values()].filter((other) => {
    if (other === cell || !hasAnswer(other.workload)) return false;
    const its = recordOf(state, other);
    const related =
      other.against === cell.against
        ? answerGroup(its) === answerGroup(record)
        : cellKey(its) === cellKey(record);
    return related && (its.answer !== undefined || (isMeasurable(its) && !its.unchecked));
  });
}

const isSameCode = (cell: ReadyCell, peer: ReadyCell): boolean =>
  peer.against !== cell.against || sourceKey(peer) === sourceKey(cell);

/** Of the result with that name, or else of the main one. */
async function matchIn(pair: AnswerPair, result?: string): Promise<Match> {
  if (result === undefined) return mainMatch(pair);
  return (await otherMatches(pair, true, ({ name }) => name === result))[0] as Match;
}

/** Columns are named only if nothing else in the result differs. */
async function varyingIn(pair: AnswerPair, { result, columns = [] }: Match): Promise<Varying> {
  const { answer, columns: borrowed } = pair.wanted;
  const width =
    (result === undefined ? (answer.columns ?? borrowed) : otherNamed(answer, result)?.columns)?.length ?? 0;
  if (columns.length === 0 || columns.length >= width) return { result };
  const found = { ...pair.found, varying: [{ result, columns }] };
  return (await matchIn({ ...pair, found, onRows: undefined }, result)).same
    ? { result, columns }
    : { result };
}

function problemOf(execution: string, match: Match, { columns = [] }: Varying): Problem {
  return {
    message: `its answer differs from itself: ${execution} gave another than its first${whereAndWhy(match)}`,
    remedy:
      match.remedy ??
      `It may use the clock or random values, or keep state between executions. ${uncheckedRemedy(columns)}`,
    details: match.details,
  };
}

async function repeatsOf(checking: Checking, first: Answered): Promise<Omit<Repeated, 'cell'>> {
  const { cell, record, answer } = first;
  const peers = peersOf(checking.journal.state, cell);
  const alone = peers.length === 0 && !cell.planned.query.expect;
  const othersCount = alone || answer.noMain || peers.some((peer) => isSameCode(cell, peer));
  const found: Omit<Repeated, 'cell'> = {
    alone,
    varying: [...(record.varying ?? [])],
    floatsVary: record.floatsVary,
  };
  for (const later of record.unverified?.answers ?? []) {
    const pair = pairOf(checking, { ...first, answer: later.answer }, first, ['later', 'first']);
    const names = later.answer.others && answer.others ? [...answer.others, ...later.answer.others] : [];
    for (const result of new Set([...(answer.noMain ? [] : [undefined]), ...names.map(({ name }) => name)])) {
      if (found.varying.some((one) => one.result === result)) continue;
      const isInBoth = [answer, later.answer].every((one) => result === undefined || otherNamed(one, result));
      if (!isInBoth) {
        // Its name is made from the clock, or at random.
        found.varying.push({ result });
        continue;
      }
      // A file of the code's own is as likely a log as data.
      const counts = result === undefined || (othersCount && !result.startsWith('file '));
      const quick = await matchIn({ ...pair, onRows: undefined }, result);
      // Rows are saved from further executions. They can explain a difference that was seen, and cannot undo it.
      const needsRows = counts && (quick.same ? quick.unsettled && !record.floatsVary : !quick.columns);
      const onRows = needsRows ? await matchIn(pair, result) : quick;
      const match = onRows.same && !quick.same ? quick : onRows;
      if (needsRows && match.same) found[match.unsettled ? 'unsettled' : 'floatsVary'] = true;
      if (match.same) continue;
      const varying = await varyingIn(pair, match);
      found.varying.push(varying);
      // Random values and times can be close by chance, and no tolerance would hold.
      const isRandom = varying.columns && (otherNamed(answer, result ?? '') ?? answer).traits?.random;
      const told = isRandom ? { ...match, cause: undefined, remedy: undefined } : match;
      if (counts) found.problem ??= problemOf(later.execution, told, varying);
    }
  }
  return found;
}

export async function checkRepeats(checking: Checking): Promise<void> {
  const { journal } = checking;
  for (const cell of journal.state.cells.values()) {
    if (!recordOf(journal.state, cell).unverified) continue;
    for (const first of answered(checking, cell))
      journal.add({ type: 'repeated', cell: cell.id, ...(await repeatsOf(checking, first)) });
  }
}

/** Whether a clock or a random value may be to blame for a difference, which only a second execution can show. */
async function isDoubtful(checking: Checking, one: Answered): Promise<boolean> {
  const { answer, record, cell } = one;
  const mayVary = [answer, ...(answer.others ?? [])].some(({ traits, written }) => traits?.random ?? written);
  const isOnce = record.samples.length + (record.warmups?.length ?? 0) < 2;
  if (!mayVary || !isOnce || record.writes === 'outside' || record.status !== 'pending') return false;
  const { state } = checking.journal;
  // The newer Spark may yet answer, with the older one's settings.
  if (upgradedCells(state.run).some(({ older, outcome }) => older === record && outcome === 'fails'))
    return true;
  for (const peer of peersOf(state, cell).flatMap((other) => answered(checking, other))) {
    const pair = { ...pairOf(checking, one, peer), onRows: undefined };
    const isWhole = answer.noMain ?? peer.answer.noMain ?? isSameCode(cell, peer.cell);
    const matches = [await mainMatch(pair), ...(isWhole ? await otherMatches(pair, true) : [])];
    if (matches.some(({ same }) => !same)) return true;
  }
  return false;
}

export async function repeatDoubtful(checking: Checking, cells: ReadyCell[]): Promise<void> {
  const { journal, aside, context } = checking;
  const doubtful: Answered[] = [];
  for (const one of cells.flatMap((cell) => answered(checking, cell)))
    if (await isDoubtful(checking, one)) doubtful.push(one);
  for (const { cell } of [...groupBy(doubtful, (one) => one.cell.runtimeKey).values()].flat()) {
    context.progress({ message: `Checking whether ${cell.id} differs from itself` });
    const execution = await aside?.execute(cell, { phase: 'answer', take: howToTake(cell) });
    if (execution?.status !== 'finished' || !execution.answer) continue;
    const { application, answer } = execution;
    journal.add({ type: 'answered', cell: cell.id, application, answer });
  }
}
