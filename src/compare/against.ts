import { listSome } from '../base/lists.js';
import { olderSide, variantOf } from '../results/cells.js';
import type { Cell, Run, SharedChange } from '../results/types.js';
import type { Estimate } from '../stats/estimate.js';
import { hasChanged } from './changes.js';
import { pairedRatios } from './paired.js';
import { matchCells } from './runs.js';

/** The same code is compiled alike in any JVM, and other code is not. So unchanged cells lend too little. */
const CHANGED_BETWEEN_JVMS = 0.03;

/** A changed cell is measured until it is a regression or passes, which can take many looks. */
const CHANGED_LOOK_SHARE = 0.5;

/** A cell at the commit of --against, and today. */
export interface Sides {
  base: Cell;
  next: Cell;
  /** The suite declares it differently on the two sides. Known only under --against. */
  changed?: boolean;
  /** With --changed: it worked on both, and was not timed. */
  identical?: boolean;
  /** Absent unless it worked on both. */
  ratio?: Estimate;
}

/** Each cell that both commits have. Empty without --against. */
export function sidesOf(run: Run): Sides[] {
  const older = olderSide(run);
  if (!older) return [];
  const { pairs } = matchCells(older.cells, run.cells);
  const all = pairs.map(([base, next]): Sides => ({ base, next, changed: hasChanged(run, next) }));
  const worked = all.filter(({ base, next }) => base.status === 'ok' && next.status === 'ok');
  const ratios = pairedRatios(
    worked.map(({ base, next, changed }) => ({
      base,
      next,
      family: variantOf(run, next)?.kind,
      sameCode: !changed,
      lookShare: changed ? CHANGED_LOOK_SHARE : undefined,
      leastBetween: changed ? CHANGED_BETWEEN_JVMS : 0,
    })),
  );
  worked.forEach((sides, at) => (sides.ratio = ratios[at]));
  for (const sides of worked) if (sides.next.identical) sides.identical = true;
  return all;
}

const describe = ({ files }: SharedChange): string =>
  listSome(files.map(({ file, kind }) => `${file} was ${kind}`));

/** The changes to a cell's tables, and to files that the environment names. Both sides read today's, and so hide them. */
export function sharedChangesOf(run: Run, { base, next }: Sides): string[] {
  const { tableChanges = [], variableChanges = [] } = run.against ?? {};
  const older = olderSide(run);
  const read = { ...(older && variantOf(older, base)?.tables), ...variantOf(run, next)?.tables };
  return [
    ...tableChanges
      .filter(({ id }) => Object.hasOwn(read, id))
      .map((change) => `${describe(change)}, and both sides read today's table ${change.id}`),
    ...variableChanges.map((change) => `${describe(change)}, and ${change.id} leads both sides to today's`),
  ];
}
