import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { bench, scratch } from '../support/bench.js';
import { appEnd, appStart, job, lines } from '../support/events.js';

const slow = job({ id: 1, from: 2500, to: 3500, tasks: [{ runMs: 900, cpuMs: 400, diskSpillBytes: 8e6 }] });
const dir = scratch({
  'a log': lines(appStart('demo\x1b[2J'), job(), slow, appEnd(4000)),
  gappy: lines(appStart(), job().slice(1)),
});

test('it prints the application, its costliest stages and its findings', async () => {
  const { stdout, exitCode } = await bench(['eventlog', join(dir, 'a log'), '--stages', '1']);
  expect(exitCode).toBe(0);
  expect(stdout).not.toContain('\x1b');
  expect(stdout).toContain('3.0 s: 1.0 s before the first job, 1.1 s in jobs, 400 ms between, 500 ms after');
  expect(stdout).toContain('1.0 s: 50% JVM CPU, 0% GC, 0% shuffle wait, 50% outside the JVM');
  expect(stdout).toMatch(/Costliest stages \(1 of 2\)\n.*\n +1 +900 ms +1\.0 s/);
  expect(stdout).toContain('spill: Tasks spilled 8.0 MB to disk');
});

test('--json prints the contract', async () => {
  const { stdout } = await bench(['eventlog', pathToFileURL(join(dir, 'a log')).href, '--json']);
  expect(JSON.parse(stdout)).toMatchObject({
    app: { id: 'app-1', name: 'demo\x1b[2J', spark: '4.1.2', complete: true },
    metrics: { jobMs: 1100, jobs: 2, stages: 2, tasks: 2, runMs: 1000, diskSpillBytes: 8e6 },
    stages: [
      { id: 0, attempt: 0, metrics: { runMs: 100 } },
      { id: 1, attempt: 0, metrics: { runMs: 900 } },
    ],
    findings: [{ kind: 'spill', message: expect.any(String) }],
  });
});

test('an unfinished log with events missing says both', async () => {
  const { stdout, stderr, exitCode } = await bench(['eventlog', join(dir, 'gappy')]);
  expect(exitCode).toBe(0);
  expect(stdout).toContain('(in progress or cut short)');
  expect(stderr).toContain('warning: events are missing');
});

test.each([
  ['nowhere', 'error: nowhere: no such file or folder'],
  ['s3a://bucket/log', 'error: s3a:// addresses cannot be read'],
])('%s is bad input', async (path, message) => {
  const { stderr, exitCode } = await bench(['eventlog', path]);
  expect(exitCode).toBe(2);
  expect(stderr).toContain(message);
});
