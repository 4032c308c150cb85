import console from 'node:console';
import { join } from 'node:path';
import { Command } from 'commander';
import { groupBy, upTo } from '../../dist/base/lists.js';
import { withContext } from '../../dist/cli/console.js';
import { fail } from '../../dist/cli/failure.js';
import { positiveNumber, wholeNumber } from '../../dist/api/options/values.js';
import { readOutcomes, readSteps } from '../../dist/driver/job/exchange.js';
import { Round } from '../../dist/measure/policy/adaptive/blocks.js';
import { withAnswers } from '../../dist/measure/policy/steps.js';
import { measureBy } from '../../dist/measure/run.js';
import { beginRun, inRunFolder, withPreparedRun } from '../../dist/measure/start.js';
import { measurableCells } from '../../dist/measure/state.js';

const flags = new Command('scripts/record-noise')
  .description('time part1 in mirrored blocks, in one JVM after another, and print every execution as CSV')
  .option('--jvms <n>', 'how many applications', wholeNumber(1), 10)
  .option(
    '--rounds <n>',
    'rounds in each; one gives an RDD cell 2 executions and a SQL cell 4',
    wholeNumber(1),
    7,
  )
  .option('--scale <n>', 'size of the generated data', positiveNumber)
  .addHelpText('after', '\nExample:\n  scripts/record-noise > scripts/gate/noise.csv')
  .parse()
  .opts();

/** Each query has a block of all its cells and then one of its SQL cells, which take longer to warm up. */
function stepsOf(state, trial) {
  const round = new Round(state, trial);
  const cells = measurableCells(state);
  const queries = [...groupBy(cells, ({ planned }) => planned.query.id).values()];
  for (const members of upTo(flags.rounds).flatMap(() => round.shuffled(queries))) {
    round.addBlock(members, 'sample');
    round.addBlock(
      members.filter(({ workload }) => workload.kind === 'sql'),
      'sample',
    );
  }
  return withAnswers(state, round.steps, { isEnd: true });
}

const policy = {
  next(state) {
    const [open] = state.open;
    if (open)
      return open.executions.length > 0
        ? { type: 'close' }
        : { type: 'run', steps: stepsOf(state, open.trial) };
    const trial = state.run.method.trials + 1;
    return trial > flags.jvms
      ? { type: 'done', warnings: [] }
      : { type: 'open', trial, applications: [measurableCells(state)] };
  },
  announce: () => `recording in ${flags.jvms} JVMs`,
  secondsLeft: () => undefined,
};

async function record(context) {
  const recorded = { command: ['scripts/record-noise'], flags: {} };
  const order = { args: ['part1'], request: { scale: flags.scale }, recorded, onStart() {} };
  const { dir, run } = await withPreparedRun(await beginRun(order, context), (prepared) =>
    inRunFolder(prepared, (started) => measureBy(policy, started)),
  );
  console.log('jvm,query,variant,at,seconds,compile_seconds');
  for (const { id, trial } of run.applications) {
    const steps = await readSteps(join(dir, 'jobs', id));
    const [launched, ...outcomes] = await readOutcomes(join(dir, 'jobs', id));
    for (const { step, startMs, seconds, compileSeconds } of outcomes.filter(
      ({ type }) => type === 'finished',
    )) {
      const at = (startMs - launched.atMs) / 1000;
      console.log(
        [
          trial,
          ...steps[step].cell.split(' '),
          at.toFixed(2),
          seconds.toFixed(4),
          compileSeconds.toFixed(3),
        ].join(),
      );
    }
  }
}

await withContext(record).catch(fail);
