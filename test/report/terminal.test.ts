import { expect, test } from 'vitest';
import { renderTable } from '../../src/report/terminal/table.js';
import type { Cell } from '../../src/results/types.js';
import { makeCell, makeRun, type RunOptions } from '../support/runs.js';
import { fixtureRun } from './fixture.js';

const table = (cells: Cell[], options?: RunOptions) =>
  renderTable(makeRun(cells, options), { colour: false });
const fast = makeCell({ variant: 'parquet', seconds: [2 / 1.1, 2, 2.2] });
const slow = makeCell({ variant: 'csv', seconds: [10 / 1.1, 10, 11], metrics: { inputBytes: 71e6 } });

test('ranks cells with their intervals, job times, verdicts and differences', () => {
  const text = table([slow, fast]);
  // The geometric mean of 2 / 1.1, 2 and 2.2 is 2, and the interval is 2 times or over exp(4.303 ln 1.1 / sqrt 3) = 1.267.
  expect(text).toMatch(
    /^q1 +2 variants agree, 1 row\n {2}parquet +2\.00 s +\(1\.58 to 2\.53\) +jobs 1\.60 s +fastest\n/m,
  );
  expect(text).toMatch(/^ {2}csv +10\.0 s .* 5\.0x slower \(5\.0 to 5\.0\)\s+reads 71 MB, not 9\.0 MB/m);
  expect(text).toContain('Warm timings: 3 trials');
  expect(text).toContain('Synthetic data at scale 0.1.');
});

test('claims no difference that the verdict does not', () => {
  const close = makeCell({ variant: 'close', seconds: [2.02 / 1.1, 2.02, 2.222] });
  const noisy = makeCell({ variant: 'noisy', seconds: [3, 2, 4.5] });
  const text = table([fast, close, noisy]);
  expect(text).toMatch(/close .* 1\.01x \(1\.01 to 1\.01\), equivalent/);
  expect(text).toMatch(/noisy .* 1\.50x \(0\.\d+ to [\d.]+\), inconclusive/);
  expect(text).not.toMatch(/slower|fastest/);
});

test('a smoke run ranks nothing', () => {
  const text = table([slow, fast], { method: { mode: 'smoke' } });
  expect(text).toMatch(/Smoke run[^]* csv .* ok\n {2}parquet .* ok\n/);
  expect(text).not.toMatch(/fastest|slower/);
});

test('a warm run with no warm-up says what that costs', () => {
  const cell = makeCell({ seconds: [2, 2, 2] });
  expect(table([cell], { method: { warmups: 0 } })).toContain('With no warm-up');
  expect(table([cell], { method: { warmups: 1 } })).not.toContain('With no warm-up');
  expect(table([cell], { method: { mode: 'cold', warmups: 0 } })).not.toContain('With no warm-up');
});

test('a cold run shows start-up apart', () => {
  const cell = makeCell({ seconds: [2, 2, 2] });
  for (const sample of cell.samples) sample.startupSeconds = 3.5;
  expect(table([cell], { method: { mode: 'cold' } })).toMatch(/Cold timings[^]* 2\.00 s .* start-up 3\.50 s/);
});

test('a wrong answer has no time, however quick it was', () => {
  const problem = { message: 'differs from csv', details: ['only here: 1995'] };
  const text = table([slow, { ...fast, status: 'wrong-answer', problem }]);
  expect(text).toMatch(/1 wrong answer[^]*parquet +wrong-answer\n +differs from csv\n +only here: 1995/);
  expect(text).not.toContain('2.00 s');
});

test('shows time-outs, failures, findings and joins', () => {
  const text = renderTable(fixtureRun(), { colour: false, dir: 'output/shop' });
  expect(text).toMatch(/=slow +> 10 min +timeout/);
  expect(text).toMatch(
    /failed\n +NameError.*\n +q2\.py, line 4.*\n +Correct q2\.py\.\n +log: output\/shop\/logs\/1\.log/,
  );
  expect(text).toMatch(/skew: One task took 20 s\.[^]*skew: Salt the key\./);
  expect(text).toContain('joins: BroadcastHashJoin');
});

const flagged = makeCell();
flagged.samples[0]!.flags = ['lost-executor'];
const skipped = { 'scale-0.1': { orders: { digest: '', synthetic: false, skippedRows: 1200 } } };

test.each<[string, Cell[], RunOptions?]>([
  ['1 of 3 samples lost an executor', [flagged]],
  ['still falling from pass to pass in q1 sql', [makeCell({ seconds: Array(3).fill([2, 1]) })]],
  ['empty answer', [makeCell({ answer: { rows: 0, digest: '' } })]],
  ['1 answer unchecked', [makeCell({ answer: undefined })]],
  ['Skipped 1,200 broken rows of table orders', [fast], { datasets: skipped }],
  ['1 of 2 cells had no sample', [fast, makeCell({ status: 'pending', seconds: [] })], { status: 'partial' }],
  ['fewer than 3 trials', [makeCell({ seconds: [1] }), makeCell({ variant: 'b', seconds: [9] })]],
  ['shared the 2 cores', [makeCell({ config: { executors: '4' } })], { environment: { localCores: 2 } }],
])('says "%s" only when it is so', (words, cells, options) => {
  expect(table(cells, options)).toContain(words);
  expect(table([fast, slow])).not.toContain(words);
});

test('keeps to the width, and obeys no escape code in a name', () => {
  const run = makeRun([fast, { ...slow, variant: 'a\x1b[2Jb' }]);
  const plain = renderTable(run, { colour: false, width: 72 });
  expect(plain).not.toContain('\x1b');
  expect(Math.max(...plain.split('\n').map((line) => line.length))).toBeLessThanOrEqual(72);
  expect(renderTable(run, { colour: true })).toContain('\x1b[32mfastest');
});

test('tells one fault once, and counts the failed cells', () => {
  const problem = { message: 'no such column' };
  const text = table([
    fast,
    ...['a', 'b'].map((variant) => makeCell({ variant, status: 'failed', problem, answer: undefined })),
  ]);
  expect(text.match(/no such column/g)).toHaveLength(1);
  expect(text).toContain('as in a');
  expect(text).toContain('2 failed');
});
