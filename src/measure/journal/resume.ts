import { InputError } from '../../base/errors.js';
import { displayPath } from '../../base/paths.js';
import { dataDifference } from '../../compare/runs.js';
import { cellKey } from '../../results/cells.js';
import type { Cell, Run } from '../../results/types.js';
import type { LiveCell } from '../types.js';

function changeIn(stored: Run, fresh: Run): string | undefined {
  for (const [key, tables] of Object.entries(stored.datasets)) {
    const difference = dataDifference(tables, fresh.datasets[key] ?? {});
    if (difference) return `the data has changed (${difference})`;
  }
  const [then, now] = [stored.environment, fresh.environment];
  if (then.spark !== now.spark) return `it used Spark ${then.spark}, and this is ${now.spark}`;
  // A managed cluster has new ports each time it starts.
  const kind = (master: string): string => master.replace(/:\d+$/, '');
  if (kind(then.master) !== kind(now.master)) return `it ran on ${then.master}, and this is ${now.master}`;
  return then.cpu === now.cpu && then.cores === now.cores
    ? undefined
    : `it ran on ${then.cores} cores of ${then.cpu}`;
}

export function cannotResume(dir: string, reason: string): InputError {
  return new InputError(
    `${displayPath(dir)} cannot be resumed: ${reason}`,
    'Put things back as they were, or start a new run. The partial run is untouched.',
  );
}

/** Checks that `fresh` would measure what `stored` did, and points the cells at their stored records. */
export function continueRun(dir: string, stored: Run, fresh: Run, cells: LiveCell[]): Run {
  const change = changeIn(stored, fresh);
  if (change) throw cannotResume(dir, change);
  const index = (records: Cell[] = []): Map<string, Cell> =>
    new Map(records.map((cell) => [cellKey(cell), cell]));
  const [today, older] = [index(stored.cells), index(stored.against?.cells)];
  for (const cell of cells) {
    const record = (cell.against ? older : today).get(cellKey(cell.record));
    if (!record) throw cannotResume(dir, `it has no cell ${cell.id}`);
    cell.record = record;
  }
  return stored;
}
