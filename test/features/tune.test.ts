import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tuneSuite } from '../../src/index.js';
import { bench, scratch } from '../support/bench.js';

// A sleep decides the winner, whatever the machine's speed. Another time zone skips it, and gives another hour.
// Without ANSI mode the size of null is -1, which skips it too, and keeps the answer.
const HOURS = `SELECT hour(timestamp_seconds(id)) AS hour, 15E-1 AS y,
  if(hour(timestamp_seconds(id)) = 0 AND size(if(id = 0, NULL, array(id))) IS NULL,
    java_method('java.lang.Thread', 'sleep', 1000L), '') IS NULL AS x
FROM range(0, 1, 1, 1)`;

test('tuning rejects a knob that changes the answer or fails, and takes a sound one to the proof', async () => {
  const cwd = scratch({ 'hours.sql': HOURS });
  const knob = {
    'spark.sql.session.timeZone': ['Asia/Tokyo'],
    'spark.sql.legacy.exponentLiteralAsDecimal.enabled': [true],
    'spark.sql.shuffle.partitions': ['many'],
    'spark.serializer': ['no.Such'],
    'spark.sql.ansi.enabled': [false],
  };
  const run = await tuneSuite('hours.sql', { cwd, out: 'run', knob, maxTime: '15m' });
  const tuning = run.tuning!;

  expect(tuning.rejected).toEqual([
    {
      conf: { 'spark.sql.session.timeZone': 'Asia/Tokyo' },
      reason: expect.stringContaining('changes the answer'),
    },
    {
      conf: { 'spark.sql.legacy.exponentLiteralAsDecimal.enabled': 'true' },
      reason: 'it changes the answer: y is decimal(2,1) in tuned, and double in present',
    },
    { conf: { 'spark.sql.shuffle.partitions': 'many' }, reason: expect.stringContaining('it fails') },
    // A setting that needs a new application is tried last, on top of the winner.
    {
      conf: { 'spark.sql.ansi.enabled': 'false', 'spark.serializer': 'no.Such' },
      reason: expect.stringContaining('it fails'),
    },
  ]);
  expect(tuning.search.candidate).toEqual({ 'spark.sql.ansi.enabled': 'false' });

  expect(run.status).toBe('complete');
  expect(run.cells.map(({ config, status }) => [config.settings, status])).toEqual([
    ['present', 'ok'],
    ['tuned', 'ok'],
  ]);
  for (const { samples } of run.cells)
    expect(new Set(samples.map(({ trial }) => trial)).size).toBeGreaterThanOrEqual(3);
  expect(readFileSync(join(cwd, 'run/answers/query.csv'), 'utf8')).toBe('hour,y,x\n0,1.5,false\n');

  // The command takes up the library's run. That is finished, so nothing is measured again.
  const { exitCode, stdout, stderr } = await bench(['tune', '--resume', 'run', '--json'], { cwd });
  expect(exitCode, stderr).toBe(0);
  expect(JSON.parse(stdout).tuning).toEqual(tuning);
});
