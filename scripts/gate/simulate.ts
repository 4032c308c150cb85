import { gateRules } from '../../src/cli/gate.js';
import { compareAgainst, compareRuns } from '../../src/compare/comparison.js';
import { applyGate } from '../../src/compare/gate.js';
import type { Cell } from '../../src/results/types.js';
import { createRandom } from '../../src/stats/random.js';
import { makeCell, makeRun } from '../../test/support/runs.js';

const CELLS = 15;
const NOISE = 0.05;

export interface Scenario {
  /** `nightly` is both gates of scripts/nightly. `stored` gates timings on last night's run. */
  job: 'nightly' | 'stored';
  trials: number;
  /** Between nights, as the standard deviation of a factor that all of a night's times share. */
  drift: number;
  /** The true ratio of the first cell. */
  slowdown: number;
  gates: number;
}

export function normal(random: () => number): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/**
 * The share of gates that fail, by the product's own code. With a slowdown, only a failure of the slow cell
 * counts. Noise is independent for each cell, side and trial, so pairing cancels the drift and nothing else.
 */
export async function alarmRate({ job, trials, drift, slowdown, gates }: Scenario): Promise<number> {
  const random = createRandom(1);
  const measure = (speed: number, first: number): Cell[] =>
    Array.from({ length: CELLS }, (_, index) => {
      const time = () => speed * (index === 0 ? first : 1) * Math.exp(NOISE * normal(random));
      return makeCell({ query: `q${index}`, seconds: Array.from({ length: trials }, time) });
    });
  const rules = gateRules({ baselineTimings: job === 'stored' });
  let alarms = 0;
  for (let gate = 0; gate < gates; gate++) {
    const [lastNight, tonight] = [Math.exp(drift * normal(random)), Math.exp(drift * normal(random))];
    const against =
      job === 'nightly' ? { ref: 'base', commit: 'base', cells: measure(tonight, 1) } : undefined;
    const base = { dir: 'base', run: makeRun(measure(lastNight, 1)) };
    const next = { dir: 'next', run: makeRun(measure(tonight, slowdown), { against }) };
    const faults = [await compareRuns(base, next), await compareAgainst(next)]
      .flatMap((comparison) => (comparison ? applyGate(comparison, rules).cells : []))
      .filter((cell) => cell.faults.length > 0);
    if (faults.some((cell) => slowdown === 1 || cell.next.query === 'q0')) alarms++;
  }
  return alarms / gates;
}
