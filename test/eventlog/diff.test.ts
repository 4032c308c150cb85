// Made-up logs. test/slow/eventlog/compare.test.ts plants each cause in a real application.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { diffLogs } from '../../src/eventlog/diff/logs.js';
import { changesView } from '../../src/report/views/changes.js';
import { toTerminal } from '../../src/report/writers/terminal.js';
import { bench, HEAVY, scratch } from '../support/bench.js';
import {
  appEnd,
  appStart,
  environment,
  job,
  lines,
  logOf,
  op,
  query,
  scanOf,
  type OperatorSpec,
  type QuerySpec,
} from '../support/events.js';

type Step = [plan: OperatorSpec, seconds: number, spec?: QuerySpec];

/** The queries run one after another. */
function application(steps: Step[], settings: Record<string, string> = {}, firstId = 0) {
  let now = 2000;
  const queries = steps.flatMap(([plan, seconds, spec], at) =>
    query(plan, { id: firstId + at, from: now, to: (now += seconds * 1000), ...spec }),
  );
  return [environment(settings), ...queries, appEnd(now)];
}

async function compare(base: object[], next: object[]) {
  const comparison = diffLogs(await logOf(base), await logOf(next));
  const text = toTerminal(changesView(comparison, {}));
  return { ...comparison, text, kinds: comparison.causes.map(({ kind }) => kind) };
}

const total = (path: string, rows = 1e6, metrics = {}, metadata = {}) =>
  op('HashAggregate(keys=[id#1L], functions=[sum(total#2)])', 10, scanOf(path, rows, metrics, metadata));
const joined = (name: string, rows = 1e6) =>
  op(`${name} [id#1L], [id#3L], Inner`, rows, scanOf('orders', 1e6), scanOf('items', 1e3));

describe('matching', () => {
  test('sees through new ids, dates in paths, another order and an added query', async () => {
    const base = application([
      [total('orders/2031-03-01'), 10],
      [total('clicks_20310301'), 20],
      [joined('BroadcastHashJoin'), 5],
    ]);
    const next = application(
      [
        [op('Range', 5), 1],
        [joined('SortMergeJoin'), 5],
        [total('clicks_20310302'), 20],
        [total('orders/2031-03-02'), 10],
      ],
      {},
      50,
    );
    const { queries } = await compare(base, next);
    expect(queries.map((pair) => [pair.base?.id, pair.new?.id])).toEqual([
      [undefined, 50],
      [2, 51],
      [1, 52],
      [0, 53],
    ]);
  });

  test('does not pair two queries that only share a table', async () => {
    const other = op('Window [rank(price#7) partition(shop#8, day#9)]', undefined, {
      ...scanOf('orders', 1e6),
      text: 'FileScan parquet [price#7,shop#8,day#9]',
    });
    const { queries, text } = await compare(application([[total('orders'), 10]]), application([[other, 30]]));
    expect(queries.map(({ changes }) => changes[0]!.kind)).toEqual(['added', 'removed']);
    expect(text).toContain('may be two different programs');
  });

  test('pairs the turns of a loop by their paths, and overlooks a random folder', async () => {
    const day = (date: number, rows: number): Step => [total(`clicks/2031-03-0${date}`, rows), rows / 1e5];
    const base = application([day(2, 1e5), day(3, 9e5), [total('stage/tmpk3j_x9ab'), 5]]);
    const next = application([day(1, 2e5), day(3, 9e5), day(2, 1e5), [total('stage/tmpzq_mmwe'), 5]]);
    const { queries, causes } = await compare(base, next);
    expect(queries.map((pair) => pair.base?.id)).toEqual([undefined, 1, 0, 2]);
    expect(causes).toEqual([
      { kind: 'added', message: expect.stringContaining('is one more run of a query'), seconds: 2 },
    ]);
  });

  test('tells a loop that ran more often', async () => {
    const loop = (times: number) => application(Array(times).fill([total('orders'), 2]));
    expect((await compare(loop(3), loop(9))).causes).toEqual([
      {
        kind: 'added',
        message: expect.stringContaining('5 other queries changed likewise'),
        otherQueries: 5,
        seconds: 12,
      },
    ]);
  });

  test('pairs the jobs of RDDs, though their lines have moved', async () => {
    const run = (line: number, inputRecords: number, to: number) => [
      ...job({ name: `count at /x/${line}/etl.py:${line}`, to, tasks: [{ runMs: to - 2000, inputRecords }] }),
      appEnd(to),
    ];
    expect((await compare(run(10, 1000, 12_000), run(14, 3000, 32_000))).causes).toEqual([
      { kind: 'input', message: 'job 0 (count at etl.py:14) reads 3,000 rows, not 1,000 rows', seconds: 20 },
    ]);
  });
});

describe('causes', () => {
  const usual = application([[total('orders'), 10]]);

  test('the same work in more time has none', async () => {
    const { causes, text, difference } = await compare(usual, application([[total('orders', 1.05e6), 30]]));
    expect([causes, difference.unexplainedSeconds]).toEqual([[], 20]);
    expect(text).toContain(
      'Nothing in the logs explains the difference. Queries took 20 s more than any measured change',
    );
  });

  test('a small change is not made to answer for a large loss', async () => {
    const { kinds, text } = await compare(usual, application([[total('orders', 1.25e6), 100]]));
    expect(kinds).toEqual(['input']);
    expect(text).toContain('About +20 s.');
    expect(text).toContain('Queries took 1 min 10 s more than any measured change accounts for');
  });

  test('a change in a query that lost no time is listed, and is no cause', async () => {
    const base = application([
      [joined('BroadcastHashJoin'), 5],
      [total('clicks'), 10],
    ]);
    const { causes, queries } = await compare(
      base,
      application([
        [joined('SortMergeJoin'), 5],
        [total('clicks'), 60],
      ]),
    );
    expect(causes).toEqual([]);
    expect(queries[0]!.changes).toEqual([
      { kind: 'join', message: 'joins by SortMergeJoin, not BroadcastHashJoin, on id', seconds: 0 },
    ]);
  });

  test('a cache that is no longer read is named, and not the operators that it had spared', async () => {
    const spared = (plan: OperatorSpec): OperatorSpec => ({
      ...plan,
      metrics: {},
      inputs: plan.inputs?.map(spared),
    });
    const over = (input: OperatorSpec) =>
      op('HashAggregate(keys=[id#1L], functions=[sum(total#2)])', 10, input);
    const cached = over(op('InMemoryTableScan [id#1L]', 1e6, spared(joined('SortMergeJoin'))));
    const { queries } = await compare(
      application([[cached, 2]]),
      application([[over(joined('SortMergeJoin')), 20]]),
    );
    expect(queries.flatMap(({ changes }) => changes)).toEqual([
      { kind: 'cache', message: expect.any(String), seconds: 18 },
    ]);
  });

  test('a log that lacks tasks does not seem to have run fewer', async () => {
    const tasks = Array(2).fill({ runMs: 9000, inputRecords: 1000 });
    const whole = application([[total('orders'), 10, { tasks }]]);
    const { queries } = await compare(
      whole,
      whole.filter((_, at) => at !== 5),
    );
    expect(queries[0]!.changes).toEqual([]);
  });

  test('a broadcast can be the slower join', async () => {
    const { causes } = await compare(
      application([[joined('SortMergeJoin'), 5]]),
      application([[joined('BroadcastHashJoin'), 25]]),
    );
    expect(causes).toMatchObject([{ kind: 'join', seconds: 20 }]);
  });

  test('a join that gives more rows from the same input', async () => {
    const { causes } = await compare(
      application([[joined('SortMergeJoin'), 5]]),
      application([[joined('SortMergeJoin', 8e6), 25]]),
    );
    expect(causes[0]).toMatchObject({
      kind: 'join-rows',
      message: expect.stringContaining('8,000,000 rows from 1,000,000 rows'),
    });
  });

  test.each([
    ['[]', 'pruning'],
    ['[isnotnull(day#1), dynamicpruningexpression(true)]', 'pruning'],
    ['[(day#1 >= 1)]', 'input'],
  ])('partition filters that become %s are %s', async (PartitionFilters, kind) => {
    const base = application([
      [total('orders', 1e6, { 'number of partitions read': 1 }, { PartitionFilters: '[(day#1 = 3)]' }), 10],
    ]);
    const next = application([
      [total('orders', 9e6, { 'number of partitions read': 9 }, { PartitionFilters }), 60],
    ]);
    expect((await compare(base, next)).kinds).toEqual([kind]);
  });

  test.each([
    ['Scan parquet ', ['input']],
    ['Scan csv ', []],
  ])('more rows from as many bytes, by %s, are %j', async (name, kinds) => {
    const plan = total('orders', 3e6, { 'size of files read': 1e7 });
    const next = application([[{ ...plan, inputs: [{ ...plan.inputs![0]!, name }] }, 30]]);
    expect((await compare(usual, next)).kinds).toEqual(kinds);
  });

  test('a setting or a version is named only for time that nothing else explains, and with a caveat', async () => {
    const settings = { 'spark.sql.codegen.wholeStage': 'false', 'spark.myapp.date': '2031-03-02' };
    const slower = await compare(usual, application([[total('orders'), 30]], settings));
    expect(slower.text).toContain(
      'Possible cause\n  setting: spark.sql.codegen.wholeStage is false, and was not set. The logs do not show that this is the cause.',
    );
    expect((await compare(usual, application([[total('orders'), 10.5]], settings))).kinds).toEqual([]);
    expect((await compare(usual, application([[total('orders', 3e6), 30]], settings))).kinds).toEqual([
      'input',
    ]);
    const upgraded = [
      { Event: 'SparkListenerLogStart', 'Spark Version': '4.2.0' },
      ...application([[total('orders'), 30]]),
    ];
    expect((await compare(usual, upgraded)).causes).toMatchObject([
      { kind: 'version', message: 'Spark is 4.2.0, and was 4.1.2', unproven: true },
    ]);
  });

  test('a base whose log lacks tasks does not make the new input look larger', async () => {
    const gappy = application([[total('orders', 1e5), 10, { tasks: [{}, {}] }]]).filter((_, at) => at !== 5);
    const { kinds, base } = await compare(gappy, application([[total('orders'), 30]]));
    expect([base.app.droppedEvents, kinds]).toEqual([true, []]);
  });
});

describe('an application that did not finish', () => {
  const whole = application([
    [total('orders'), 10],
    [total('clicks'), 20],
    [joined('SortMergeJoin'), 30],
  ]);
  const failed = application([
    [total('orders'), 10],
    [total('clicks', 100), 1, { error: 'no disk' }],
  ]);

  test.each([
    ['failed', whole, failed],
    ['failed, as the base', failed, whole],
    ['was cut short', whole, whole.slice(0, 12)],
  ])('is never the faster one (%s)', async (_, base, next) => {
    const { difference, kinds, text, queries } = await compare(base, next);
    expect(difference).toMatchObject({ seconds: null, querySeconds: 0 });
    expect(
      [...kinds, ...queries.flatMap(({ changes }) => changes.map(({ kind }) => kind))].filter(
        (kind) => kind !== 'failed',
      ),
    ).toEqual([]);
    expect(text).toContain('Neither is faster');
    expect(text).not.toMatch(/ less|saved/);
  });
});

describe('the command', HEAVY, () => {
  const secret = (word: string) => ({
    'spark.hadoop.fs.s3a.secret.key': word,
    'spark.myapp.url': `jdbc:postgresql://db/${word.length}?password=${word}`,
    'spark.myapp.header': `Authorization: Bearer ${word}`,
    'spark.app.id': word.length.toString(),
    'spark.driver.port': word.length.toString(),
  });
  const tagged = (rows: number) =>
    op(
      'Filter (note#1 = <script>\x1b[2J) AND aes_encrypt(id#1, hunter-two, GCM) = aesEncrypt(id#1, 0x68756E7465722D74776F2D3136627974)',
      5,
      total('orders', rows),
    );
  const dir = scratch({
    base: lines(appStart('<b>'), application([[tagged(1e6), 10]], secret('hunter-two'))),
    next: lines(
      appStart('<b>'),
      application(
        [[tagged(3e6), 30, { settings: { 'spark.sql.shuffle.partitions': '7' } }]],
        secret('correct-horse'),
      ),
    ),
  });
  const [base, next] = [join(dir, 'base'), join(dir, 'next')];

  test('--json has both analyses, the settings and the changes', async () => {
    const json = async (...paths: string[]) =>
      JSON.parse((await bench(['eventlog', ...paths, '--json'])).stdout);
    const comparison = await json(base, next);
    expect([comparison.base, comparison.new]).toEqual([await json(base), await json(next)]);
    expect(comparison.settings).toEqual([
      {
        key: 'spark.myapp.url',
        base: 'jdbc:postgresql://db/10?password=*********(redacted)',
        new: 'jdbc:postgresql://db/13?password=*********(redacted)',
      },
      { key: 'spark.sql.shuffle.partitions', base: null, new: '7' },
    ]);
    expect(comparison.queries).toMatchObject([
      { base: { seconds: 10 }, new: { seconds: 30 }, changes: [{ kind: 'input' }] },
    ]);
  });

  test.each([[base], [base, next]])(
    '--html writes one page, in which text stays text and no secret shows (%#)',
    async (...paths) => {
      const file = join(scratch(), 'page.html');
      const { stdout, exitCode } = await bench(['eventlog', ...paths, '--html', file, '--query', '0']);
      const page = readFileSync(file, 'utf8');
      expect(exitCode).toBe(0);
      expect(page).toContain('&lt;script&gt;');
      expect(stdout).toContain('Scan parquet of orders');
      expect(page).not.toContain('<script');
      for (const unwanted of ['hunter-two', '68756E7465', 'correct-horse', '\x1b'])
        expect(page + stdout).not.toContain(unwanted);
    },
  );

  test.each([
    [[base, next, '--html', base], 'is one of the inputs'],
    [[base, '--query', '9'], 'Its queries are 0.'],
    [[base, '--price-core-hour', 'cheap'], 'Give a number above 0'],
  ])('refuses bad input (%#)', async (args, message) => {
    const { stderr, exitCode } = await bench(['eventlog', ...args]);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
  });
});
