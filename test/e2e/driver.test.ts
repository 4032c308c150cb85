// Policies are tested against a scripted driver. This holds that one and the real one to the same behaviour.
import { expect, test } from 'vitest';
import { openTarget } from '../../src/cluster/target.js';
import type { Step } from '../../src/driver/messages.js';
import { sparkDriver } from '../../src/driver/spark.js';
import type { RunDriver, Execution } from '../../src/driver/types.js';
import { ensureSpark } from '../../src/toolchain/spark.js';
import { scratch, testContext } from '../support/bench.js';
import { ScriptedDriver, workloadOf } from '../support/scripted.js';

const workloads = {
  fine: workloadOf('sql', 'SELECT 1'),
  failed: workloadOf('sql', 'SELECT nothing'),
  crash: workloadOf('rdd', 'import os\ndef run(tables, params):\n    os._exit(9)\n'),
};

test.each<[string, () => RunDriver]>([
  [
    'scripted',
    () =>
      new ScriptedDriver(
        () =>
          ({ cell }) =>
            cell === 'fine' ? { seconds: 1, compileSeconds: 0 } : (cell as 'failed' | 'crash'),
      ),
  ],
  [
    'real',
    () =>
      sparkDriver.forRun({
        runDir: scratch(),
        runId: 'test',
        datasets: {},
        timeoutSeconds: 600,
        cold: false,
      }),
  ],
])('the %s driver keeps the contract', async (_, driverOf) => {
  const context = testContext();
  const spark = await ensureSpark(undefined, context);
  const runtime = { spark, target: await openTarget({ sparks: [spark] }, context), conf: {} };
  const application = await driverOf().open(
    { id: 'one', trial: 1, runtime, workloads, ownStartup: false },
    context.signal,
  );
  const started: string[] = [];
  const run = async (...steps: (Partial<Step> & { cell: string })[]) => {
    const executions: Execution[] = [];
    const whole = steps.map((step): Step => ({ phase: 'sample', pass: 1, ...step }));
    for await (const execution of application.run(whole, ({ cell }) => started.push(cell)))
      executions.push(execution);
    return executions;
  };

  const first = await run(
    { cell: 'fine', take: 'rows' },
    { cell: 'failed' },
    { cell: 'failed' },
    { cell: 'fine' },
  );
  expect(first).toMatchObject([
    {
      index: 0,
      status: 'finished',
      seconds: expect.any(Number),
      compileSeconds: expect.any(Number),
      answer: { rows: 1 },
    },
    { index: 1, status: 'failed', problem: { message: expect.any(String) } },
    { index: 3, status: 'finished' },
  ]);
  expect(first[2]).not.toHaveProperty('answer.rows');
  expect(await run({ cell: 'failed' })).toEqual([]);
  expect(await run({ cell: 'fine', block: 7 })).toMatchObject([{ index: 5, step: { block: 7 } }]);
  expect(application.alive).toBe(true);
  expect(await run({ cell: 'crash' }, { cell: 'fine' })).toMatchObject([{ index: 6, status: 'failed' }]);
  expect(application.alive).toBe(false);
  expect(started).toEqual(['fine', 'failed', 'fine', 'fine', 'crash']);
  expect((await application.close()).seconds).toBeGreaterThan(0);
});
