// How two cells of a run are put side by side.
import type { AnswerPair } from '../../answer/results.js';
import type { Labels } from '../../answer/side-by-side.js';
import { storedAnswer } from '../../compare/answers.js';
import { cellLabel, olderSide } from '../../results/cells.js';
import type { Cell, Run } from '../../results/types.js';
import { recordOf, type ReadyCell, type RunState } from '../state.js';
import { compareLarge } from './large.js';
import type { Answered, Checking } from './types.js';

export function cellsByRecord(state: RunState): Map<Cell, ReadyCell> {
  return new Map([...state.cells.values()].map((cell) => [recordOf(state, cell), cell]));
}

/** Empty if it has no answer. */
export function answered({ dir, journal }: Checking, cell: ReadyCell): Answered[] {
  const { run } = journal.state;
  const record = recordOf(journal.state, cell);
  const stored = storedAnswer(
    { dir, run: cell.against ? (olderSide(run) as Run) : run },
    record,
    cellLabel(record),
  );
  return stored ? [{ ...stored, cell, record }] : [];
}

/** The same for cells that are held to each other's every result. */
export function sourceKey({ planned: { variant } }: ReadyCell): string {
  const { file, mainClass, variables, setup, output } = variant;
  return JSON.stringify([file, variant.function, mainClass, variables, setup?.file, output]);
}

/** Only what tells the two apart, such as "new" and "old", or "4.1" and "3.5". */
function labelsOf(a: Cell, b: Cell): Labels {
  const axes = Object.keys({ ...a.config, ...b.config }).filter((axis) => a.config[axis] !== b.config[axis]);
  const label = ({ variant, config }: Cell): string =>
    [
      ...(a.variant === b.variant ? [] : [variant]),
      ...axes.flatMap((axis) =>
        axis in config ? `${/^(spark|preset)$/.test(axis) ? '' : `${axis}=`}${config[axis]}` : [],
      ),
    ].join(' ');
  return [label(a), label(b)];
}

/** Text that is read with inferred types, or a table in another layout, may rightly give other types. */
function readsAlike({ cell: a }: Answered, { cell: b }: Answered): boolean {
  const input = ({ planned: { format, layouts, variant } }: ReadyCell): string =>
    JSON.stringify([format, layouts, variant.inferSchema]);
  return sourceKey(a) === sourceKey(b) && input(a) === input(b);
}

export function pairOf(
  checking: Checking,
  a: Answered,
  b: Answered,
  labels = labelsOf(a.record, b.record),
): AnswerPair {
  const [found, wanted] = [
    { ...a, label: labels[0] },
    { ...b, label: labels[1] },
  ];
  return {
    found,
    wanted,
    rule: a.cell.planned.query,
    sameShape: readsAlike(a, b),
    onRows: (rule, result) => compareLarge(checking, [found, wanted], rule, result),
  };
}
