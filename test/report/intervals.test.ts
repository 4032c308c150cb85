import { expect, test } from 'vitest';
import { chooseFigures, type FigureOptions } from '../../src/report/figures/choose.js';
import { retimed } from '../../src/report/figures/time.js';
import { formatRatioInterval } from '../../src/report/format.js';
import { renderSvg } from '../../src/report/render.js';
import { renderTable } from '../../src/report/terminal/table.js';
import { runView } from '../../src/report/views/run.js';
import { toHtml } from '../../src/report/writers/html/html.js';
import { toLatex } from '../../src/report/writers/latex/latex.js';
import { toMarkdown } from '../../src/report/writers/markdown.js';
import type { Run } from '../../src/results/types.js';
import { makeCell, makeRun } from '../support/runs.js';

// The trials differ by 15%, so the intervals of all times overlap. Each ratio to `old` is a tenth over, at
// and a tenth under its mean, so its interval is the mean times or over exp(4.303 ln 1.1 / sqrt 3) = 1.267.
const OLD = [2 * 1.15, 2, 2 / 1.15];
const rival = (variant: string, ratio: number, query = 'q1') =>
  makeCell({ query, variant, seconds: OLD.map((time, at) => time * ratio * 1.1 ** (1 - at)) });
const cellsOf = (query: string) => [
  makeCell({ query, variant: 'old', seconds: OLD }),
  rival('quick', 1 / 1.4, query),
  rival('open', 1.2, query),
  rival('slow', 1.38, query),
];
function runOf(queries = ['q1']): Run {
  const run = makeRun(queries.flatMap(cellsOf));
  return { ...run, queries: run.queries.map((query) => ({ ...query, reference: 'old' })) };
}
const run = runOf();
const VERDICTS = ['1.40x faster (1.10 to 1.77)', '1.20x (0.95 to 1.52)', '1.38x slower (1.09 to 1.75)'];

async function figureOf(runs: Run[], options?: FigureOptions) {
  const labelled = runs.map((one, at) => ({ run: one, label: `run ${at}` }));
  const { spec } = chooseFigures(labelled, options).at(-1)!;
  const text = (await renderSvg(spec)).replace(/<[^>]+>/g, ' ').replace(/ +/g, ' ');
  return { bars: (spec as any).data.values, text };
}

test('every format gives each ratio its interval, the way round that its words are', () => {
  const files = { plans: new Map(), operators: new Map(), answers: new Map(), printed: new Map() };
  const view = runView(run, files, []);
  for (const text of [renderTable(run, {}), toHtml(view), toMarkdown(view), toLatex(view).get('report.tex')])
    for (const verdict of VERDICTS) expect(text).toContain(verdict);
});

test('a verdict that does not fit goes under its row, whose columns stay in line', () => {
  const lines = renderTable(run, { width: 76 }).split('\n');
  const at = lines.findIndex((line) => line.startsWith('  open   2.40 s  ('));
  expect(lines[at]).toMatch(/jobs 1\.92 s$/);
  expect(lines[at + 1]).toBe('      1.20x (0.95 to 1.52), inconclusive');
});

test('a long suite gives each of several verdicts a line', () => {
  const text = renderTable(runOf(Array.from({ length: 10 }, (_, at) => `q${at}`)), { width: 100 });
  expect(text).toMatch(
    /^ {2}q0 .* quick: 1\.40x faster \(1\.10 to 1\.77\) +agree, 1 row\n +open: 1\.20x \(0\.95 to 1\.52\)\n +slow: /m,
  );
  expect(text).toContain('(1.40x, 1.10 to 1.77)');
});

test('an end close to 1 shows which side it is on', () => {
  expect(formatRatioInterval({ low: 1.003, high: 1.5 })).toBe('1.003 to 1.50');
  expect(formatRatioInterval({ low: 0.998, high: 12.2 })).toBe('0.998 to 12');
});

test.each([false, true])(
  "error bars are the ratios' intervals times the base's time (upright: %s)",
  async (vertical) => {
    const { bars, text } = await figureOf([run], { vertical });
    const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 2));
    expect(bars.map(({ base, low, end }: any) => [base, low, end])).toEqual([
      [2, undefined, undefined],
      near(2, 1.127, 1.81),
      near(2, 1.894, 3.041),
      near(2, 2.178, 3.497),
    ]);
    expect(text).toContain('95% intervals of the ratio to that line');
  },
);

test('where the base is not drawn, bars are compared with the quickest that is', async () => {
  const { bars } = await figureOf([run], { variants: ['open', 'slow'] });
  expect(bars[1]).toMatchObject({ base: 2.4, low: 2.76, end: 2.76 });
});

test('several runs, and a bar with no rival, have intervals of times and say so', async () => {
  const several = await figureOf([run, run]);
  expect(several.bars[0]).toMatchObject({ base: undefined, low: expect.closeTo(2 / 1.415, 2) });
  expect(several.text).toContain('Error bars are 95% intervals of the times.');
  const mixed = await figureOf([makeRun([...cellsOf('q1'), makeCell({ query: 'q2', seconds: OLD })])]);
  expect(mixed.bars.at(-1)).toMatchObject({ base: undefined, low: expect.closeTo(2 / 1.415, 2) });
  expect(mixed.text).toContain('A bar with no line has the interval of its time.');
});

test('a warm-up has no time in jobs, and so is in no ratio of those', () => {
  const cell = makeCell({ warmups: [{ trial: 1, seconds: 9, block: 1 }] });
  expect(retimed(makeRun([cell]), 'jobs').cells[0]!.warmups).toEqual([]);
});
