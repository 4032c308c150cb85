import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { preload, writeOutputs, writeReport } from '../../src/report/write.js';
import type { Run } from '../../src/results/types.js';
import { scratch } from '../support/bench.js';
import { makeCell, makeRun } from '../support/runs.js';
import { fixtureRun, saveFixture, TAG } from './fixture.js';

async function reportOf(run: Run, format: 'html' | 'md', dir = saveFixture(scratch(), run)): Promise<string> {
  const [file] = await writeReport(dir, run, format, dir);
  return readFileSync(file!, 'utf8');
}

test('a run ends with its charts, their specs and the same report that `bench report` writes', async () => {
  const dir = saveFixture(scratch());
  await preload();
  await writeOutputs(dir, fixtureRun());
  expect(readdirSync(join(dir, 'charts')).sort()).toEqual(
    ['overview', 'q1', 'q2'].flatMap((name) => [`${name}.png`, `${name}.svg`, `${name}.vl.json`]),
  );
  expect(readFileSync(join(dir, 'report.html'), 'utf8')).toBe(await reportOf(fixtureRun(), 'html'));
});

test('a run that stopped before its first sample still gets a report', async () => {
  const dir = scratch();
  await writeOutputs(
    dir,
    makeRun([makeCell({ status: 'pending', seconds: [], answer: undefined })], { status: 'partial' }),
  );
  const page = readFileSync(join(dir, 'report.html'), 'utf8');
  expect(page).toContain('Partial run');
  expect(page).not.toMatch(/NaN|undefined|Infinity/);
});

test('says which files are missing from a pruned folder, and reads none outside it', async () => {
  const run = fixtureRun();
  const page = await reportOf(run, 'html', scratch());
  expect(page).toContain('answers/q1.csv is missing');
  expect(page).toContain('The plan of sql-parquet and sql-csv is missing');
  run.cells[0]!.plan = '../other/plan.txt';
  await expect(reportOf(run, 'html')).rejects.toThrow('outside its folder');
});

test('Markdown has the conclusions, the charts, the cost of Parquet and the command', async () => {
  const text = await reportOf(fixtureRun(), 'md');
  expect(text).toContain('sql-parquet is fastest, at 0.20 s. sql-csv is 6.0x slower');
  expect(text).toContain('](report-charts/q1.svg)');
  expect(text).toContain('| ratings | 2,600,000 | 71 MB | 9.0 MB | 7.9x | 4.20 s | synthetic |');
  expect(text).toContain(`bench run shop --param 'title=It'\\''s here'`);
  expect(text).not.toContain('<img');
});

test('conclusions name a winner only where the verdicts do', async () => {
  const cells = (query: string, seconds: number[]) => [
    makeCell({ query, variant: 'a', seconds: [1, 1, 1] }),
    makeCell({ query, variant: 'b', seconds }),
  ];
  const text = await reportOf(makeRun([...cells('q1', [2, 2.1, 1.9]), ...cells('q2', [0.8, 2, 1.5])]), 'md');
  expect(text).toContain('Of 2 comparisons, a is fastest in 1 and 1 has no clear winner.');
  expect(text).toContain(
    '**q2**: a has the lowest time, at 1.00 s. Its lead over b (at most 4.3x slower) is inconclusive.',
  );
});

test('a run against another commit shows the paired ratio', async () => {
  const against = { ref: 'main', commit: 'abc', cells: [makeCell({ seconds: [1, 2, 4] })] };
  const text = await reportOf(makeRun([makeCell({ seconds: [1.5, 3, 6] })], { against }), 'md');
  expect(text).toContain('| q1 sql | 1.50x | slower |');
});

test('exported CSV holds no formula, and negative numbers stay numbers', async () => {
  const dir = saveFixture(scratch());
  const files = await writeReport(dir, fixtureRun(), 'csv', dir);
  const [cells, samples, answer] = files.map((file) =>
    parse<any>(readFileSync(file), { columns: true, bom: true }),
  );
  expect(cells).toHaveLength(6);
  expect(cells![1]).toMatchObject({
    variant: 'sql-csv',
    verdict: 'slower',
    ratio: '6',
    inputBytes: '71000000',
  });
  expect(cells![4]).toMatchObject({ variant: "'=slow", status: 'timeout', seconds: '' });
  expect(samples).toHaveLength(21);
  expect(answer).toHaveLength(12);
  expect(answer!.slice(0, 3)).toEqual([
    { title: "'=1+1", change: '-2.5' },
    { title: TAG, change: '3' },
    { title: 'Αθήνα, 2004', change: '' },
  ]);
});
