import { join } from 'node:path';
import { answerCsv } from '../../answer/csv.js';
import { readRows } from '../../answer/stored.js';
import { digestOf } from '../../base/digest.js';
import { fitName, safeName, writeFileAtomic } from '../../base/files.js';
import { groupBy } from '../../base/lists.js';
import { differsFromItself, isComparable } from '../../compare/answers.js';
import { answerConfig, answerGroup } from '../../results/cells.js';
import type { Cell } from '../../results/types.js';
import { lacksAnswer } from '../policy/steps.js';
import { recordOf, type ReadyCell, type RunState } from '../state.js';
import { hasMain } from '../transitions/answer.js';
import { compareWithOlder } from './against.js';
import { retryWithOlderAnsi } from './ansi.js';
import { Aside } from './aside.js';
import { cautionsOn } from './cautions.js';
import { judge } from './judge.js';
import { answered } from './pairs.js';
import { checkRepeats, repeatDoubtful } from './repeats.js';
import type { Answered, Checking } from './types.js';

const LONGEST_KEY = 100;

function answerFile({ query, config }: Cell): string {
  const key = Object.entries(answerConfig(config))
    .map(([axis, value]) => safeName(`${axis}=${value}`))
    .join('.');
  // Values may differ only in case, or be long.
  const short =
    Buffer.byteLength(key) > LONGEST_KEY || key !== key.toLowerCase()
      ? `${[...key].slice(0, 40).join('')}.${digestOf(key).slice(0, 6)}`
      : key;
  return `answers/${fitName(`${safeName(query)}${key && `.${short}`}`, 251)}.csv`;
}

/** Returns the file, if the answer was small enough to keep. */
async function saveAgreed(dir: string, model: Answered): Promise<string | undefined> {
  const answer = await readRows(model);
  if (!answer) return undefined;
  const file = answerFile(model.record);
  await writeFileAtomic(join(dir, file), answerCsv(answer.rows, model.answer.columns));
  return file;
}

async function settle(checking: Checking, cells: ReadyCell[]): Promise<void> {
  const { dir, journal } = checking;
  // An answer that changes is no evidence for the others.
  const answers = cells
    .flatMap((cell) => answered(checking, cell))
    .filter((one) => !differsFromItself(one.record));
  const judged = new Map((await judge(checking, answers)).map((one) => [one.cell, one]));
  const right = answers.filter((one) => hasMain(one) && !judged.get(one.cell.id)?.problem);
  const named = right.filter(({ answer }) => answer.columns);
  const model =
    named.find(({ cell, record }) => record.variant === cell.planned.query.reference) ?? named[0] ?? right[0];
  let file: string | undefined;
  if (model && !model.cell.against) {
    for (const warning of await cautionsOn(model, right)) journal.add({ type: 'warned', warning });
    file = await saveAgreed(dir, model);
  }
  const hasFile = new Set(right.map(({ cell }) => cell));
  // A cell that is right stays pending until it has a time, if it is to get one.
  const decided = cells.filter((cell) => {
    const { identical, samples } = recordOf(journal.state, cell);
    return judged.get(cell.id)?.problem ?? identical ?? samples.length > 0;
  });
  journal.add({
    type: 'checked',
    cells: decided.map((cell) => ({
      ...judged.get(cell.id),
      cell: cell.id,
      file: hasFile.has(cell) ? file : undefined,
    })),
  });
}

/** The cells that must give the same answer. */
export function questionsOf(state: RunState): ReadyCell[][] {
  const keyOf = (cell: ReadyCell): string => `${cell.against} ${answerGroup(recordOf(state, cell))}`;
  return [...groupBy([...state.cells.values()], keyOf).values()];
}

function readyQuestions(state: RunState): ReadyCell[][] {
  return questionsOf(state).filter((cells) => {
    const pending = cells.filter((cell) => recordOf(state, cell).status === 'pending');
    const isReady = (cell: ReadyCell): boolean => {
      const { answer, samples } = recordOf(state, cell);
      return answer !== undefined || (samples.length > 0 && !lacksAnswer(state, cell));
    };
    return pending.length > 0 && pending.every(isReady);
  });
}

/** Compares the answers of each query whose pending cells have all answered, and so makes them ok or wrong. */
export function checkAnswers(given: Omit<Checking, 'aside'>): Promise<void> {
  const { journal } = given;
  const checking = { ...given, aside: new Aside(given) };
  return checking.aside.during(async () => {
    await repeatDoubtful(checking, readyQuestions(journal.state).flat());
    await checkRepeats(checking);
    for (const cells of readyQuestions(journal.state)) await settle(checking, cells);
  });
}

/** A column that differs from itself does not excuse a change in another. */
async function checkBesideVarying(checking: Checking): Promise<void> {
  for (const cells of questionsOf(checking.journal.state)) {
    const answers = cells
      .flatMap((cell) => answered(checking, cell))
      .filter(({ record }) => isComparable(record));
    if (!answers.some(({ record }) => differsFromItself(record))) continue;
    const wrong = (await judge(checking, answers)).filter(({ problem }) => problem);
    checking.journal.add({ type: 'checked', cells: wrong });
  }
}

/** Untimed work that needs every cell's final status. */
export async function concludeAnswers(given: Omit<Checking, 'aside'>): Promise<void> {
  const checking = { ...given, aside: new Aside(given) };
  await checking.aside.during(async () => {
    await checkBesideVarying(checking);
    await compareWithOlder(checking);
  });
  await retryWithOlderAnsi(checking);
}
