import { distinct, listSome } from '../../base/lists.js';
import type { JudgedCell, Judgement } from '../types.js';
import { cellName } from '../wording.js';

function withDoubt(cell: JudgedCell): JudgedCell {
  const { sharedChanges = [], faults, doubt = [] } = cell;
  if (sharedChanges.length === 0 || faults.length > 0) return cell;
  return { ...cell, doubt: [doubt, 'the change to its data was not checked'].flat().join('; ') };
}

/** A change that both sides share cannot pass, since neither read the older files. More trials would not help, so it comes last. */
export function doubtSharedChanges(judgement: Judgement): Judgement {
  const { cells, notes, outcome } = judgement;
  const changes = distinct(cells.flatMap(({ sharedChanges = [] }) => sharedChanges));
  if (changes.length === 0) return judgement;
  const noteOn = (change: string): string => {
    const readers = cells.filter(({ sharedChanges }) => sharedChanges?.includes(change));
    return `Not checked in ${listSome(readers.map(({ next }) => cellName(next)))}: ${change}.`;
  };
  return {
    ...judgement,
    cells: cells.map(withDoubt),
    notes: [...changes.map(noteOn), ...notes],
    outcome: outcome === 'passed' ? 'inconclusive' : outcome,
  };
}
