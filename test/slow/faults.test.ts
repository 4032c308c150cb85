import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { stringify } from 'yaml';
import { readSteps } from '../../src/driver/job/exchange.js';
import { bench, resultsIn, scratch } from '../support/bench.js';
import { processesWith } from '../support/processes.js';

function suiteOf(sources: Record<string, string>, more = {}) {
  const variants = Object.keys(sources).map((file) => [
    file.split('.')[0],
    { [file.endsWith('.sql') ? 'sql' : 'rdd']: file },
  ]);
  const queries = { q: { variants: Object.fromEntries(variants) } };
  const tables = { t: { file: 't.csv' } };
  return scratch({
    ...sources,
    't.csv': 'n\n1\n2\n',
    'suite.yaml': stringify({ version: 1, name: 's', tables, queries }),
    ...more,
  });
}

test('a cell that hangs, cannot be cancelled or kills the driver costs only itself', async () => {
  const cwd = suiteOf({
    'fine.py': 'def run(tables, params):\n    return [(tables["t"].count(),)]\n',
    'slow.py':
      'import time\ndef run(tables, params):\n    return tables["t"].map(lambda row: time.sleep(999))\n',
    'stuck.py': `import time
def run(tables, params):
    while True:
        try:
            open(__file__ + ".log", "w")
        except OSError:
            time.sleep(1)
`,
    'fatal.py':
      'def run(tables, params):\n    tables["t"].context._jvm.java.lang.Runtime.getRuntime().halt(9)\n',
  });
  const flags = ['--trials', '2', '--warmups', '1', '--samples', '1', '--timeout', '15s', '--json'];
  const { exitCode, stdout, stderr } = await bench(['run', 'suite.yaml', '--out', 'run', ...flags], {
    cwd,
    env: { MARK: cwd },
  });
  expect(exitCode, stderr).toBe(1);
  const run = resultsIn(join(cwd, 'run'));
  expect(JSON.parse(stdout)).toEqual(run);
  expect(run.cells.map(({ status }) => status)).toEqual(['ok', 'timeout', 'timeout', 'failed']);
  expect(run.cells[0]!.samples.map(({ trial }) => trial)).toEqual([1, 2]);
  expect(run.cells[3]!.problem!.message).toContain('exited with code 9');
  // The cell that could be cancelled cost no application, and the second trial waited for none of the three.
  expect(run.applications.map(({ trial }) => trial)).toEqual([1, 1, 1, 2]);
  const phases = async ({ id }: { id: string }) =>
    (await readSteps(join(cwd, 'run/jobs', id))).map((step) => `${step.phase} ${step.cell}`);
  expect(await phases(run.applications[2]!)).toContain('warmup q fine');
  expect(await phases(run.applications[3]!)).toEqual(['warmup q fine', 'sample q fine']);
  expect(await processesWith(`MARK=${cwd}`)).toEqual([]);
});

// Counts its executions, and waits in the one that the file `hold` names.
const HELD = `import pathlib, time
def run(tables, params):
    here = pathlib.Path(__file__).parent / "state"
    with (here / "executions").open("a") as file:
        file.write("x")
    if (here / "hold").read_text() == (here / "executions").read_text():
        (here / "holding").touch()
        time.sleep(999)
    return [(tables["t"].count(),)]
`;

test('a run that is interrupted, then killed, resumes with nothing lost and nothing repeated', async () => {
  const cwd = suiteOf({ 'held.py': HELD }, { 'state/hold': 'x'.repeat(5) });
  const options = { cwd, env: { MARK: cwd } };
  const dir = join(cwd, 'run');
  const samples = () => resultsIn(dir).cells[0]!.samples;
  const stopWhenHeld = async (args: string[], signal: NodeJS.Signals) => {
    const running = bench(['run', ...args], options);
    await vi.waitUntil(() => existsSync(join(cwd, 'state/holding')) || running.exitCode !== null, {
      timeout: 600_000,
      interval: 200,
    });
    rmSync(join(cwd, 'state/holding'));
    expect((await processesWith(`MARK=${cwd}`)).join()).toContain('java');
    running.kill(signal);
    return running;
  };

  const interrupted = await stopWhenHeld(
    [
      'suite.yaml',
      '--out',
      'run',
      '--trials',
      '2',
      '--warmups',
      '0',
      '--samples',
      '3',
      '--allow-write',
      'state',
    ],
    'SIGINT',
  );
  expect(interrupted).toMatchObject({
    exitCode: 130,
    stderr: expect.stringContaining('bench run --resume run'),
  });
  expect(await processesWith(`MARK=${cwd}`)).toEqual([]);
  expect(resultsIn(dir).status).toBe('partial');
  const kept = samples();
  expect(kept.map(({ trial }) => trial)).toEqual([1, 1, 1, 2]);

  const refused = async (file: string, text: string, reason: string) => {
    const original = readFileSync(join(cwd, file));
    writeFileSync(join(cwd, file), text);
    expect(await bench(['run', '--resume', dir])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining(reason),
    });
    writeFileSync(join(cwd, file), original);
  };
  await refused('held.py', `${HELD}\n# edited`, 'the suite has changed');
  await refused('t.csv', 'n\n1\n3\n', 'the data has changed');
  expect(await bench(['run', '--resume', dir, '--trials', '9'])).toMatchObject({ exitCode: 2 });
  expect((await bench(['run', 'part1', '--resume', dir])).stderr).toContain('is a run of suite.yaml');

  writeFileSync(join(cwd, 'state/hold'), 'x'.repeat(7));
  await stopWhenHeld(['suite.yaml', '--resume', 'run'], 'SIGKILL');
  await expect.poll(() => processesWith(`MARK=${cwd}`), { timeout: 30_000, interval: 500 }).toEqual([]);

  const resumed = await bench(['run', '--resume', dir]);
  expect(resumed.exitCode, resumed.stderr).toBe(0);
  expect(resultsIn(dir).status).toBe('complete');
  expect(samples().slice(0, 4)).toEqual(kept);
  expect(samples().map(({ trial, pass, metrics }) => `${trial}.${pass}:${metrics?.inputRecords}`)).toEqual(
    ['1.1', '1.2', '1.3', '2.1', '2.2', '2.3'].map((sample) => `${sample}:2`),
  );
  // Six samples, and the two executions that were stopped.
  expect(readFileSync(join(cwd, 'state/executions'), 'utf8')).toHaveLength(8);
});
