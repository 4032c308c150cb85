import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { redactCode } from '../../src/base/secrets.js';
import { helperSources } from '../../src/measure/prepare/sources.js';
import { queryRecords } from '../../src/measure/prepare/record.js';
import { lastLine } from '../../src/report/conclusions.js';
import { rounded } from '../../src/report/content/rounding.js';
import { escapeLatex } from '../../src/report/writers/latex/escape.js';
import { withVariantNames } from '../../src/report/selection.js';
import { renderTable } from '../../src/report/terminal/table.js';
import { writeReport } from '../../src/report/write.js';
import type { Run } from '../../src/results/types.js';
import { builtInSuites } from '../../src/suite/load/find.js';
import { loadSuite } from '../../src/suite/load/load.js';
import { scratch } from '../support/bench.js';
import { makeCell, makeRun } from '../support/runs.js';
import { fixtureRun } from './fixture.js';

async function report(run: Run, format: 'md' | 'html' | 'tex', files = {}) {
  const dir = scratch(files);
  return readFileSync((await writeReport(dir, run, format, dir, () => undefined))[0], 'utf8');
}

test.each([
  [
    ['3.872469635627530', '12.5', ''],
    ['3.872', '12.500', ''],
  ],
  [['123456789.123456789'], ['123456789.12']],
  [
    ['3.141592', '3.141618', '2.0'],
    ['3.14159', '3.14162', '2.00000'],
  ],
  [['12345678901234567890.125000000001'], ['12345678901234567890.13']],
  [
    ['0.000123456789', 'NaN'],
    ['0.0001235', 'NaN'],
  ],
  [
    ['1.5', '2.25'],
    ['1.5', '2.25'],
  ],
  [
    ['0.00000000001234567', '1.1234567891234'],
    ['0.00000000001234567', '1.1234567891234'],
  ],
])('%j is shown as %j', (exact, shown) => expect(rounded(exact)).toEqual(shown));

test('an answer is shown whole up to 200 rows, and only its floats are rounded', async () => {
  const shown = (rows: number) => {
    const answer = { rows, digest: 'd', file: 'a.csv', traits: { types: ['string', 'double'] } };
    const csv = `version,mean\n${'1.23456789012,1.23456789012\n'.repeat(rows)}`;
    return report(makeRun([makeCell({ answer })]), 'md', { 'a.csv': csv });
  };
  expect((await shown(200)).match(/^\| 1\.23456789012 \| 1\.235 \|$/gm)).toHaveLength(200);
  expect(await shown(201)).toContain('The first 200 of 201 rows, from a.csv. Numbers are rounded.');
});

test.each(['md', 'html'] as const)(
  '%s has plans, source, helpers, pseudocode and the files in HDFS',
  async (format) => {
    const suite = await loadSuite(['part2']);
    const run = makeRun([makeCell({ query: 'employees', plan: 'plan.txt' })], {
      queries: await queryRecords(suite, suite.dir),
      helperSources: await helperSources(suite),
    });
    run.datasets['scale-0.1'].ratings.listing = [
      { path: '/t/table.csv', bytes: 71e6, owner: 'etl', replication: 3 },
    ];
    const text = await report(run, format, { 'plan.txt': 'SortMergeJoin' });
    for (const part of ['SortMergeJoin', 'def run(', 'def repartition_join(', 'MAP(row of employees):'])
      expect(text).toContain(part);
    expect(text.replace(/<[^>]+>|\|/g, ' ')).toMatch(/ratings +etl +3 +71 MB +\/t\/table\.csv/);
  },
);

test('every RDD variant of the built-in suites has its pseudocode', async () => {
  const suites = await Promise.all((await builtInSuites()).map((name) => loadSuite([name])));
  const queries = (await Promise.all(suites.map((suite) => queryRecords(suite, suite.dir)))).flat();
  const rdds = queries.flatMap(({ variants }) => variants).filter(({ kind }) => kind === 'rdd');
  expect(rdds).toHaveLength(22);
  for (const { file, pseudocode } of rdds) expect(pseudocode, file).toMatch(/^MAP\(/);
});

test("a helper's secrets and a large helper stay out of the run", async () => {
  const dir = scratch({
    'suite.yaml': 'version: 1\nname: s\nqueries: { q: { tables: [], variants: { a: { dataframe: a.py } } } }',
    'a.py': 'import config, large\ndef run(tables, params): return []',
    'config.py': 'DB_PASS = "hunter22"\nURL = "postgres://me:hunter22@db"\nNAME = "orders"\n',
    'large.py': '# filler\n'.repeat(3000),
  });
  const kept = Object.values((await helperSources(await loadSuite([join(dir, 'suite.yaml')])))!);
  expect(kept).toEqual([expect.stringContaining('NAME = "orders"')]);
  expect(kept[0]).not.toContain('hunter22');
  expect(redactCode(`{'api_key': 'a\\'bc'}`)).not.toContain('bc');
});

test('text stays text in LaTeX', () => {
  expect(escapeLatex('50% a_b & \\input{x} [1]')).toBe(
    '50\\% a\\_b \\& \\textbackslash{}input\\{x\\} {[}1{]}',
  );
});

test('a difference gives no second figure for what a finding gives', () => {
  const finding = {
    kind: 'outside-jvm',
    message: '88% of task time (1.4 s) was spent outside the JVM.',
    remedy: '',
  };
  const slow = makeCell({
    variant: 'rdd',
    seconds: [5, 5, 5.1],
    metrics: { runMs: 4505 },
    findings: [finding],
  });
  const text = renderTable(makeRun([makeCell(), slow]), { colour: false });
  expect(text).toContain('spends more task time outside the JVM');
  expect(text).not.toContain('4.3 s');
});

test('the terminal result fits its width, whatever its names, and a smoke run has no findings', () => {
  const run = fixtureRun();
  run.title = 'A long title '.repeat(12);
  run.queries[0].title = run.title;
  run.cells[1].config = { 'spark.sql.adaptive.coalescePartitions.minPartitionSize': '1'.repeat(60) };
  const text = renderTable(run, { colour: false, width: 100 });
  expect(Math.max(...text.split('\n').map((line) => stringWidth(line)))).toBeLessThanOrEqual(100);
  expect(text).toContain('One task took 20 s.');
  run.method.mode = 'smoke';
  expect(renderTable(run, { colour: false })).not.toMatch(/One task|Salt/);
});

test('the last line sums a run up, and drops its winners sooner than its faults', () => {
  const slow = makeCell({ variant: 'rdd', seconds: [5, 5.05, 4.95] });
  expect(lastLine(makeRun([makeCell(), slow]), '', 100)).toBe('2 cells ok. sql is fastest.');
  const tied = makeRun([makeCell(), makeCell({ variant: 'b', unchecked: 'writes' })]);
  expect(lastLine(tied, '', 100)).toBe('2 cells ok (1 unchecked). There is no clear winner.');
  const long = makeCell({ variant: 'x'.repeat(90) });
  const wrong = makeCell({ variant: 'c', status: 'wrong-answer' });
  expect(lastLine(makeRun([long, slow, wrong]), 'The gate failed.', 100)).toBe(
    '2 of 3 cells ok, 1 wrong-answer. There is a clear winner. The gate failed.',
  );
});

test('a list breaks only between its numbers, which keep their signs', () => {
  expect(escapeLatex('[-7806769,12,-5666876]', true).split('\\allowbreak{}')).toEqual([
    '\\mbox{{[}-7806769,}',
    '12,',
    '\\mbox{-5666876{]}}',
  ]);
});

test('a renamed variant has its name throughout, and an unchecked answer is marked wherever its time is', async () => {
  const run = makeRun([
    makeCell({ variant: 'a' }),
    makeCell({ variant: 'b', unchecked: 'not-deterministic' }),
  ]);
  const dir = scratch();
  await writeReport(dir, withVariantNames(run, { b: 'Second' }), 'tex', dir, () => undefined);
  expect(readFileSync(join(dir, 'report.tex'), 'utf8')).toContain('Answer unchecked: Second.');
  expect(readFileSync(join(dir, 'report-tables/times.tex'), 'utf8')).toMatch(/Second[^]*s \(unchecked\)/);
  expect(await report(run, 'html')).toContain('Unchecked answers: b.');
});
