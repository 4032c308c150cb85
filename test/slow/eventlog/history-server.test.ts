// SPARKBENCH_EVENTLOGS=/some/spark-events scripts/test --slow test/slow/eventlog/history-server.test.ts
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { replayLog } from '../../../src/eventlog/read.js';
import { ensureSpark } from '../../../src/toolchain/spark.js';
import { bench, testContext } from '../../support/bench.js';
import { comparable, startHistoryServer } from '../../support/eventlog/history-server.js';
import { compareSqlMetrics } from '../../support/eventlog/sql-metrics.js';

const folder = process.env.SPARKBENCH_EVENTLOGS;

test.skipIf(!folder)("every log in SPARKBENCH_EVENTLOGS has the History Server's metrics", async () => {
  const dir = resolve(folder!);
  const server = await startHistoryServer(await ensureSpark(undefined, testContext()), dir);
  onTestFinished(server.stop);

  // Logs are matched by application id, so a layout that the server cannot read is compared with its twin.
  const compared = new Set<string>();
  for (const name of readdirSync(dir).filter((entry) => !entry.startsWith('.'))) {
    const { exitCode, stdout, stderr } = await bench(['eventlog', join(dir, name), '--json']);
    const analysis = exitCode === 0 ? JSON.parse(stdout) : undefined;
    if (!server.ids.includes(analysis?.app?.id)) {
      console.log(
        `${name}: not compared. ${stderr.split('\n')[0] || 'The History Server does not list it.'}`,
      );
      continue;
    }
    expect.soft(comparable(analysis), name).toEqual(await server.stages(analysis.app.id));
    const sql = compareSqlMetrics(await replayLog(join(dir, name)), await server.executions(analysis.app.id));
    expect.soft(sql.differences, name).toEqual([]);
    compared.add(analysis.app.id);
    console.log(`${name}: compared ${analysis.metrics.stages} stages and ${sql.compared} operator metrics`);
  }
  expect(compared.size).toBeGreaterThan(0);
  expect([...compared].sort()).toEqual(server.ids.toSorted());
});
