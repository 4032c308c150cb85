import { Argument, Command } from 'commander';
import { percentage, wholeNumber } from '../../src/api/options/values.js';
import { createRandom } from '../../src/stats/random.js';
import { readNoise } from './noise.js';
import { fixedCounts, ratesOf, SCENARIOS } from './scenarios.js';

const command = new Command('scripts/gate-simulation')
  .description(
    "replay recorded noise through bench's own policies and verdicts, and print how often they are right",
  )
  .addArgument(new Argument('[scenario...]', 'only these').choices(Object.keys(SCENARIOS)))
  .option('--gates <n>', 'replayed runs for the scenarios that get the most', wholeNumber(1), 2000)
  .option(
    '--between-jvms <percent>',
    'how much each JVM shifts each cell, on top of the recording',
    percentage,
    0.02,
  )
  .option('--seed <n>', 'for the replay', wholeNumber(0), 1)
  .requiredOption('--noise <file>', 'the recording, as scripts/record-noise writes it')
  .parse();
const flags = command.opts<{ gates: number; betweenJvms: number; seed: number; noise: string }>();

const noise = readNoise(flags.noise);
const world = () => ({ noise, betweenJvms: flags.betweenJvms, random: createRandom(flags.seed) });
const fixedSeconds = (await ratesOf(fixedCounts, world(), 100)).seconds!;

function format(name: string, value: number): string {
  if (name === 'seconds') return `${value.toFixed(0)} s (${(value / fixedSeconds).toFixed(2)} T)`;
  if (name === 'longest tenth') return `nine in ten within ${(value / fixedSeconds).toFixed(2)} T`;
  return name === 'trials' ? `${value.toFixed(1)} trials` : `${name} ${(100 * value).toFixed(1)}%`;
}

console.log(
  `Replaying ${noise.jvms.length} recorded JVMs. The data is synthetic, and T is the time of fixed counts.`,
);
for (const name of command.args.length > 0 ? command.args : Object.keys(SCENARIOS)) {
  const [scenario, share] = SCENARIOS[name]!;
  const runs = Math.ceil(flags.gates * share);
  const rates = Object.entries(await ratesOf(scenario, world(), runs));
  console.log(`${name}, ${runs} runs: ${rates.map(([fact, value]) => format(fact, value)).join('; ')}`);
}
