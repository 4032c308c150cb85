import { expect, test } from 'vitest';
import { blocksOf, type Blocks, type Document, type Paragraph } from '../../src/report/document.js';
import { readStoredFiles } from '../../src/report/stored.js';
import { renderTuning } from '../../src/report/terminal/table.js';
import { runView } from '../../src/report/views/run.js';
import { toHtml } from '../../src/report/writers/html/html.js';
import { toLatex } from '../../src/report/writers/latex/latex.js';
import { toMarkdown } from '../../src/report/writers/markdown.js';
import { toTerminal } from '../../src/report/writers/terminal.js';
import type { Run } from '../../src/results/types.js';
import { scratch } from '../support/bench.js';
import { makeCell, makeRun } from '../support/runs.js';
import { tuneScripted } from '../support/tuning.js';
import { fixtureRun, saveFixture } from './fixture.js';

/** Each writer, and how a heading looks in it. */
const FORMATS: [string, (document: Document) => string, (title: string) => string][] = [
  ['terminal', toTerminal, (title) => `^ *${title}(  .*)?$`],
  ['HTML', toHtml, (title) => `<h\\d[^>]*>${title}( <small>|</h)`],
  ['Markdown', toMarkdown, (title) => `^#+ ${title}$`],
  ['LaTeX', (document) => [...toLatex(document).values()].join('\n'), (title) => `section\\{${title}\\}`],
];

async function reportOf(run: Run): Promise<Document> {
  const files = await readStoredFiles(saveFixture(scratch(), run), run);
  files.operators.set('operators.json', [{ name: 'Sort', text: 'Sort [id]', depth: 0, stages: [1] }]);
  return runView(run, files, []);
}

function fullRun(): Run {
  const run = fixtureRun();
  for (const query of run.queries) query.title = 'Sums';
  const cell = run.cells[1];
  cell.operators = 'operators.json';
  cell.printed = { file: 'plans/csv.txt', bytes: 10, digest: 'printed' };
  for (const sample of cell.samples) sample.cost = { coreSeconds: 2, busyCoreSeconds: 1 };
  run.datasets['scale-0.1'].ratings.listing = [{ path: '/t/table.csv', bytes: 71e6 }];
  return { ...run, against: { ref: 'main', commit: 'abc', cells: [makeCell({ variant: 'sql-csv' })] } };
}

const upgrade = makeRun(
  Array.from({ length: 10 }, (_, at) => `q${at + 1}`).flatMap((query) =>
    ['3.5', '4.1'].map((spark) => makeCell({ query, config: { spark } })),
  ),
);
const { run: tuning } = await tuneScripted(
  () => (_, conf) => (conf['spark.sql.a'] ? 'failed' : { seconds: conf['spark.sql.b'] ? 1 : 2 }),
  { knobs: { 'spark.sql.a': ['bad'], 'spark.sql.b': ['on'] } },
);

const OF_A_QUERY = ['Verdicts', 'Printed text', 'Samples', 'Answer', 'Where the time went', 'Work done'];
const OF_ITS_WORK = ['Cost', 'Stages', 'Plans', 'Operators', 'Source'];
const AT_THE_END = ['Method', 'Environment', 'Data', 'Files in HDFS', 'Repeat this run'];

test.each<[string, Run, string[]]>([
  [
    'a run',
    fullRun(),
    ['Conclusions', 'Against main', 'q1: Sums', ...OF_A_QUERY, ...OF_ITS_WORK, 'q2: Sums', ...AT_THE_END],
  ],
  [
    'a long upgrade',
    upgrade,
    ['Spark 3.5 to 4.1', 'Total of 10 queries', 'Conclusions', 'Each query', 'q10'],
  ],
  ['a tuning run', tuning, ['Advice', 'Rejected', 'Conclusions', 'Verdicts', 'Method']],
])('every format has every section of %s, in the same order', async (_, run, titles) => {
  const report = await reportOf(run);
  for (const [format, write, headingOf] of FORMATS) {
    let rest = write(report);
    for (const title of titles) {
      const at = rest.search(new RegExp(headingOf(title), 'm'));
      expect(at, `${title} in ${format}`).toBeGreaterThanOrEqual(0);
      rest = rest.slice(at);
    }
  }
});

test.each(FORMATS)('%s has the advice, and the facts that a page draws', async (_, write) => {
  expect(write(await reportOf(tuning))).toContain('spark.sql.b=on');
  const text = write(await reportOf(fullRun()));
  // The second sample of sql-csv is 1.2 s * 0.96 * 1.02.
  for (const fact of ['1.18', 'before the first job', 'collect: 4 tasks', 'Exchange', 'Sort'])
    expect(text).toContain(fact);
});

test("the terminal keeps a setting's share in its column when no setting has a reason", () => {
  const run = structuredClone(tuning);
  for (const setting of run.tuning!.search.settings)
    Object.assign(setting, { without: 2, reason: undefined });
  expect(renderTuning(run, {})).toMatch(/Advice +Without it\n +spark.sql.b +default +on +\+100%\n/);
});

/** One block of each kind, with `text` wherever one goes. */
function everyBlock(text: string): Blocks {
  const paragraph: Paragraph = { kind: 'paragraph', text };
  const table = { columns: [{ name: text }], rows: [[text]], details: { name: text, rows: [[text]] } };
  const blocks = blocksOf([
    paragraph,
    { ...paragraph, style: 'headline' },
    { kind: 'list', items: [{ terms: [text], text, under: paragraph }] },
    { kind: 'table', ...table, notes: [paragraph] },
    { kind: 'figure', description: text, svg: '<svg></svg>', path: 'chart' },
    {
      kind: 'drawing',
      shape: 'shares',
      names: [text],
      rows: [{ label: text, shares: [1] }],
      otherwise: paragraph,
    },
  ]);
  return { kind: 'heading', title: text, aside: text, blocks };
}

test.each([
  ['terminal', '\x1b[2J', '\ufffd[2J', 13],
  ['HTML', '<script>', '&lt;script&gt;', 17],
  ['Markdown', '[a](b)|', '\\[a\\](b)\\|', 15],
  ['LaTeX', '\\input{x}', '\\textbackslash{}input\\{x\\}', 14],
])('%s sets text as text in every kind of block', (format, text, escaped, count) => {
  const [, write] = FORMATS.find(([name]) => name === format)!;
  const written = write({ title: text, content: everyBlock(text) });
  expect(written).not.toContain(text);
  expect(written.split(escaped)).toHaveLength(count + 1);
});

test("LaTeX breaks a line of code that would overflow TeX's buffer", () => {
  const text = `IN (${'12345,'.repeat(50_000)})`;
  const lines = toLatex({ content: { kind: 'code', text } })
    .get('report.tex')!
    .split('\n');
  expect(Math.max(...lines.map(({ length }) => length))).toBeLessThan(3000);
  expect(lines.join('').match(/12345,/g)).toHaveLength(50_000);
});
