import { basename, join } from 'node:path';
import { answerCsv } from '../../answer/csv.js';
import { matchExpected } from '../../answer/expected.js';
import { answersMatch, rowsOf, type StoredAnswer } from '../../answer/stored.js';
import type { Match, TakenAnswer } from '../../answer/types.js';
import { majority } from '../../answer/vote.js';
import { digestOf } from '../../base/digest.js';
import { safeName, writeFileAtomic } from '../../base/files.js';
import { answerConfig, answerGroup, cellLabel } from '../../results/cells.js';
import type { Cell, Problem } from '../../results/types.js';
import { isMeasurable } from '../prepare/cell.js';
import { compareLarge, type LargeMatches } from './large.js';
import type { LiveCell, Measurement } from '../types.js';

/** What is wrong with each cell's answer. A cell that is absent is right. */
type Wrong = Map<LiveCell, Problem>;

const LONGEST_KEY = 100;

const answerOf = (cell: LiveCell): TakenAnswer => cell.record.answer as TakenAnswer;
const stored = (dir: string, cell: LiveCell): StoredAnswer => ({ dir, answer: answerOf(cell) });

async function againstExpected(
  { dir, expected }: Measurement,
  cells: LiveCell[],
  file: string,
): Promise<Wrong> {
  const wrong: Wrong = new Map();
  for (const cell of cells) {
    const rows = (await rowsOf(stored(dir, cell))) ?? [];
    const { same, details } = matchExpected(rows, expected.get(file)!, cell.planned.query);
    if (!same) wrong.set(cell, { message: `its answer differs from ${basename(file)}`, details });
  }
  return wrong;
}

async function byVote(measurement: Measurement, cells: LiveCell[]): Promise<Wrong> {
  const twinOf = (cell: LiveCell): LiveCell =>
    cells.find((other) => answerOf(other).digest === answerOf(cell).digest) ?? cell;
  const distinct = [...new Set(cells.map(twinOf))];
  const large = distinct.length > 1 && distinct.some((cell) => !answerOf(cell).arrow);
  const onExecutors: LargeMatches = large ? await compareLarge(measurement, distinct) : () => undefined;
  const match = async (cell: LiveCell, reference: LiveCell): Promise<Match> =>
    onExecutors(twinOf(cell), reference) ??
    answersMatch(stored(measurement.dir, cell), stored(measurement.dir, reference), cell.planned.query);

  // Each distinct answer is known by the first cell that gave it.
  const leaders: LiveCell[] = [];
  const answers = new Map<LiveCell, number>();
  for (const cell of distinct) {
    let at = 0;
    while (leaders[at] && !(await match(cell, leaders[at]!)).same) at++;
    leaders[at] ??= cell;
    answers.set(cell, at);
  }
  const wrong: Wrong = new Map();
  if (leaders.length === 1) return wrong;
  const given = (cell: LiveCell): number => answers.get(twinOf(cell)) ?? 0;
  const winner = majority(cells.map((cell) => ({ source: cell.job.file, answer: given(cell) })));
  for (const cell of cells.filter((one) => given(one) !== winner)) {
    const reference = leaders[winner ?? (given(cell) === 0 ? 1 : 0)]!;
    const { details } = await match(cell, reference);
    const message = `its answer differs from that of ${cellLabel(reference.record)}`;
    wrong.set(
      cell,
      winner === undefined
        ? {
            message: `${message}, and no answer has a majority of the source files`,
            remedy: 'Correct the one that is wrong, or say what is right with `expect` in a suite.yaml.',
            details,
          }
        : { message, details },
    );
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

async function saveAgreed({ dir, run, context }: Measurement, right: LiveCell[]): Promise<void> {
  const model = right.find((cell) => answerOf(cell).columns) ?? right[0];
  if (!model || model.against) return;
  if (answerOf(model).rows === 0) {
    const name = cellLabel({ variant: model.record.query, config: answerConfig(model.record.config) });
    const warning = `the answer of ${name} is empty, so agreement proves little. Check its parameters and data.`;
    run.warnings.push(warning);
    context.warn(warning);
  }
  const rows = await rowsOf(stored(dir, model));
  if (!rows) return;
  const file = answerFile(model.record);
  await writeFileAtomic(join(dir, file), answerCsv(rows, answerOf(model).columns));
  for (const { record } of right) record.answer = record.answer && { ...record.answer, file };
}

async function settle(measurement: Measurement, cells: LiveCell[]): Promise<void> {
  const answered = cells.filter(({ record }) => record.answer);
  const expect = cells[0]?.planned.query.expect;
  const wrong = await (expect
    ? againstExpected(measurement, answered, expect)
    : byVote(measurement, answered));
  await saveAgreed(
    measurement,
    answered.filter((cell) => !wrong.has(cell)),
  );
  for (const cell of cells.filter(isMeasurable)) {
    const problem = wrong.get(cell);
    Object.assign(cell.record, problem ? { status: 'wrong-answer', problem } : { status: 'ok' });
  }
}

/** Compares the answers of each query whose pending cells have all answered, and so makes them ok or wrong. */
export async function agree(measurement: Measurement): Promise<void> {
  const groups = new Map<string, LiveCell[]>();
  for (const cell of measurement.cells) {
    const key = `${cell.against} ${answerGroup(cell.record)}`;
    groups.set(key, [...(groups.get(key) ?? []), cell]);
  }
  for (const cells of groups.values()) {
    const pending = cells.filter(({ record }) => record.status === 'pending');
    const ready = ({ record, job }: LiveCell): boolean =>
      record.samples.length > 0 && (record.answer !== undefined || job.kind === 'submit');
    if (pending.length > 0 && pending.every(ready)) await settle(measurement, cells);
  }
}
