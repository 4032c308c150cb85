import { basename, join } from 'node:path';
import { answerCsv } from '../../answer/csv.js';
import { matchExpected, type Expected } from '../../answer/expected.js';
import { answersMatch, rowsOf, type StoredAnswer } from '../../answer/stored.js';
import type { Match, TakenAnswer } from '../../answer/types.js';
import { majority } from '../../answer/vote.js';
import { digestOf } from '../../base/digest.js';
import { safeName, writeFileAtomic } from '../../base/files.js';
import { groupBy } from '../../base/lists.js';
import { answerConfig, answerGroup, cellLabel } from '../../results/cells.js';
import type { Cell, Problem } from '../../results/types.js';
import { lacksAnswer } from '../policy/steps.js';
import { recordOf, type ReadyCell } from '../state.js';
import { compareLarge, type LargeMatches } from './large.js';
import type { Checking } from './types.js';

/** A cell that has given its answer. */
interface Answered extends StoredAnswer {
  cell: ReadyCell;
  record: Cell;
}

/** What is wrong with each cell's answer. A cell that is absent is right. */
type Wrong = Map<ReadyCell, Problem>;

const LONGEST_KEY = 100;

async function againstExpected(answers: Answered[], file: string, expected: Expected): Promise<Wrong> {
  const wrong: Wrong = new Map();
  for (const one of answers) {
    const { same, details } = matchExpected((await rowsOf(one)) ?? [], expected, one.cell.planned.query);
    if (!same) wrong.set(one.cell, { message: `its answer differs from ${basename(file)}`, details });
  }
  return wrong;
}

/** Cells whose answers match, within tolerance, that of the first of them. */
type Camp = [Answered, ...Answered[]];

async function byVote(checking: Checking, answers: Answered[]): Promise<Wrong> {
  const byDigest = groupBy(answers, ({ answer }) => answer.digest) as Map<string, Camp>;
  const firstWith = ({ digest }: TakenAnswer): ReadyCell => (byDigest.get(digest) as Camp)[0].cell;
  const distinct = [...byDigest.values()].map(([first]) => first);
  const large = distinct.length > 1 && distinct.some(({ answer }) => !answer.arrow);
  const onExecutors: LargeMatches = large
    ? await compareLarge(
        checking,
        distinct.map(({ cell }) => cell),
      )
    : () => undefined;
  const match = async (one: Answered, other: Answered): Promise<Match> =>
    onExecutors(firstWith(one.answer), other.cell) ?? answersMatch(one, other, one.cell.planned.query);
  const campOf = async (one: Answered, camps: Camp[]): Promise<Camp | undefined> => {
    for (const camp of camps) if ((await match(one, camp[0])).same) return camp;
    return undefined;
  };

  const camps: Camp[] = [];
  for (const same of byDigest.values()) {
    const camp = await campOf(same[0], camps);
    if (camp) camp.push(...same);
    else camps.push([...same]);
  }
  const wrong: Wrong = new Map();
  if (camps.length <= 1) return wrong;
  const ballots = camps.flatMap((camp, at) =>
    camp.map(({ cell }) => ({ source: cell.workload.file, answer: at })),
  );
  const winner = camps[majority(ballots) ?? -1];
  for (const camp of camps.filter((one) => one !== winner)) {
    // With no winner, a cell is shown beside the first answer that is not its own.
    const shownBeside = (winner ?? camps.find((one) => one !== camp)) as Camp;
    const other = shownBeside[0];
    const differs = `its answer differs from that of ${cellLabel(other.record)}`;
    const problem = winner
      ? { message: differs }
      : {
          message: `${differs}, and no answer has a majority of the source files`,
          remedy: 'Correct the one that is wrong, or say what is right with `expect` in a suite.yaml.',
        };
    for (const one of camp) wrong.set(one.cell, { ...problem, details: (await match(one, other)).details });
  }
  return wrong;
}

function answerFile({ query, config }: Cell): string {
  const key = Object.entries(answerConfig(config))
    .map(([axis, value]) => safeName(`${axis}=${value}`))
    .join('.');
  // Values may differ only in case, or be long.
  const short =
    Buffer.byteLength(key) > LONGEST_KEY || key !== key.toLowerCase()
      ? `${key.slice(0, 40)}.${digestOf(key).slice(0, 6)}`
      : key;
  return `answers/${safeName(query)}${key && `.${short}`}.csv`;
}

/** Returns the file, if the answer was small enough to keep. */
async function saveAgreed({ dir, journal }: Checking, right: Answered[]): Promise<string | undefined> {
  const model = right.find(({ answer }) => answer.columns) ?? right[0];
  if (!model || model.cell.against) return undefined;
  if (model.answer.rows === 0) {
    const name = cellLabel({ variant: model.record.query, config: answerConfig(model.record.config) });
    const warning = `the answer of ${name} is empty, so agreement proves little. Check its parameters and data.`;
    journal.add({ type: 'warned', warning });
  }
  const rows = await rowsOf(model);
  if (!rows) return undefined;
  const file = answerFile(model.record);
  await writeFileAtomic(join(dir, file), answerCsv(rows, model.answer.columns));
  return file;
}

async function settle(checking: Checking, cells: ReadyCell[]): Promise<void> {
  const { dir, journal } = checking;
  const answers = cells.flatMap((cell): Answered[] => {
    const record = recordOf(journal.state, cell);
    return record.answer ? [{ dir, cell, record, answer: record.answer }] : [];
  });
  const expect = cells[0]?.planned.query.expect;
  const wrong = await (expect
    ? againstExpected(answers, expect, checking.expected.get(expect) as Expected)
    : byVote(checking, answers));
  const file = await saveAgreed(
    checking,
    answers.filter(({ cell }) => !wrong.has(cell)),
  );
  journal.add({
    type: 'checked',
    cells: cells.map((cell) => ({ cell: cell.id, problem: wrong.get(cell), file })),
  });
}

/** Compares the answers of each query whose pending cells have all answered, and so makes them ok or wrong. */
export async function checkAnswers(checking: Checking): Promise<void> {
  const { state } = checking.journal;
  const groups = groupBy(
    [...state.cells.values()],
    (cell) => `${cell.against} ${answerGroup(recordOf(state, cell))}`,
  );
  const isReady = (cell: ReadyCell): boolean =>
    recordOf(state, cell).samples.length > 0 && !lacksAnswer(state, cell);
  for (const cells of groups.values()) {
    const pending = cells.filter((cell) => recordOf(state, cell).status === 'pending');
    if (pending.length > 0 && pending.every(isReady)) await settle(checking, cells);
  }
}
