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
night(15, {}, { datasets: { 'scale-0.1': { ratings: { digest: 'edited', synthetic: true } } } });
night(16, {}, { method: { mode: 'smoke' } });
night(17, {}, { suite: 'other' });

it('finds the commit of a lasting step, keeps other data and hardware apart, and skips a damaged run', async () => {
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
