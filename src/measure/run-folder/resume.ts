import { resolve } from 'node:path';
import { InputError } from '../../base/errors.js';
import { displayPath } from '../../base/paths.js';
import { changedNames, masterKind } from '../../compare/changes.js';
import { dataDifference } from '../../compare/runs.js';
import { cellKey, variantOf } from '../../results/cells.js';
import type { Cell, Run } from '../../results/types.js';
import { fileDigest } from '../prepare/helpers.js';
import { initialState, recordOf, type ReadyCell, type RunState } from '../state.js';
import { apply } from '../transitions/apply.js';
import { changedSettings } from './settings.js';

function changedHelper(stored: Run, fresh: Run): string | undefined {
  const pairs = stored.cells.map((cell) => [stored, fresh].map((run) => variantOf(run, cell)?.helpers));
  return pairs.flatMap(([then, now]) => changedNames(then, now))[0];
}

/** Refuses if a file that a variant was seen to import is no longer the same, however it was imported. */
export async function checkImports(dir: string, { run, suiteDir }: RunState): Promise<void> {
  for (const [path, digest] of Object.entries(run.resume?.imported ?? {})) {
    const file = resolve(suiteDir, path);
    const now = await fileDigest(file).catch(() => '');
    if (!now.startsWith(digest))
      throw cannotResume(dir, `${displayPath(file)}, which a variant imports, has changed`);
  }
}

function changeIn(stored: Run, fresh: Run): string | undefined {
  const helper = changedHelper(stored, fresh);
  if (helper) return `${helper}, which a variant imports, has changed`;
  for (const [key, tables] of Object.entries(stored.datasets)) {
    const difference = dataDifference(tables, fresh.datasets[key] ?? {});
    if (difference) return `the data has changed (${difference})`;
  }
  const differing = fresh.against?.differing?.find((path) => !stored.against?.differing?.includes(path));
  if (differing && stored.cells.some(({ identical }) => identical))
    return `${differing} has changed since cells were found to be identical`;
  const [then, now] = [stored.environment, fresh.environment];
  if (then.spark !== now.spark) return `it used Spark ${then.spark}, and this is ${now.spark}`;
  if (masterKind(then.master) !== masterKind(now.master))
    return `it ran on ${then.master}, and this is ${now.master}`;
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

/** Checks that `fresh` would measure what `stored` did, and points its cells at the stored records. */
export function resumedState(
  dir: string,
  stored: Run,
  fresh: Run,
  cells: ReadyCell[],
  suiteDir?: string,
): RunState {
  const change = changeIn(stored, fresh) ?? changedSettings(stored, fresh);
  if (change) throw cannotResume(dir, change);
  const index = (records: Cell[] = []): Map<string, number> =>
    new Map(records.map((cell, at) => [cellKey(cell), at]));
  const [today, older] = [index(stored.cells), index(stored.against?.cells)];
  const placed = cells.map((cell) => {
    const at = (cell.against ? older : today).get(cellKey(recordOf({ run: fresh }, cell)));
    if (at === undefined) throw cannotResume(dir, `it has no cell ${cell.id}`);
    return { ...cell, at };
  });
  const against = stored.against && { ...stored.against, differing: fresh.against?.differing };
  const start = initialState({ ...stored, against }, placed, suiteDir);
  return fresh.warnings.reduce((state, warning) => apply(state, { type: 'warned', warning }), start);
}
