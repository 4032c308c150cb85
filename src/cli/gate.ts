// A gate, as the terminal shows it.
import type { Judged } from '../api/compare.js';
import { comparisonView, nothingToCompare } from '../report/views/comparison.js';
import { toTerminal } from '../report/writers/terminal.js';
import type { Run } from '../results/types.js';
import { outputWidth, useColour } from './output.js';

/** It may be empty. `measured` is a run that has just ended. */
export function gateText({ judgements, enforced }: Judged, measured?: Run): string {
  if (enforced && measured && judgements.length === 0) return nothingToCompare(measured.suite);
  const shown = { colour: useColour(), width: outputWidth() };
  return judgements.map((judgement) => toTerminal(comparisonView(judgement, enforced), shown)).join('\n\n');
}

/** In a few words. Empty without --gate. */
export function gateOutcome({ judgements, enforced }: Judged): string {
  const outcomes = judgements.map(({ outcome }) => outcome);
  if (!enforced) return '';
  if (outcomes.length === 0) return 'Nothing was gated.';
  if (outcomes.includes('failed')) return 'The gate failed.';
  return outcomes.includes('inconclusive') ? 'The gate is inconclusive.' : 'The gate passed.';
}
