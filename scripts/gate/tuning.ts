// Replays `bench tune`: its search and its proof, on recorded noise with known effects.
import type { Step } from '../../src/driver/messages.js';
import type { Opening } from '../../src/driver/types.js';
import { tuneScripted, type TuningScript } from '../../test/support/tuning.js';
import { replayScript } from './noise.js';
import type { Scenario } from './scenarios.js';

/** For each knob, what each value does to the time. With the present values, these make a grid of 48. */
type Effects = Record<string, number[]>;

const NOTHING: Effects = { a: [1, 1, 1], b: [1, 1], c: [1], d: [1] };
const SOMETHING: Effects = { a: [0.8, 0.9, 1.3], b: [0.9, 1], c: [1.1], d: [1] };
const CELL = 'q1 sql-csv';

function tuning(effects: Effects): Scenario {
  const knobs = Object.fromEntries(
    Object.entries(effects).map(([name, values]) => [`spark.sql.${name}`, Object.keys(values)]),
  );
  const factorOf = (conf: Record<string, string>): number =>
    Object.entries(conf).reduce(
      (product, [key, value]) => product * effects[key.split('.').at(-1)!]![Number(value)]!,
      1,
    );
  const best = Object.values(effects).reduce((product, values) => product * Math.min(1, ...values), 1);
  return async ({ noise, betweenJvms, random }) => {
    const replay = replayScript(noise, { betweenJvms, like: () => CELL, sharesWarmth: true }, random);
    const script: TuningScript = () => {
      const application = replay({} as Opening);
      return (cell, conf) => {
        const result = application({ cell: `${cell} ${JSON.stringify(conf)}` } as Step);
        return typeof result === 'string' ? result : { ...result, seconds: result.seconds * factorOf(conf) };
      };
    };
    const { tuning: found, run } = await tuneScripted(script, { knobs, seed: Math.floor(random() * 1e6) });
    const { low = NaN, high = NaN, search } = found;
    const truth = factorOf(search.candidate);
    return {
      seconds: run.measuredSeconds!,
      'search finds nothing': Object.keys(search.candidate).length === 0,
      'changes nothing': Object.keys(found.conf).length === 0,
      'within 10% of the best': factorOf(found.conf) <= 1.1 * best,
      'ratios covered': Object.keys(search.candidate).length > 0 ? [low <= truth && truth <= high] : [],
      'search within a quarter of the grid': search.executions <= 144,
    };
  };
}

export const idleKnobs = tuning(NOTHING);
export const workingKnobs = tuning(SOMETHING);
