// How answers, and what became of checking them, change one cell.
import type { TakenAnswer } from '../../answer/types.js';
import type { Execution, Finished } from '../../driver/types.js';
import type { Cell, Problem } from '../../results/types.js';
import { isMeasurable, type ReadyCell } from '../state.js';
import { fileStem, stopped, warned, type Change, type Place } from './change.js';
import type { Checked } from './events.js';

function withLater(
  record: Cell,
  answer: TakenAnswer,
  { step }: Execution,
  { application, trial }: Place,
): Cell {
  const { wasOk, answers } = record.unverified ?? { wasOk: record.status === 'ok', answers: [] };
  const known = [record.answer, ...answers.map((later) => later.answer)];
  if (known.some((one) => one?.digest === answer.digest) || !isMeasurable(record)) return record;
  const which = { warmup: `warm-up ${step.pass}`, sample: `sample ${step.pass}` }[step.phase as string];
  const later = {
    execution: `${which ?? 'the last execution'} of trial ${trial}`,
    answer: { ...answer, arrow: answer.arrow && `jobs/${application}/${answer.arrow}` },
  };
  // It is not known to be right until that answer has been looked at.
  return { ...record, status: 'pending', unverified: { wasOk, answers: [...answers, later] } };
}

function withWrites(record: Cell, { writes }: Finished): Cell {
  if (!writes) return record;
  const where = record.writes === 'outside' ? 'outside' : writes.where;
  return { ...record, writes: where, unchecked: record.unchecked ?? (writes.staged ? undefined : 'writes') };
}

function withScript(record: Cell, { dropsRows, noQuery }: Finished): Cell {
  return { ...record, dropsRows, unchecked: record.unchecked ?? (noQuery ? 'no-query' : undefined) };
}

export function withAnswer(before: Cell, execution: Execution & Finished, place: Place): Change {
  const record = withScript(withWrites(before, execution), execution);
  const { answer } = execution;
  if (!answer || record.unchecked === 'varies' || record.unchecked === 'no-query') return { record };
  if (record.answer) return { record: withLater(record, answer, execution, place) };
  // What a write returns, if anything, is only its receipt.
  const isReceipt = answer.rows === 0 || place.cell.workload.kind === 'sql';
  if (record.unchecked === 'writes' && isReceipt) return { record };
  if (!answer.arrow) return { record: { ...record, answer } };
  const arrow = `answers/arrow/${fileStem(place.cell)}.arrow`;
  return {
    record: { ...record, answer: { ...answer, arrow } },
    files: [[arrow, { copyOf: `jobs/${place.application}/${answer.arrow}` }]],
  };
}

export function afterCheck(before: Cell, { problem, file, bySums }: Checked): Cell {
  if (problem) return stopped(before, 'wrong-answer', problem);
  const record = file && before.answer ? { ...before, answer: { ...before.answer, file } } : before;
  if (!isMeasurable(record)) return record;
  return { ...record, status: 'ok', unchecked: record.unchecked ?? (bySums ? 'sums' : undefined) };
}

export function afterRepeats(
  before: Cell,
  cell: ReadyCell,
  { problem, alone }: { problem?: Problem; alone?: boolean },
): Cell {
  const { unverified, ...rest } = before;
  const record: Cell = unverified?.wasOk && isMeasurable(rest) ? { ...rest, status: 'ok' } : rest;
  if (!problem) return record;
  const varying: Cell = { ...record, unchecked: 'varies' };
  if (!alone) return stopped(varying, 'wrong-answer', problem);
  return warned(varying, cell, [`${problem.message}. ${problem.remedy?.replace(/\.$/, '')}`]);
}
