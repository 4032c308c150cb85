// @module-tag heavy
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { bench, scratch } from '../../support/bench.js';
import { makeCell, makeRun, saveRun, type CellOptions, type RunOptions } from '../../support/runs.js';

const cwd = scratch({ 'output/shop/damaged/results.json': '{"formatVersion": 1, "sui' });

function night(day: number, cell: CellOptions, { environment, ...run }: RunOptions = {}): void {
  const git = { commit: `c0ffee${String(day).padStart(2, '0')}00000000`, dirty: false };
  const cells = [
    makeCell({ variant: '<b>sql</b>', ...cell }),
    makeCell({ variant: 'rdd', dataset: cell.dataset ?? 'scale-0.1' }),
  ];
  const startedAt = new Date(Date.UTC(2025, 2, day)).toISOString();
  // Folder names sort the wrong way, so only the runs' own times can order them.
  saveRun(
    join(cwd, 'output/shop', `run-${99 - day}`),
    makeRun(cells, { startedAt, environment: { git, ...environment }, ...run }),
  );
}

for (let day = 1; day <= 12; day++) {
  const seconds = day === 3 ? 4 : day < 8 ? 1 : 1.5;
  night(
    day,
    { seconds: [seconds], status: day === 10 ? 'failed' : 'ok' },
    { environment: { spark: day < 8 ? '4.0.1' : '4.1.2' } },
  );
}
night(13, { dataset: 'scale-1' });
night(14, {}, { environment: { cpu: 'Other CPU' } });
night(15, {}, { environment: { branch: 'faster', defaultBranch: 'main' } });
night(9.5, { seconds: [9] }, { environment: { branch: 'main', mergeRequest: '3' } });
night(16, {}, { method: { mode: 'smoke' } });
night(17, {}, { suite: 'other' });

it('finds the commit of a lasting step, keeps other scales, hardware and branches apart, and skips a damaged run', async () => {
  const { stdout, stderr, exitCode } = await bench(['history', 'shop', '--json'], { cwd });
  expect(exitCode).toBe(0);
  expect(stderr).toMatch(/warning: skipped a run: .*damaged\/results.json/);
  const { series } = JSON.parse(stdout);
  expect(series.map((one: any) => one.runs)).toEqual([12, 1, 1, 1]);
  expect(series[0].cells).toMatchObject([
    {
      steps: [
        { ratio: 1.5, first: { git: { commit: 'c0ffee0800000000' } }, changes: ['Spark: 4.1.2, was 4.0.1'] },
      ],
    },
    { steps: [] },
  ]);
});

it('prints a table and draws a chart', async () => {
  const { stdout } = await bench(['history', 'shop'], { cwd });
  expect(stdout).toContain(
    'step of +50% (1.00 s to 1.50 s) on 2025-03-08, at commit c0ffee08, after c0ffee07',
  );
  expect(stdout).toMatch(/q1 <b>sql<\/b> +12 +1.00 s +1.50 s +▁▁█▁▁▁▁▃▃×▃▃/);
  const charts = readdirSync(join(cwd, 'output/history')).filter((name) => name.endsWith('.svg'));
  const stepped = charts
    .map((name) => readFileSync(join(cwd, 'output/history', name), 'utf8'))
    .filter((svg) => svg.includes('+50% at c0ffee08'));
  expect([charts.length, stepped.length]).toEqual([4, 1]);
  expect(stepped[0]).toContain('&lt;b&gt;sql');
  expect(stepped[0]).toContain('synthetic');
});

it('goes on across a change of data with a mark, finds no step there, and writes one page', async () => {
  const dir = scratch();
  for (let day = 1; day <= 12; day++) {
    const datasets = { 'scale-0.1': { ratings: { digest: String(day > 6), rows: day > 6 ? 20 : 10 } } };
    const startedAt = new Date(Date.UTC(2025, 2, day)).toISOString();
    saveRun(
      join(dir, `output/${day}`),
      makeRun([makeCell({ variant: '<i>', seconds: [day > 6 ? 2 : 1] })], { startedAt, datasets }),
    );
  }
  const { stdout } = await bench(['history', '--html', 'page.html'], { cwd: dir });
  expect(stdout).toMatch(/q1 <i> +12 +2.00 s +2.00 s +▁{6}¦█{6}/);
  expect(stdout).not.toContain('step of');
  const page = readFileSync(join(dir, 'page.html'), 'utf8');
  expect(page).toContain('The data changed on 2025-03-07: table ratings has 20 rows, not 10.');
  expect(page).toContain('<svg');
  expect(page).not.toMatch(/<i>|<script/);
  expect(readdirSync(join(dir, 'output'))).not.toContain('history');
});

it("shows a merge request's runs only for its branch", async () => {
  const { stdout } = await bench(['history', '--branch', 'main', '--json'], { cwd });
  expect(JSON.parse(stdout).series).toMatchObject([{ line: 'merge request 3', runs: 1 }]);
});

it('takes only the newest runs with --last', async () => {
  const { stdout } = await bench(['history', '--last', '1', '--json'], { cwd });
  expect(JSON.parse(stdout).series).toMatchObject([{ suite: 'other' }]);
});

it('names the nearest suite, or how to make a run', async () => {
  expect(await bench(['history', 'shpo'], { cwd })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('Did you mean shop?'),
  });
  expect(await bench(['history'], { cwd: scratch() })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('bench run'),
  });
});
