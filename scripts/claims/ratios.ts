// Prints each claim's ratios, from the run folders in the current directory.
import { existsSync } from 'node:fs';
import { pairedRatio } from '../../src/compare/paired.js';
import { retimed } from '../../src/report/figures/time.js';
import { agrees, cellLabel } from '../../src/results/cells.js';
import { readRun } from '../../src/results/store.js';
import type { Cell, Run } from '../../src/results/types.js';
import { intervalOf } from '../../src/stats/estimate.js';
import { verdictOf } from '../../src/stats/verdict.js';
import { CLAIMS } from './claims.js';

function cellOf(run: Run, query: string, label: string): Cell {
  const found = run.cells.find((cell) => cell.query === query && cellLabel(cell) === label);
  if (!found) throw new Error(`The run of ${run.suite} has no cell ${query} ${label}.`);
  return found;
}

function describeRatio(cell: Cell, over: Cell): string {
  const unranked = [cell, over].find((one) => !agrees(one));
  if (unranked) return `no ratio: ${cellLabel(unranked)} is ${unranked.status}, with no checked answer`;
  const ratio = pairedRatio(cell, over);
  const interval = ratio && intervalOf(ratio);
  if (!ratio || !interval) return 'no ratio: too few trials';
  const [value, low, high] = [ratio.value, interval.low, interval.high].map((one) => one.toFixed(2));
  return `${value} (${low} to ${high}), ${verdictOf(ratio)}, ${ratio.trials} trials`;
}

for (const claim of CLAIMS) {
  console.log(`\n${claim.run}, ${claim.time} time`);
  if (!existsSync(claim.run)) {
    console.log('  not measured');
    continue;
  }
  const run = retimed(await readRun(claim.run), claim.time);
  for (const [query, label, over] of claim.ratios) {
    const ratio = describeRatio(cellOf(run, query, label), cellOf(run, query, over));
    console.log(`  ${query}  ${label} over ${over}: ${ratio}`);
  }
}
