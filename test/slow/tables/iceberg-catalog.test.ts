// A catalog of the user's own, made by plain Spark: Iceberg's JDBC catalog, on SQLite.
import { mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { sum } from '../../../src/base/lists.js';
import { packagePath } from '../../../src/base/paths.js';
import { runTethered } from '../../../src/base/process.js';
import { openTarget } from '../../../src/cluster/target.js';
import { withFormats, withSuiteLibraries } from '../../../src/driver/libraries.js';
import type { Analysis } from '../../../src/eventlog/analysis.js';
import { ensureSpark } from '../../../src/toolchain/spark.js';
import { bench, scratch, testContext } from '../../support/bench.js';
import { counts, Queries, withSpark, type Written } from '../../support/queries.js';
import { sql } from '../../support/writing.js';

const SQLITE = 'org.xerial:sqlite-jdbc:3.46.1.3';
const SUM_OF_TOTALS = (10 * 2399 * 2400) / 2;

const catalog = (name: string, plugin: string, options: Record<string, string>) => ({
  [`spark.sql.catalog.${name}`]: `org.apache.iceberg.spark.${plugin}`,
  ...Object.fromEntries(
    Object.entries(options).map(([key, value]) => [`spark.sql.catalog.${name}.${key}`, value]),
  ),
});
const inSqlite = (dir: string) => ({
  type: 'jdbc',
  uri: `jdbc:sqlite:${dir}/catalog.db`,
  warehouse: join(dir, 'warehouse'),
});

/** Each folder and file that is the user's, with its bytes. */
function contentsOf(dir: string) {
  const names = readdirSync(dir, { recursive: true, encoding: 'utf8' });
  const read = (path: string) => (statSync(path).isFile() ? readFileSync(path, 'base64') : 'folder');
  return Object.fromEntries(names.map((name) => [name, read(join(dir, name))]));
}

describe.each(['4.1', '3.5'])('on Spark %s', (version) => {
  const dir = scratch();
  const logs = scratch();

  beforeAll(async () => {
    const context = testContext();
    const spark = await ensureSpark(version, context);
    const bare = { spark, target: await openTarget({ sparks: [spark] }, context), conf: {} };
    const { libraries } = await withFormats(
      await withSuiteLibraries(bare, { packages: [SQLITE] }, context),
      ['iceberg'],
      context,
    );
    const conf = {
      ...catalog('prod', 'SparkCatalog', inSqlite(dir)),
      ...catalog('default_iceberg', 'SparkCatalog', { type: 'hadoop', warehouse: scratch() }),
      'spark.jars': libraries!.jars.join(),
      'spark.eventLog.enabled': 'true',
      'spark.eventLog.dir': logs,
    };
    const words = Object.entries(conf).flatMap(([key, value]) => ['--conf', `${key}=${value}`]);
    const cwd = scratch();
    const logFile = join(cwd, 'log');
    const env = { ...spark.env, SPARK_LOCAL_IP: '127.0.0.1' };
    const args = [...words, packagePath('test/slow/tables/iceberg.py'), dir];
    const { code } = await runTethered(spark.submit, args, { cwd, env, logFile });
    expect(code, readFileSync(logFile, 'utf8').slice(-4000)).toBe(0);
  }, 600_000);

  test("a scan has the files and bytes of Iceberg's own list, and its table's name", async () => {
    const files: { day: number; bytes: number }[] = JSON.parse(readFileSync(join(dir, 'files.json'), 'utf8'));
    const figures = (some: typeof files) => ({
      files: some.length,
      bytes: sum(some.map(({ bytes }) => bytes)),
    });
    const { queries, findings, stages }: Analysis = JSON.parse(
      (await bench(['eventlog', logs, '--json'])).stdout,
    );
    const scans = (name: string) =>
      queries.find((one) => one.name === name)!.operators.filter((one) => one.name.startsWith('BatchScan'));

    expect(files).toHaveLength(120);
    for (const name of ['whole', 'unpruned', 'path'])
      expect(scans(name)).toMatchObject([{ table: 'orders', rows: 2400, ...figures(files) }]);
    expect(scans('pruned')).toMatchObject([
      {
        text: 'BatchScan prod.sales.orders [day, total] PushedFilters: [day IS NOT NULL, day < 3]',
        ...figures(files.filter(({ day }) => day < 3)),
      },
    ]);
    // The join's keys leave the five odd days below 10.
    expect(scans('joined').map(({ table, files, bytes }) => [table, files, bytes !== undefined])).toEqual([
      ['orders', 5, false],
      ['odd-days', 1, true],
    ]);
    expect(scans('files')[0]!.files).toBeUndefined();
    expect(findings.find(({ kind }) => kind === 'small-files')!.message).toContain('120 files');
    expect(stages.map(({ description }) => description)).toContain('scan orders, partial aggregate');
  });

  /** It fails if an earlier execution has left a file in the warehouse. */
  const inEmptyWarehouse = (warehouse: string, ...lines: string[]): Written => [
    'dataframe',
    withSpark(
      'import pathlib',
      `left = [one for one in pathlib.Path("${warehouse}").glob("sparkbench_*/**/*") if one.is_file()]`,
      'assert not left, left',
      ...lines,
    ),
  ];
  const SOME = 'SELECT id, total FROM prod.sales.orders WHERE day < 2';

  test('as the default catalog, with no default namespace and no views, it takes outputs and is left as it was', async () => {
    const before = contentsOf(dir);
    const suite = new Queries(
      { 'one.csv': 'id\n1\n' },
      {
        packages: [SQLITE],
        conf: { ...catalog('prod', 'SparkCatalog', inSqlite(dir)), 'spark.sql.defaultCatalog': 'prod' },
        tables: { one: { file: 'one.csv' } },
      },
    );
    const warehouse = join(dir, 'warehouse');
    const pruned = (filter: string) => sql(`SELECT sum(total) FROM sales.orders WHERE ${filter} < 1`);
    suite.add('read', { pruned: pruned('day'), unpruned: pruned('abs(day)') });
    suite.add('whole', { sql: sql('SELECT sum(total) AS total FROM sales.orders, one') });
    suite.add(
      'table',
      {
        sql: sql(`CREATE TABLE target AS ${SOME}`),
        staged: sql(`CREATE TABLE stage AS ${SOME}; CREATE TABLE target AS TABLE stage; DROP TABLE stage`),
        python: inEmptyWarehouse(warehouse, `spark.sql("${SOME}").coalesce(1).write.saveAsTable("target")`),
        none: sql(SOME),
      },
      { output: { table: 'target' } },
    );
    suite.add(
      'folder',
      {
        python: inEmptyWarehouse(
          warehouse,
          'spark.sql("CREATE TABLE output (id LONG) USING iceberg")',
          'spark.range(7).write.format("iceberg").mode("append").save(params["output"])',
        ),
      },
      { output: { format: 'iceberg' } },
    );
    suite.add('purge', { sql: sql('DROP TABLE sales.orders PURGE') });
    const ran = await suite.run([...counts(1, 1, 1), '--spark', version]);

    expect(ran.statuses('table')).toEqual({ sql: 'ok', staged: 'ok', python: 'ok', none: 'failed' });
    expect(ran.heading('table')).toMatch(/^3 variants agree, 40 rows/);
    expect(ran.cell('table', 'none').problem!.message).toContain('it left no table target');
    expect(ran.cell('table', 'python').samples[0]!.metrics!.outputFiles).toBe(1);
    expect(ran.cell('folder', 'python')).toMatchObject({ status: 'ok', answer: { rows: 7 } });
    expect(ran.read('answers/whole.csv')).toBe(`total\n${SUM_OF_TOTALS}\n`);
    expect(ran.stdout.replace(/\s+/g, ' ')).toMatch(
      /2,400 rows in 120 files with no pushed filter, not 20 rows in 1 file with the pushed filter day < 1, in BatchScan of orders/,
    );
    expect(ran.statuses('purge')).toEqual({ sql: 'failed' });
    expect(contentsOf(dir)).toEqual(before);
  });

  test("the user's files stay when a scratch table holds them, even where writing is allowed", async () => {
    const before = contentsOf(dir);
    const suite = new Queries(
      {},
      {
        packages: [SQLITE],
        conf: {
          ...catalog('prod', 'SparkCatalog', { ...inSqlite(dir), 'jdbc.schema-version': 'V1' }),
          'spark.sql.defaultCatalog': 'prod',
        },
      },
    );
    const adding = withSpark(
      'spark.sql("CREATE TABLE target (id LONG)")',
      'table = f"{spark.catalog.currentDatabase()}.target"',
      `spark.sql(f"CALL system.add_files('{table}', '\`parquet\`.\`${dir}/plain\`')")`,
      'spark.sql("CREATE VIEW seen AS SELECT * FROM target")',
    );
    suite.add('added', { python: ['dataframe', adding] }, { output: { table: 'target' } });
    const ran = await suite.run([
      ...counts(1, 1, 1),
      '--spark',
      version,
      '--allow-write',
      join(dir, 'plain'),
    ]);
    expect(ran.cell('added', 'python')).toMatchObject({ status: 'ok', answer: { rows: 5 } });
    expect(contentsOf(dir)).toEqual(before);
  });

  test.each([
    ['a catalog of folders', 'own', 'SparkCatalog', 'hadoop'],
    ["a catalog that wraps Spark's own", 'spark_catalog', 'SparkSessionCatalog', 'jdbc'],
  ])('%s is emptied between executions', async (_, name, plugin, type) => {
    const own = scratch();
    const warehouse = join(own, 'warehouse');
    mkdirSync(warehouse);
    const options = type === 'jdbc' ? inSqlite(own) : { type, warehouse };
    const conf = { ...catalog(name, plugin, options), 'spark.sql.defaultCatalog': name };
    const suite = new Queries({}, { packages: [SQLITE], conf });
    const make = 'CREATE TABLE target USING iceberg AS SELECT id FROM range(3)';
    const variants = { sql: sql(make), python: inEmptyWarehouse(warehouse, `spark.sql("${make}")`) };
    suite.add('output', variants, { output: { table: 'target' } });
    suite.add('left', variants);
    const ran = await suite.run([...counts(1, 1, 1), '--spark', version]);
    expect(ran.run.cells.flatMap(({ problem }) => problem ?? [])).toEqual([]);
    expect([ran.heading('output'), ran.heading('left')]).toEqual([
      '2 variants agree, 3 rows',
      '2 variants agree, table target',
    ]);
    expect(contentsOf(own)).toEqual({ warehouse: 'folder' });
  });
});
