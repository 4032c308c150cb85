import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { packagePath } from '../../src/base/paths.js';
import { chooseFigures, type FigureOptions } from '../../src/report/figures/choose.js';
import { renderSvg, writeFigure } from '../../src/report/render.js';
import type { Cell } from '../../src/results/types.js';
import { scratch } from '../support/bench.js';
import { makeCell, makeRun, type RunOptions } from '../support/runs.js';

const figuresOf = (cells: Cell[], options?: FigureOptions, run?: RunOptions) =>
  chooseFigures([{ run: makeRun(cells, run), label: '' }], options);
const around = (seconds: number) => [seconds * 0.99, seconds, seconds / 0.99];
const cell = (variant: string, seconds: number, config = {}) =>
  makeCell({ variant, config, seconds: around(seconds) });
const valuesOf = (figure: any) => figure.spec.data.values;
const textOf = (svg: string) => svg.replace(/<[^>]+>/g, ' ').replace(/ +/g, ' ');
const barLengths = (svg: string) =>
  [...svg.matchAll(/<path d="M[\d.,]+h([\d.]+)v16h/g)].map((match) => Number(match[1]));

describe('bars', () => {
  test('are as long as their times, and labelled with them', async () => {
    const svg = await renderSvg(figuresOf([cell('a', 1), cell('b', 4)])[0]!.spec);
    const [a, b] = barLengths(svg);
    expect(b! / a!).toBeCloseTo(4, 2);
    expect(textOf(svg)).toMatch(/1\.00 s 4\.00 s.* Synthetic.* 95% intervals of the ratio/);
  });

  test("have their times in one column, clear of the intervals' ends", async () => {
    const svg = await renderSvg(figuresOf([cell('a', 1), cell('b', 4)])[0]!.spec);
    const [a, b] = [...svg.matchAll(/translate\(([\d.]+),[^>]+>\d\.00 s</g)].map((match) => Number(match[1]));
    expect(a).toBe(b);
    expect(a).toBeGreaterThan(barLengths(svg)[1]!);
  });

  test('stay visible when they differ 100x, unless a linear scale is asked for', async () => {
    const cells = [cell('a', 0.2), cell('b', 20)];
    const svg = await renderSvg(figuresOf(cells)[0]!.spec);
    expect(svg).toContain('log scale');
    expect(barLengths(svg)[0]).toBeGreaterThan(25);
    expect(await renderSvg(figuresOf(cells, { log: false })[0]!.spec)).not.toContain('log scale');
  });

  test('are not flattened by the huge interval of two trials', async () => {
    const svg = await renderSvg(figuresOf([makeCell({ seconds: [1, 2] })])[0]!.spec);
    expect(barLengths(svg)[0]).toBeGreaterThan(150);
    expect(textOf(svg)).toContain('Arrows mark intervals');
  });

  test('are drawn for no cell that did not work', async () => {
    const statuses = ['wrong-answer', 'failed', 'not-applied', 'inapplicable', 'pending'] as const;
    const svg = await renderSvg(
      figuresOf(statuses.map((status, index) => ({ ...cell(`v${index}`, 1), status })))[0]!.spec,
    );
    expect(barLengths(svg)).toEqual([]);
    expect(textOf(svg)).toContain(statuses.join(' '));
  });

  test('are grouped by every axis, and go on in more figures when there are many', () => {
    const cells = Array.from({ length: 60 }, (_, index) =>
      cell(`v${index % 2}`, 1, { format: 'csv', 'spark.x': `${index >> 1}` }),
    );
    const figures = figuresOf(cells);
    expect(figures.map(({ name }) => name)).toEqual(['q1', 'q1-2']);
    expect(figures.flatMap(valuesOf).map(({ group, label }) => `${group} ${label}`)).toEqual(
      cells.map(({ config, variant }) => `spark.x=${config['spark.x']} ${variant}`),
    );
  });

  test('of several runs stand together, with a word on what makes them unlike', async () => {
    const [figure] = chooseFigures([
      { label: 'old', run: makeRun([cell('a', 2), cell('b', 4)]) },
      { label: 'new', run: makeRun([{ ...cell('a', 1), dataset: 'scale-1' }], { method: { mode: 'cold' } }) },
    ]);
    expect(valuesOf(figure).map((bar: any) => [bar.group, bar.label, bar.seconds])).toEqual([
      ['a', 'old', 2],
      ['a', 'new', 1],
      ['b', 'old', 4],
    ]);
    expect(textOf(await renderSvg(figure!.spec))).toMatch(/old: Warm.* new: Cold.* different data/);
  });
});

test('scale is drawn as lines, and what timed out is named', async () => {
  const cells = ['0.01', '0.1', '1'].flatMap((scale) =>
    ['a', 'b'].map((variant) => cell(variant, 10 * Number(scale), { scale })),
  );
  cells[5]!.status = 'timeout';
  const svg = await renderSvg(figuresOf(cells)[0]!.spec);
  expect(svg.match(/class="mark-line/g)).toHaveLength(2);
  expect(textOf(await renderSvg(figuresOf(cells, { log: false })[0]!.spec))).toContain(' 0.01 ');
  expect(textOf(svg)).toContain('Not drawn: b at scale=1: &gt; 10 min');
});

test('executors get their speed-up beside the ideal', async () => {
  const cells = [cell('sql', 12, { executors: '2' }), cell('sql', 8, { executors: '4' })];
  const [, shared] = figuresOf(cells, {}, { environment: { localCores: 2 } });
  expect(shared!.name).toBe('q1-speedup');
  expect(valuesOf(shared).map((point: any) => [point.name, point.x, point.value])).toEqual([
    ['sql', 2, 1],
    ['sql', 4, 1.5],
    ['ideal', 2, 1],
    ['ideal', 4, 2],
  ]);
  expect(textOf(await renderSvg(shared!.spec))).toContain('shared the 2 cores');
  expect(textOf(await renderSvg(figuresOf(cells)[1]!.spec))).not.toContain('shared');
});

test('any mix of axes draws every cell', async () => {
  const cells = ['0.1', '1'].flatMap((scale) =>
    ['1', '2'].flatMap((executors) =>
      ['csv', 'parquet'].flatMap((format) =>
        ['constructor', '"\'${x}'].map((variant) => cell(variant, 1, { scale, executors, format })),
      ),
    ),
  );
  const figures = figuresOf(cells);
  for (const speedUp of [false, true]) {
    const points = figures.filter(({ name }) => name.includes('speedup') === speedUp).flatMap(valuesOf);
    expect(points.filter((point) => !point.reference)).toHaveLength(16);
  }
  for (const { spec } of figures) expect(await renderSvg(spec)).not.toMatch(/NaN|undefined/);
});

test('no two figures share a file, and none leaves its folder', () => {
  const names = figuresOf(['overview', 'Q', 'q', '../x'].map((query) => makeCell({ query }))).map(
    ({ name }) => name,
  );
  expect(names).toEqual(['overview', 'Q', 'q-2', '~2e.~2fx', 'overview-2']);
});

describe('fonts', () => {
  afterEach(() => vi.unstubAllEnvs());

  async function draw(label: string, fonts: string) {
    vi.stubEnv('SPARKBENCH_FONTS', fonts);
    const warnings: string[] = [];
    const stem = join(scratch(), 'figure');
    await writeFigure(stem, figuresOf([cell(label, 1)])[0]!.spec, ['png', 'pdf'], (text) =>
      warnings.push(text),
    );
    return { warnings, png: readFileSync(`${stem}.png`), pdf: readFileSync(`${stem}.pdf`, 'latin1') };
  }

  test('Greek and Cyrillic need none from the system', async () => {
    const { warnings, pdf } = await draw('Ωμέγα Жук', scratch());
    expect(warnings).toEqual([]);
    expect(pdf).toMatch(/FontName \/\w+\+DejaVuSans/);
    expect(pdf).not.toContain('/Subtype /Image');
  });

  test('a glyph that the bundled font lacks comes from another, or else with a warning', async () => {
    const fonts = scratch({ 'damaged.ttf': 'not a font' });
    const without = await draw('⤀', fonts);
    expect(without.warnings).toEqual([expect.stringContaining('no font here has ⤀')]);

    copyFileSync(packagePath('node_modules/dejavu-fonts-ttf/ttf/DejaVuSerif.ttf'), join(fonts, 'other.ttf'));
    const found = await draw('⤀', fonts);
    expect(found.warnings).toEqual([]);
    expect(found.pdf).toContain('DejaVuSerif');
    expect(found.png.equals(without.png)).toBe(false);
  });
});
