import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { InputError, runSuite } from '../../src/index.js';
import { ensureSpark } from '../../src/toolchain/spark.js';
import { bench, newHome, resultsIn, scratch, testContext } from '../support/bench.js';
import { counts, py, Queries, withSpark } from '../support/queries.js';
import {
  buildExportJar,
  DELETE_INSERT,
  FILES,
  merge,
  PANDAS_PACKAGE,
  sql,
  TABLES,
} from '../support/writing.js';

test('MERGEs into Delta and into Iceberg are told apart by their values, and equivalent ones are ranked', async () => {
  const formats = ['delta', 'iceberg'];
  const setups = formats.map((one) => [
    `${one}.sql`,
    `CREATE TABLE target USING ${one} AS SELECT * FROM orders`,
  ]);
  // Delta reads its log in 50 tasks, which would be most of this test's time.
  const conf = { 'spark.databricks.delta.snapshotPartitions': 1, 'spark.sql.shuffle.partitions': 2 };
  const suite = new Queries({ ...FILES, ...Object.fromEntries(setups) }, { tables: TABLES, conf });
  for (const format of formats) {
    suite.add(
      format,
      {
        merge: sql(merge('changes.total')),
        steps: sql(DELETE_INSERT),
        wrong: sql(merge('changes.total + 1')),
      },
      { setup: `${format}.sql`, output: { table: 'target' }, reference: 'merge' },
    );
  }
  const saved = (format: string) =>
    withSpark(`tables["orders"].write.format("${format}").save(params["output"])`);
  suite.add('folder', {
    delta: ['dataframe', saved('delta'), { output: { format: 'delta' } }],
    iceberg: [
      'dataframe',
      withSpark(
        'spark.sql("CREATE TABLE output USING iceberg AS SELECT * FROM orders WHERE id < 5")',
        'tables["orders"].where("id >= 5").write.format("iceberg").mode("append").save(params["output"])',
      ),
      { output: { format: 'iceberg' } },
    ],
    parquet: ['dataframe', saved('parquet'), { output: { format: 'parquet' } }],
    mislabelled: ['dataframe', saved('delta'), { output: { format: 'parquet' } }],
  });
  const ran = await suite.run(counts(1, 0, 2));
  for (const format of formats) {
    expect(ran.statuses(format)).toEqual({ merge: 'ok', steps: 'ok', wrong: 'wrong-answer' });
    expect(ran.heading(format)).toBe('2 variants agree, 41 rows, 1 wrong answer');
    expect(ran.cell(format, 'wrong').answer!.rows).toBe(41);
    expect(ran.cell(format, 'steps').versus!.ratio).toBeGreaterThan(0);
    for (const { metrics } of ran.cell(format, 'merge').samples)
      expect(Math.min(metrics!.outputRecords, metrics!.outputBytes, metrics!.outputFiles!)).toBeGreaterThan(
        0,
      );
  }
  expect(ran.statuses('folder')).toEqual({
    delta: 'ok',
    iceberg: 'ok',
    parquet: 'ok',
    mislabelled: 'failed',
  });
});

test("a Java application's partitioned Parquet is checked in every sample", async () => {
  const suite = new Queries(FILES, { tables: TABLES });
  const app = (total: string, tasks: number) => ({
    submit: 'export.jar',
    class: 'Export',
    args: ['{table:orders}', '{output}', total, tasks],
  });
  suite.queries.export = {
    output: { format: 'parquet' },
    reference: 'one',
    variants: { one: app('total * 2', 1), two: app('total + total', 2), wrong: app('total * 3', 1) },
  };
  const cwd = suite.write();
  copyFileSync(buildExportJar((await ensureSpark(undefined, testContext())).home), join(cwd, 'export.jar'));
  const ran = await suite.run(counts(1, 0, 1), { cwd });
  expect(ran.statuses('export')).toEqual({ one: 'ok', two: 'ok', wrong: 'wrong-answer' });
  expect(ran.heading('export')).toBe('2 variants agree, 40 rows, 1 wrong answer');
  expect(ran.cell('export', 'wrong').problem!.details!.join('\n')).toContain('total');
  expect(ran.cell('export', 'two').versus!.ratio).toBeGreaterThan(0);
  expect(ran.cell('export', 'one').samples[0].metrics).toMatchObject({ outputRecords: 40, outputFiles: 3 });
  const jobs = join(ran.dir, 'jobs');
  expect(readdirSync(jobs).filter((job) => existsSync(join(jobs, job, 'scratch')))).toEqual([]);
});

test('large outputs are compared on the executors', async () => {
  const suite = new Queries();
  const write = (value: string) =>
    sql(`CREATE TABLE t USING parquet AS SELECT id, ${value} AS n FROM range(20000)`);
  const variants = {
    a: write('id * 0.1D'),
    near: write('id / 10'),
    wrong: write('if(id = 77, 0, id * 0.1D)'),
  };
  suite.add('q', variants, { output: { table: 't' }, reference: 'a' });
  const ran = await suite.run(['--smoke']);
  expect(ran.heading('q')).toBe('2 variants agree, 20,000 rows, 1 wrong answer');
  expect(ran.cell('q', 'wrong').problem!.details!.join('\n')).toContain('77');
});

test('an application cannot change its input', async () => {
  const suite = new Queries(FILES, { tables: TABLES });
  const source = 'import sys\nopen(sys.argv[1].removeprefix("file://"), "a").write("9,N,9\\n")\n';
  suite.add('q', { vandal: ['submit', source, { format: 'csv', args: ['{table:orders}'] }] });
  const { problem } = (await suite.run(['--smoke'])).cell('q', 'vandal');
  expect(problem!.message).toContain('it writes to table orders, which is an input');
});

test('a package with a pandas UDF needs only its suite, and can be run from a program', async () => {
  process.env.SPARKBENCH_HOME = newHome();
  const cwd = scratch(PANDAS_PACKAGE);
  const { run, dir, failed } = await runSuite('suite.yaml', { cwd, out: 'run', smoke: true });
  expect([failed, run.cells.map(({ status }) => status)]).toEqual([false, ['ok', 'ok']]);
  expect(readFileSync(join(dir, 'answers/tax.csv'), 'utf8')).toMatch(/^39,1174\r?$/m);
  await expect(runSuite('suite.yaml', { cwd, out: 'other', query: ['taxes'] })).rejects.toThrow(InputError);
});

test('a commit that makes a job write half its rows fails the gate', async () => {
  const job = (filter: string) => py(`tables["orders"].where("${filter}").write.parquet(params["output"])`);
  const suite = new Queries(FILES, { tables: TABLES });
  suite.add('export', { job: ['dataframe', job('true')] }, { output: { format: 'parquet' } });
  const cwd = suite.write();
  const git = (...args: string[]) =>
    execa('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.org', ...args], { cwd });
  await git('init', '-b', 'main');
  await git('add', '.');
  await git('commit', '-m', 'Export the orders');
  await git('checkout', '-b', 'change');
  writeFileSync(join(cwd, 'export_job.py'), job('id % 2 = 0'));
  await git('commit', '-am', 'Export faster');
  const ended = await bench(
    ['run', 'suite.yaml', '--against', 'main', '--gate', '--json', ...counts(1, 0, 1)],
    { cwd },
  );
  const [cell] = JSON.parse(String(ended.stdout)).comparison.cells;
  expect([ended.exitCode, cell.answerChanged]).toEqual([1, true]);
  expect(JSON.stringify(cell.faults)).toContain('answer');
});

test('the starter for a job that writes runs as it is', async () => {
  const cwd = scratch();
  await bench(['init', '.', '--writes'], { cwd });
  const ended = await bench(['run', 'suite.yaml', '--smoke', '--out', 'run'], { cwd });
  expect([ended.exitCode, ended.stdout]).toEqual([0, expect.stringContaining('2 variants agree, 12 rows')]);
  expect(resultsIn(join(cwd, 'run')).warnings).toEqual([]);
});
