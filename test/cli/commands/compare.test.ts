import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { judge } from '../../../src/cli/gate.js';
import { bench, scratch } from '../../support/bench.js';
import { makeCell, makeRun, saveRun } from '../../support/runs.js';

const odd = '<b>a|b</b> & "c"\u001b[31m';
const baseCells = [
  makeCell({ variant: odd }),
  makeCell({ variant: 'one', seconds: [1] }),
  makeCell({ variant: 'gone' }),
];
const nextCells = [
  makeCell({ variant: odd, seconds: [2, 2.02, 1.98] }),
  makeCell({ variant: 'one', seconds: [1] }),
  makeCell({ variant: 'fresh' }),
];
const base = saveRun(scratch(), makeRun(baseCells));
const next = saveRun(scratch(), makeRun(nextCells));

/** Each test case's name and children, as another XML parser reads them. */
async function junitCases(file: string) {
  const program =
    'import json, sys, xml.etree.ElementTree as x\n' +
    'print(json.dumps([[c.get("name"), [e.tag for e in c if e.tag != "system-out"]] for c in x.parse(sys.argv[1]).iter("testcase")]))';
  return JSON.parse((await execa('python3', ['-c', program, file])).stdout);
}

it('prints the JSON of the contract, and exits 0 without --gate', async () => {
  const { stdout, exitCode } = await bench(['compare', base, next, '--json']);
  expect(exitCode).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({
    cells: [
      {
        query: 'q1',
        variant: odd,
        config: {},
        ratio: expect.closeTo(2),
        low: expect.closeTo(1.955),
        high: expect.closeTo(2.046),
        verdict: 'slower',
      },
      { variant: 'one', ratio: 1, low: null, high: null, verdict: 'inconclusive' },
    ],
    regressions: 1,
    added: [{ variant: 'fresh' }],
    removed: [{ variant: 'gone' }],
  });
});

it('exits 1 with --gate, and keeps names as text in every format', async () => {
  const [markdown, junit] = ['ci/gate.md', 'ci/gate.xml'].map((name) => join(scratch(), name));
  const { stdout, exitCode } = await bench([
    'compare',
    base,
    next,
    '--gate',
    '--markdown',
    markdown,
    '--junit',
    junit,
  ]);
  expect(exitCode).toBe(1);
  expect(stdout).toContain('The gate failed on 1 of 2 cells');
  expect(stdout).toContain('Removed: q1 gone');
  expect(stdout).toContain('synthetic');
  expect(stdout).not.toContain('\u001b');
  expect(readFileSync(markdown, 'utf8')).toContain('| **q1 &lt;b&gt;a\\|b&lt;/b&gt; &amp; "c"');
  expect(await junitCases(junit)).toEqual([
    [`q1 ${odd.replace('\u001b', '\ufffd')}`, ['failure']],
    ['q1 one', ['skipped']],
    ['q1 fresh', ['skipped']],
  ]);
});

it('shows the two sides of one run that was measured with --against', async () => {
  const run = saveRun(
    scratch(),
    makeRun(nextCells, { against: { ref: 'main', commit: 'abc', cells: baseCells } }),
  );
  const { stdout, exitCode } = await bench(['compare', run, '--gate', '--json']);
  expect(exitCode).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({ kind: 'against', regressions: 1 });
});

it.each([
  [[next], 'has nothing to be compared with'],
  [[base, scratch()], 'is not a run folder'],
  [[base, saveRun(scratch(), makeRun([makeCell({ variant: 'one', dataset: 'scale-1' })]))], 'different data'],
  [[base, next, '--threshold', '10'], 'Give a percentage'],
])('refuses bad input, case %#', async (args, message) => {
  expect(await bench(['compare', ...args])).toMatchObject({
    exitCode: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});

it("says that a first night gated nothing, and still reports the run's own failures", async () => {
  const dir = scratch();
  const run = makeRun([
    makeCell(),
    makeCell({ variant: 'bad', status: 'failed', problem: { message: 'no such column' } }),
  ]);
  const flags = { gate: true, junit: join(dir, 'gate.xml'), markdown: join(dir, 'gate.md') };
  expect(await judge({ dir, run }, undefined, flags)).toMatchObject({
    failed: false,
    text: expect.stringContaining('nothing was gated'),
  });
  expect(await junitCases(flags.junit)).toEqual([
    ['q1 sql', []],
    ['q1 bad', ['failure']],
  ]);
  expect(readFileSync(flags.markdown, 'utf8')).toContain('q1 bad: no such column');
});
