// @module-tag heavy
// Logs as they come: with events or parts missing, a clock that steps, and from old or other Sparks.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { analyse } from '../../src/eventlog/analysis.js';
import { bench, scratch } from '../support/bench.js';
import { appEnd, appStart, job, lines, logOf, op, query } from '../support/events.js';

async function explain(files: Record<string, string>, ...flags: string[]) {
  const { stdout, stderr, exitCode } = await bench(['eventlog', scratch(files), ...flags]);
  return { stdout, stderr, exitCode, json: flags.includes('--json') ? JSON.parse(stdout) : undefined };
}

test('a job whose end is missing ends with its last stage', async () => {
  const events = [
    job({ to: 4000 }).slice(0, -1),
    job({ id: 1, from: 600_000, to: 602_000 }),
    appEnd(603_000),
  ];
  const { json, stderr } = await explain({ log: lines(appStart(), ...events) }, '--json');
  expect(json.metrics.jobMs).toBe(4000);
  expect(stderr).toContain('events are missing');
});

test("Databricks' parts give its version, and show which is missing", async () => {
  const part = (number: number) => ({
    Event: 'DBCEventLoggingListenerMetadata',
    'Spark Version': '3.4.1',
    'Rollover Number': number,
  });
  const first = { 'eventlog-2031-01-01--10-00': lines(part(0), appStart().slice(1), job()) };
  const whole = await explain({ ...first, eventlog: lines(part(1), job({ id: 1 })) }, '--json');
  expect([whole.json.app.spark, whole.stderr]).toEqual(['3.4.1', '']);
  expect((await explain({ ...first, eventlog: lines(part(2), job({ id: 1 })) })).stderr).toContain(
    'part 1 of this log is missing',
  );
});

test('a task that is given all the cores leaves none idle', async () => {
  const profile = {
    Event: 'SparkListenerResourceProfileAdded',
    'Resource Profile Id': 1,
    'Task Resource Requests': { cpus: { Amount: 2 } },
  };
  const events: any[] = job({ to: 12_000, tasks: [{ runMs: 9000 }] });
  expect(analyse(await logOf(events)).findings.map(({ kind }) => kind)).toEqual(['idle-cores']);
  events[1]['Stage Info']['Resource Profile Id'] = 1;
  expect(analyse(await logOf(profile, events)).findings).toEqual([]);
});

test('a clock that goes back gives no negative time, and a warning', async () => {
  const { json, stderr, stdout } = await explain(
    { log: lines(appStart(), job({ from: 50_000, to: 20_000, tasks: [{ runMs: 2000 }] }), appEnd(21_000)) },
    '--json',
  );
  expect(json.stages[0].endMs - json.stages[0].startMs).toBe(2000);
  expect(stdout).not.toMatch(/: -\d/);
  expect(stderr).toContain('clock went back');
});

test('a log that is too old is refused as that', async () => {
  const { stderr, exitCode } = await explain({ log: lines(appStart(), job()).replace('4.1.2', '1.2.0') });
  expect(exitCode).toBe(2);
  expect(stderr).toMatch(/from Spark 1\.2\.0, which is too old/);
  expect(stderr).not.toMatch(/damaged|delete/);
});

test('two logs in one file are refused', async () => {
  const log = lines(appStart(), job(), appEnd(3000));
  expect((await explain({ log: log + log })).stderr).toContain('holds more than one application');
});

test('CPU time that an old Spark did not record is unknown', async () => {
  const log = lines(appStart(), job({ tasks: [{ runMs: 9000 }] })).replace(/"Executor CPU Time":\d+,/, '');
  const { json } = await explain({ log }, '--json');
  expect([json.metrics.cpuMs, json.stages[0].metrics.cpuMs, json.taskTime.otherMs, json.findings]).toEqual([
    null,
    null,
    null,
    [],
  ]);
  expect((await explain({ log })).stdout).toContain('unknown JVM CPU');
});

const failedJob = (Message: string) =>
  job().map((event, at) =>
    at === 4 ? { ...event, 'Job Result': { Result: 'JobFailed', Exception: { Message } } } : event,
  );

test.each<[string, object[], string]>([
  ['a query that failed', query(op('Range', 1), { error: '[DIVIDE_BY_ZERO] no\n\tat x' }), 'failed'],
  ['a job that failed', failedJob('Job aborted'), 'failed'],
  ['an exit code', [{ ...appEnd(9000), ExitCode: 3 }], 'failed'],
  [
    'a job that adaptive execution cancelled',
    query(op('Range', 1)).map((event) =>
      'Completion Time' in event ? failedJob('Job 0 cancelled')[4]! : event,
    ),
    'complete',
  ],
])('with %s, an application is %s', async (_, events, status) => {
  const ending = events.some((event) => 'ExitCode' in event) ? [] : [{ ...appEnd(9000), ExitCode: 0 }];
  expect(analyse(await logOf(events, ending)).app.status).toBe(status);
});

test('a folder of applications is listed, without the files that are no logs', async () => {
  const log = (name: string, error?: string) =>
    lines(appStart(name), query(op('Range', 1), { error }), appEnd(9000));
  const files = {
    a: log('good'),
    'eventlog_v2_b/events_1_b': log('bad', 'no'),
    c: log('torn').replace('"Job ID":0,', '"Job ID":'),
    LICENSE: 'Some words\n',
    empty: '',
    'notes/one.txt': 'x',
    'notes/two.txt': 'y',
  };
  const { stdout, exitCode } = await explain(files);
  expect(exitCode).toBe(0);
  expect(stdout).toMatch(
    /^2 applications in .*\n.*\n.* complete +4\.1\.2 +good +a\n.* failed +4\.1\.2 +bad +eventlog_v2_b\n/,
  );
  expect(stdout).toMatch(/cannot be read: .*c, line \d+: this event is damaged/);
  expect(stdout).toContain('3 other entries are no event logs');
  expect(stdout).not.toContain('LICENSE');

  const dir = scratch(files);
  expect((await bench(['eventlog', dir, join(dir, 'a')])).stderr).toContain(
    'holds the logs of several applications',
  );
  expect((await explain({ a: files.a, LICENSE: files.LICENSE })).stdout).toMatch(/^good {2}app-1/);
});
