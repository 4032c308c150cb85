import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { expect, test, vi } from 'vitest';
import { packagePath } from '../../src/base/paths.js';
import { bench, resultsIn, scratch } from '../support/bench.js';
import { processesWith } from '../support/processes.js';

// It waits in its next sample, once the file `hold` has appeared.
const SLOW = `import json, pathlib, sys, time
def run(tables, params):
    here = pathlib.Path(__file__).parent
    job = sys.modules["__main__"].here
    steps = [json.loads(line) for line in open(job / "steps.jsonl")]
    if (here / "hold").exists() and steps[-1]["phase"] == "sample":
        (job / "holding").touch()
        time.sleep(999)
    time.sleep(0.5)
    return [(1,)]
`;

test('an adaptive run is interrupted, killed and resumed, and ends with the verdict of one trial', async () => {
  const cwd = scratch({
    'slow.py': SLOW,
    'quick.py': 'import time\ndef run(tables, params):\n    time.sleep(0.05)\n    return [(1,)]\n',
    'suite.yaml':
      'version: 1\nname: s\nqueries:\n  q:\n    variants:\n      quick: { rdd: quick.py }\n      slow: { rdd: slow.py }\n',
  });
  const dir = join(cwd, 'run');
  const marks = () => globSync('run/jobs/*/holding', { cwd, absolute: true });
  const stopWhenHeld = async (args: string[], signal: NodeJS.Signals) => {
    writeFileSync(join(cwd, 'hold'), '');
    const running = bench(['run', ...args], { cwd, env: { MARK: cwd } });
    await vi.waitUntil(() => marks().length > 0 || running.exitCode !== null, {
      timeout: 600_000,
      interval: 100,
    });
    running.kill(signal);
    const ended = await running;
    expect(marks(), String(ended.stderr)).toHaveLength(1);
    for (const file of [...marks(), join(cwd, 'hold')]) rmSync(file);
    await expect.poll(() => processesWith(`MARK=${cwd}`), { timeout: 30_000, interval: 500 }).toEqual([]);
    return ended;
  };

  const interrupted = await stopWhenHeld(['suite.yaml', '--out', 'run'], 'SIGINT');
  expect(interrupted).toMatchObject({
    exitCode: 130,
    stderr: expect.stringMatching(/adaptive.* 30 min \(--max-time\)/),
  });
  const warmups = resultsIn(dir).cells[1].warmups!.length;
  await stopWhenHeld(['--resume', 'run'], 'SIGKILL');
  expect(resultsIn(dir).applications).toHaveLength(1);

  const { exitCode, stdout, stderr } = await bench(['run', '--resume', dir]);
  expect(exitCode, stderr).toBe(0);
  const { status, method, cells, applications } = resultsIn(dir);
  expect([status, method.adaptive]).toEqual(['complete', true]);
  expect(applications.map(({ trial }) => trial)).toEqual([1, 1, 1]);
  // Those of the killed application were recovered.
  expect(cells[1].warmups!.filter(({ trial }) => trial === 1).length).toBeGreaterThanOrEqual(warmups + 4);
  expect(cells[1].versus).toMatchObject({ variant: 'quick', verdict: 'slower' });
  expect(stdout).toMatch(/quick .* fastest/);
  const percentages = [...stderr.matchAll(/^Trial .*\((\d+)%\)$/gm)].map(([, percent]) => Number(percent));
  expect(percentages.length).toBeGreaterThan(0);
  expect(percentages).toEqual(percentages.toSorted((a, b) => a - b));
  expect(readFileSync(join(dir, 'jobs', applications[0].id, 'submit.sh'), 'utf8')).toContain(
    'codegen.cache.maxEntries=10000',
  );
});

test('a partial run of format 1 resumes with its own counts', async () => {
  const cwd = scratch();
  cpSync(packagePath('test/fixtures/format-1/suite'), cwd, { recursive: true });
  const dir = join(cwd, 'run');
  cpSync(packagePath('test/fixtures/format-1/partial'), dir, { recursive: true });
  // A run resumes only where it began.
  const stored = resultsIn(dir);
  Object.assign(stored.environment, { cpu: cpus()[0].model.trim(), cores: availableParallelism() });
  stored.resume!.cwd = cwd;
  writeFileSync(join(dir, 'results.json'), JSON.stringify(stored));

  const { exitCode, stderr } = await bench(['run', '--resume', dir]);
  expect(exitCode, stderr).toBe(0);
  const { method, cells } = resultsIn(dir);
  expect(method).toEqual(stored.method);
  cells.forEach(({ status, samples }, at) => {
    expect([status, ...samples.map(({ trial, pass }) => `${trial}.${pass}`)]).toEqual([
      'ok',
      '1.1',
      '1.2',
      '2.1',
      '2.2',
    ]);
    expect(samples.slice(0, 2)).toEqual(stored.cells[at].samples);
  });
});
