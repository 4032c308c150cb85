import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { bench, resultsIn, scratch } from '../../support/bench.js';
import { ok } from '../../support/cluster.js';
import { counts } from '../../support/queries.js';
import { readingTypedTables, writeTypedTables } from '../../support/typed-tables.js';

let dir: string;
beforeAll(async () => void (dir = await writeTypedTables()));
afterAll(() => bench(['cluster', 'down']));

test.each([[['--spark', '3.5']], [['--cluster']]])(
  'Delta, Iceberg and Avro need no setting, with %j',
  async (flags) => {
    const ran = await readingTypedTables(dir).run(['--smoke', ...flags]);
    expect(ran.run.cells.map(({ status, answer }) => [status, answer?.rows])).toEqual([
      ['ok', 3],
      ['ok', 3],
      ['ok', 30],
    ]);
  },
);

test('a table given by URI is told from its content, and its digest follows its files', async () => {
  const folder = scratch({ 'a.data': '{"n": {"m": 1}}\n' });
  const describe = async () =>
    JSON.parse(await ok(['data', 'describe', '--table', `t=file://${folder}`, '--json'])).tables.t;
  const first = await describe();
  expect(first).toMatchObject({
    format: 'json',
    rows: 1,
    columns: [{ name: 'n', type: 'struct<m:bigint>' }],
  });
  expect((await describe()).digest).toBe(first.digest);
  writeFileSync(join(folder, 'a.data'), '{"n": {"m": 2}}\n');
  expect((await describe()).digest).not.toBe(first.digest);
});

test.each([
  ['{"n": 1}\n{"n": \n', [], 'table t cannot be read'],
  ['{"n": 1.5}\n', ['--table-key', 't.columns=n:int'], '"1.5" in column n does not fit int'],
])('%j is refused', async (content, flags, words) => {
  const { exitCode, stderr } = await bench(['data', 'describe', '--table', 't=t', ...flags], {
    cwd: scratch({ t: content }),
  });
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(words)]);
});

test.each([[[]], [['--cluster']]])(
  'a layout sweep on part1 q2 shows pruning in the bytes read, with %j',
  async (flags) => {
    const out = join(scratch(), 'run');
    const choice = [
      '--query',
      'q2',
      '--variant',
      'sql-parquet',
      '--vary',
      'layout.ratings=default,by-movie,sorted',
    ];
    await ok(['run', 'part1', '--scale', '0.001', ...choice, ...counts(1, 0, 1), '--out', out, ...flags]);
    const [whole, pruned] = resultsIn(out).cells.map(({ samples }) => samples[0].metrics!);
    // At this scale the movies, which both read whole, are up to two thirds of the bytes.
    expect(pruned.inputBytes).toBeLessThan(whole.inputBytes * 0.85);
    expect(pruned.inputRecords).toBeLessThan(whole.inputRecords / 5);
    expect(readFileSync(join(out, 'report.html'), 'utf8')).toContain('Layout by-movie of ratings is');
  },
);
