import { describe, expect, test } from 'vitest';
import { chooseFigures, type FigureOptions } from '../../src/report/figures/choose.js';
import { renderSvg } from '../../src/report/render.js';
import { checkRenames } from '../../src/report/selection.js';
import type { Cell, Run } from '../../src/results/types.js';
import { makeCell, makeRun } from '../support/runs.js';

const cell = (variant: string, seconds: number, more = {}) =>
  makeCell({ variant, seconds: [seconds * 0.99, seconds, seconds / 0.99], ...more });
const cold = (cells: Cell[], startupSeconds: number) =>
  makeRun(
    cells.map((one) => ({ ...one, samples: one.samples.map((sample) => ({ ...sample, startupSeconds })) })),
    { method: { mode: 'cold' } },
  );
const figures = (run: Run, options: FigureOptions) => chooseFigures([{ run, label: '' }], options);
const values = (figure: any) => figure.spec.data.values;
const words = async ({ spec }: any) =>
  [...(await renderSvg(spec)).matchAll(/>([^<]+)</g)].map((match) => match[1]);
const pair = [cell('rdd', 4), cell('sql', 1)];
const grid = (queries: number) =>
  makeRun(
    Array.from({ length: queries }, (_, at) =>
      ['rdd', 'csv', 'parquet'].map((name, index) => cell(name, 3 - index + at, { query: `q${at + 1}` })),
    ).flat(),
  );

describe('--time', () => {
  test('total adds start-up, and jobs takes only the jobs', async () => {
    const [total] = figures(cold(pair, 10), { time: 'total' });
    expect(values(total).map(({ shown }: any) => shown)).toEqual(['14.0 s', '11.0 s']);
    expect(await words(total)).toContain('seconds with start-up');
    expect(total.spec.description).not.toContain('excluded');
    const [jobs] = figures(makeRun(pair), { time: 'jobs' });
    expect(values(jobs).map(({ shown }: any) => shown)).toEqual(['3.20 s', '0.80 s']);
  });

  test.each([false, true])('a time-out has no bar beside times that include start-up', (vertical) => {
    const run = cold([cell('a', 9), makeCell({ variant: 'b', status: 'timeout', seconds: [] })], 70);
    const limits = (time: FigureOptions['time']) =>
      values(figures(run, { time, vertical })[0]).filter(({ limit }: any) => limit);
    expect([limits('query').length, limits('total').length]).toEqual([1, 0]);
  });

  test('total refuses a warm run', () => {
    expect(() => figures(makeRun(pair), { time: 'total' })).toThrow('needs a cold run');
  });

  test('jobs draws no bar for a cell whose jobs were not all recorded', () => {
    const [figure] = figures(makeRun([cell('a', 1), cell('b', 2, { metrics: { jobMs: 0 } })]), {
      time: 'jobs',
    });
    expect(values(figure)[1]).toMatchObject({ instead: 'no time recorded' });
    expect(values(figure)[1].seconds).toBeUndefined();
  });
});

describe('--vertical', () => {
  test('bars are as tall as their times, and values stand in one row under them', async () => {
    const svg = await renderSvg(figures(makeRun(pair), { vertical: true })[0].spec);
    const [rdd, sql] = [...svg.matchAll(/<path d="M[\d.,]+h56v([\d.]+)h/g)].map((match) => Number(match[1]));
    expect(rdd / sql).toBeCloseTo(4, 2);
    const rows = [...svg.matchAll(/translate\([\d.]+,([-\d.]+)\)[^>]*>\d\.00</g)].map((match) =>
      Number(match[1]),
    );
    expect(rows).toEqual([rows[0], rows[0]]);
    expect(rows[0]).toBeGreaterThan(rdd);
  });

  test('an overview groups by query, and goes on in another figure sooner than crowd its bars', async () => {
    const overviews = (queries: number) =>
      figures(grid(queries), { vertical: true, size: { width: 321 } }).filter(({ query }) => !query);
    expect(await words(overviews(5)[0])).toEqual(expect.arrayContaining(['q1', 'q5', 'rdd', 'parquet']));
    expect(overviews(5).map((one) => values(one).length)).toEqual([15]);
    expect(overviews(8).map((one) => values(one).length)).toEqual([18, 6]);
  });
});

test.each([false, true])(
  '--no-intervals leaves out error bars and all word of them (vertical: %s)',
  (vertical) => {
    const [figure] = figures(makeRun(pair), { vertical, intervals: false });
    expect(JSON.stringify(figure.spec)).not.toMatch(/"low"|interval/);
    expect(JSON.stringify(figures(makeRun(pair), { vertical })[0].spec)).toMatch(/"low"/);
  },
);

test('--rename changes what is shown, and not the file', async () => {
  const [figure] = figures(makeRun(pair), {
    rename: { rdd: 'Map <Reduce>', q1: 'Ερώτημα', seconds: 'δευτ.' },
  });
  expect(await words(figure)).toEqual(
    expect.arrayContaining(['Map &lt;Reduce&gt;', 'Ερώτημα', 'δευτ.', 'sql']),
  );
  expect(figure.name).toBe('q1');
});

test.each([
  [{ rdx: 'a' }, 'there is no query, variant, axis or value rdx'],
  [{ rdd: 'sql' }, 'both rdd and sql as sql'],
  [{ rdd: ' ' }, 'no text'],
])('--rename refuses %j', (rename, message) => {
  expect(() => checkRenames([{ run: makeRun(pair), label: '' }], rename)).toThrow(message);
});

test('with no subtitle, synthetic data is still called so', async () => {
  const shown = await words(figures(makeRun(pair), { subtitle: '' })[0]);
  expect(shown).toContain('seconds (synthetic)');
  expect(shown.join()).not.toContain('Warm');
});

test('a caption says once what its runs share', () => {
  const [figure] = chooseFigures([
    { run: cold(pair, 10), label: 'cold' },
    { run: makeRun(pair), label: 'warm' },
  ]);
  expect(figure.spec.description).toBe(
    'q1. Cold, start-up excluded. Geometric mean of 3 trials. Synthetic data at scale 0.1. Error bars are 95% intervals of the times.',
  );
});

test('a title with no subtitle stays inside the figure', async () => {
  const svg = await renderSvg(figures(makeRun(pair), { subtitle: '' })[0].spec);
  const offsets = [svg, svg.slice(svg.indexOf('role-title'))].map((part) =>
    Number(/translate\([-\d.]+,([-\d.]+)\)/.exec(part)![1]),
  );
  expect(offsets[0] + offsets[1]).toBeGreaterThanOrEqual(8);
});
