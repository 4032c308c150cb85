import { Command } from 'commander';
import { wholeNumber } from '../../src/cli/options.js';
import { alignColumns } from '../../src/report/columns.js';
import { alarmRate, type Scenario } from './simulate.js';

const { gates } = new Command('scripts/gate-simulation')
  .description("print the gate's rates of false alarms and of detection, on simulated timings")
  .option('--gates <n>', 'simulated gates for each figure', wholeNumber(1), 2000)
  .parse()
  .opts<{ gates: number }>();

const scenarios: Pick<Scenario, 'job' | 'drift' | 'trials'>[] = [
  ...[3, 5, 6, 7, 8, 10].map((trials) => ({ job: 'nightly' as const, drift: 0.05, trials })),
  ...[0, 0.05].flatMap((drift) => [3, 5, 8].map((trials) => ({ job: 'stored' as const, drift, trials }))),
];

const rows = [['gate', 'drift', 'trials', 'false alarms', '25% caught']];
for (const scenario of scenarios) {
  const rate = async (slowdown: number) =>
    `${(100 * (await alarmRate({ ...scenario, slowdown, gates }))).toFixed(1)}%`;
  rows.push([
    scenario.job,
    `${scenario.drift * 100}%`,
    String(scenario.trials),
    await rate(1),
    await rate(1.25),
  ]);
}
console.log(`15 cells, 5% noise between trials, ${gates} simulated gates for each figure\n`);
console.log(alignColumns(rows, [1, 2, 3, 4]).join('\n'));
