// @module-tag heavy
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { judgeRun } from '../../../src/api/compare.js';
import { gateText } from '../../../src/cli/gate.js';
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
  const judged = await judgeRun({ dir, run }, undefined, flags, () => undefined);
  expect({ ...judged, text: gateText(judged, run) }).toMatchObject({
    failed: false,
    text: expect.stringContaining('nothing was gated'),
  });
  expect(await junitCases(flags.junit)).toEqual([
    ['q1 sql', []],
    ['q1 bad', ['failure']],
  ]);
  expect(readFileSync(flags.markdown, 'utf8')).toContain('q1 bad: no such column');
});

it('names a changed table beside the cell that reads it, in every format, and does not pass', async () => {
  const cells = ['priced', 'other'].map((query) => makeCell({ query }));
  const run = makeRun(cells, { against: { ref: 'main', commit: 'abcdef0123', cells } });
  run.queries[0].variants[0].tables = { rates: 'declared' };
  const outputs = async () => {
    const dir = saveRun(scratch(), run);
    const [markdown, junit] = [join(dir, 'gate.md'), join(dir, 'gate.xml')];
    const { stdout } = await bench(['compare', dir, '--gate', '--markdown', markdown, '--junit', junit]);
    await bench(['report', dir, '--format', 'md']);
    const files = [markdown, junit, join(dir, 'report.md')].map((file) => readFileSync(file, 'utf8'));
    const json = JSON.parse((await bench(['compare', dir, '--json'])).stdout);
    return { texts: [stdout, ...files], json, cases: await junitCases(junit) };
  };
  expect((await outputs()).json.gate.outcome).toBe('passed');

  run.against!.tableChanges = [{ id: 'rates', files: [{ file: 'rates.csv', kind: 'changed' }] }];
  const { texts, json, cases } = await outputs();
  for (const text of texts) expect(text).toMatch(/priced sql.*\n?.*\n?.*rates\.csv was changed/);
  expect(json).toMatchObject({
    cells: [
      { changes: [expect.stringContaining('rates.csv')], doubt: expect.stringContaining('not checked') },
      { changes: [], doubt: null },
    ],
    gate: { outcome: 'inconclusive', trialsNeeded: null },
  });
  expect(cases).toEqual([
    ['priced sql', ['skipped']],
    ['other sql', []],
  ]);
});
