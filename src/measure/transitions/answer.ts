// How answers, and what became of checking them, change one cell.
import { withArrowsAt } from '../../answer/stored.js';
import type { TakenAnswer } from '../../answer/types.js';
import type { Execution, Finished } from '../../driver/types.js';
import type { Cell } from '../../results/types.js';
import { isMeasurable, type ReadyCell } from '../state.js';
import { fileStem, stopped, warned, type Change, type Place } from './change.js';
import type { Checked, Repeated } from './events.js';

/** What SHOW or DESCRIBE gave can still be held to an `expect` file. */
export function hasMain({ answer, cell }: { answer: TakenAnswer; cell: ReadyCell }): boolean {
  return !answer.noMain || (cell.planned.query.expect !== undefined && answer.arrow !== undefined);
}

/** Other results are not taken at every execution. */
function isRepeatOf(later: TakenAnswer, known: TakenAnswer): boolean {
  const digests = ({ others }: TakenAnswer): string =>
    String(others?.map(({ name, digest }) => name + digest));
  return (
    (later.noMain === true || later.digest === known.digest) &&
    (!later.others || digests(later) === digests(known))
  );
}

export function withLater(record: Cell, answer: TakenAnswer, execution: string, application: string): Cell {
  const { wasOk, answers } = record.unverified ?? { wasOk: record.status === 'ok', answers: [] };
  const known = [record.answer, ...answers.map((later) => later.answer)];
  if (known.some((one) => one && isRepeatOf(answer, one)) || !isMeasurable(record)) return record;
  const later = { execution, answer: withArrowsAt(answer, (arrow) => `jobs/${application}/${arrow}`) };
  // It is not known to be right until that answer has been looked at.
  return { ...record, status: 'pending', unverified: { wasOk, answers: [...answers, later] } };
}

function withWrites(record: Cell, { writes }: Finished): Cell {
  if (!writes) return record;
  const where = record.writes === 'outside' ? 'outside' : writes.where;
  return { ...record, writes: where, unchecked: record.unchecked ?? (writes.staged ? undefined : 'writes') };
}

export function withAnswer(before: Cell, execution: Execution & Finished, place: Place): Change {
  const record = withWrites(before, execution);
  const { answer, step } = execution;
  if (!answer || record.unchecked === 'varies' || (record.unchecked === 'no-query' && !record.answer))
    return { record };
  if (record.answer) {
    const which = { warmup: `warm-up ${step.pass}`, sample: `sample ${step.pass}` }[step.phase as string];
    const later = `${which ?? 'the last execution'} of trial ${place.trial}`;
    return { record: withLater(record, answer, later, place.application) };
  }
  // What a write returns, if anything, is only its receipt.
  const isReceipt = answer.rows === 0 || place.cell.workload.kind === 'sql';
  if (record.unchecked === 'writes' && isReceipt) return { record };
  if (!hasMain({ answer, cell: place.cell }) && !answer.others?.length)
    return { record: { ...record, unchecked: 'no-query', notCompared: answer.onlyNamed } };
  const files: Change['files'] = [];
  const kept = withArrowsAt(answer, (arrow, at) => {
    const path = `answers/arrow/${fileStem(place.cell)}${at > 0 ? `.${at}` : ''}.arrow`;
    files.push([path, { copyOf: `jobs/${place.application}/${arrow}` }]);
    return path;
  });
  return { record: { ...record, answer: kept }, files };
}

export function afterCheck(before: Cell, { problem, file, unchecked, reservations }: Checked): Cell {
  // It would be wrong even if it did not differ from itself.
  if (problem && before.unchecked === 'varies')
    return { ...before, status: 'wrong-answer', problem, unchecked: undefined };
  if (problem) return stopped(before, 'wrong-answer', problem);
  const record = file && before.answer ? { ...before, answer: { ...before.answer, file } } : before;
  if (!isMeasurable(record)) return record;
  return { ...record, ...reservations, status: 'ok', unchecked: record.unchecked ?? unchecked };
}

export function afterRepeats(before: Cell, cell: ReadyCell, repeated: Repeated): Cell {
  const { problem, alone, varying, floatsVary, unsettled } = repeated;
  const { unverified, ...rest } = before;
  const record: Cell = {
    ...rest,
    status: unverified?.wasOk && isMeasurable(rest) ? 'ok' : rest.status,
    unchecked: problem ? 'varies' : (rest.unchecked ?? (unsettled && 'sums')),
    varying: varying.length > 0 ? varying : undefined,
    floatsVary,
  };
  if (!problem) return record;
  if (!alone) return stopped(record, 'wrong-answer', problem);
  return warned(record, cell, [`${problem.message}. ${problem.remedy?.replace(/\.$/, '')}`]);
}
