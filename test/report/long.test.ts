import { expect, test } from 'vitest';
import { cellsCsv } from '../../src/report/csv.js';
import { chooseFigures } from '../../src/report/figures/choose.js';
import { renderSvg } from '../../src/report/render.js';
import { renderTable } from '../../src/report/terminal/table.js';
import { runView } from '../../src/report/views/run.js';
import { toHtml } from '../../src/report/writers/html/html.js';
import { toLatex } from '../../src/report/writers/latex/latex.js';
import { toMarkdown } from '../../src/report/writers/markdown.js';
import { makeCell, makeRun } from '../support/runs.js';

const NOTE = 'Derived from a standard.';
const steady = (seconds: number) => [1, 1.01, 0.99].map((factor) => factor * seconds);
const native = { mark: 'Comet', operators: 3, of: 4, fellBack: { Window: 1 } };
// Under comet, q1 takes a hundredth of the time and q103 a little more than all of it.
const cells = Array.from({ length: 103 }, (_, at) => `q${at + 1}`).flatMap((query, at) => [
  makeCell({ query, config: { preset: 'default' }, seconds: steady(10) }),
  makeCell({ query, config: { preset: 'comet' }, seconds: steady(at < 102 ? (at + 1) / 10 : 20), native }),
]);
Object.assign(cells[3]!, { status: 'failed', problem: { message: 'out of rates' } });
const run = makeRun(cells, { note: NOTE });
const files = { plans: new Map(), operators: new Map(), answers: new Map(), printed: new Map() };

test('the terminal has one line for each query, then the total and what it leaves out', () => {
  const text = renderTable(run, { colour: false, width: 100 });
  expect(text.match(/^ {2}q\d+ .* s /gm)).toHaveLength(103);
  expect(text.split('\n').length).toBeLessThan(130);
  expect(text).toMatch(/^ {2}q1 +10.0 s +0.10 s +100x faster \(100 to 100\) +75% +agree, 1 row$/m);
  expect(text).toContain('Total of 102 of 103 queries');
  expect(text).toContain('Left out of the total: q2 (failed).');
  expect(text).toContain('out of rates');
});

test('there is one chart, sorted by speed-up, which fits a page and keeps its note', async () => {
  const figures = chooseFigures([{ run, label: '' }], { subtitle: '' });
  expect(figures.map(({ name }) => name)).toEqual(['overview']);
  const svg = await renderSvg(figures[0]!.spec);
  const labels = svg.match(/(?<=>)q\d+(?=<)/g)!;
  expect([labels.length, labels[0], labels.at(-1)]).toEqual([102, 'q1', 'q103']);
  // A4 inside margins of 2 cm, at 96 pixels an inch.
  expect(Number(/height="(\d+)/.exec(svg)![1])).toBeLessThan(970);
  expect(svg).toContain(NOTE);
  expect(chooseFigures([{ run, label: '' }], { queries: ['q1'] }).map(({ name }) => name)).toEqual(['q1']);
});

test('the report opens on the total and the extremes, and every format has the note', () => {
  const report = runView(run, files, []);
  const html = toHtml(report);
  const opening = html.slice(0, html.indexOf('Conclusions'));
  expect(opening).toContain(
    'most of all in q1 (100x, 100 to 100), q3 (33x, 33 to 33) and q4 (25x, 25 to 25)',
  );
  expect(opening).toContain('It is slower in 1 of 102, most of all in q103 (2.0x, 2.0 to 2.0)');
  expect(html).toContain('3 of 4 operators ran in Comet; fell back: Window');
  const tables = toLatex(report);
  for (const text of [
    opening,
    toMarkdown(report),
    cellsCsv(run),
    tables.get('report-tables/totals.tex'),
    tables.get('report-tables/data.tex'),
  ])
    expect(text).toContain(NOTE);
});

test('an overview of more bars than a figure holds goes on in another', () => {
  const wide = ['a', 'b'].flatMap((query) =>
    Array.from({ length: 30 }, (_, at) => makeCell({ query, variant: `v${at}` })),
  );
  expect(chooseFigures([{ run: makeRun(wide), label: '' }]).map(({ name }) => name)).toEqual([
    'a',
    'b',
    'overview',
    'overview-2',
  ]);
});

test('--rename changes the names in the chart, and none of its other words', () => {
  const sides = cells.map((cell) => ({
    ...cell,
    variant: cell.config.preset === 'comet' ? 'faster' : 'a',
    config: {},
  }));
  const rename = { faster: 'New', a: 'Old', seconds: 'time (s)' };
  const text = JSON.stringify(chooseFigures([{ run: makeRun(sides), label: '' }], { rename })[0]!.spec);
  expect(text).toMatch(/As a geometric mean, New against Old: [\d.]+x faster /);
  expect(text).toContain('speed-up of New over Old');
  expect(text).not.toContain('(s)');
});
