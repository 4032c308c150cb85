import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { bench, resultsIn, scratch } from '../support/bench.js';

const files = {
  'totals.sql': 'SELECT id % 1000 AS key, count(*) AS n FROM range(0, 200000, 1, 2) GROUP BY 1',
  'writes.sql': "INSERT OVERWRITE DIRECTORY 'out' USING parquet SELECT hour(timestamp_seconds(0)) AS hour",
};
const BAD = [
  'spark.sql.shuffle.partitions=2000',
  'spark.sql.adaptive.enabled=false',
  'spark.sql.autoBroadcastJoinThreshold=-1',
];

test('from bad settings it finds good ones, across an interruption, and proves them', async () => {
  const cwd = scratch(files);
  const first = bench(['tune', 'totals.sql', ...BAD.flatMap((one) => ['--conf', one]), '--out', 'run'], {
    cwd,
  });
  const record = join(cwd, 'run/jobs/search.jsonl');
  const series = () => {
    try {
      return readFileSync(record, 'utf8').split('\n').slice(0, -1);
    } catch {
      return [];
    }
  };
  while (series().length < 3 && first.exitCode === null) await sleep(200);
  first.kill('SIGINT');
  expect((await first).stderr).toContain('bench tune --resume run');
  const before = series();

  const { stdout, exitCode } = await bench(['tune', '--resume', 'run'], { cwd });
  const { tuning, cells } = resultsIn(join(cwd, 'run'));
  expect(exitCode).toBe(0);
  expect(series().slice(0, before.length)).toEqual(before);
  expect(tuning).toMatchObject({ verdict: 'faster', rejected: [] });
  expect(tuning!.high).toBeLessThan(0.5);
  expect(cells.map(({ status }) => status)).toEqual(['ok', 'ok']);
  // It has no join.
  expect(Object.keys(tuning!.search.knobs)).toEqual([
    'spark.sql.shuffle.partitions',
    'spark.sql.adaptive.enabled',
  ]);
  for (const [key, value] of Object.entries(tuning!.conf)) {
    expect(stdout).toContain(`--conf ${key}=${value}`);
    expect(readFileSync(join(cwd, 'run/spark-defaults.conf'), 'utf8')).toContain(`\n${key} ${value}\n`);
  }
  expect(readFileSync(join(cwd, 'run/report.html'), 'utf8')).toContain('<h2>Advice</h2>');
});

test('a variant that only writes is held to what it writes', async () => {
  const knob = ['--knob', 'spark.sql.session.timeZone=Asia/Tokyo'];
  const { stdout } = await bench(['tune', 'writes.sql', ...knob, '--json'], { cwd: scratch(files) });
  expect(JSON.parse(stdout).tuning.rejected).toMatchObject([
    { reason: expect.stringContaining('it changes folder out') },
  ]);
});
