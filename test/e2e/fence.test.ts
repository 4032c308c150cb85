import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { bench, scratch } from '../support/bench.js';
import { counts, py, Queries, withSpark, type Ran } from '../support/queries.js';
import { snapshot } from '../support/snapshot.js';

const REFUSED = 'The write was not run';
const JDBC = 'spark.range(2).write.jdbc("jdbc:derby:memory:shop;create=true", "sales", "append")';

describe('production code, with default settings', () => {
  const users = scratch({
    'lake/orders.csv': 'id\n1\n2\n',
    'daily/2023.csv': 'day\n1\n',
    'real/ledger.csv': 'mine\n',
  });
  const temporary = scratch();
  const tables = { orders: { file: `${users}/lake/orders.csv` }, daily: { file: `${users}/daily` } };
  const suite = new Queries({}, { tables });
  const add = (id: string, ...body: string[]) =>
    suite.add(
      id,
      {
        python: [
          'dataframe',
          `import os, subprocess\n${withSpark(...body, 'return [(1,)]')}`,
          { format: 'csv' },
        ],
      },
      { tables: ['orders'] },
    );
  const addSql = (id: string, text: string, keys = {}) =>
    suite.add(id, { sql: ['sql', text, { format: 'csv' }] }, { tables: ['orders'], ...keys });

  addSql('database', `CREATE DATABASE work LOCATION '${users}/lake'; DROP DATABASE work CASCADE; SELECT 1`);
  addSql('unread', `INSERT OVERWRITE DIRECTORY '${users}/daily' USING csv SELECT * FROM orders`);
  suite.files['setup.sql'] = `INSERT OVERWRITE DIRECTORY '${users}/real' USING csv SELECT 1`;
  addSql('setup', 'SELECT 1', { setup: 'setup.sql' });
  add('pandas', `spark.range(1).toPandas().to_csv("${users}/real/ledger.csv", mode="a")`);
  add('shell', `os.system("rm ${users}/real/ledger.csv")`);
  add('swallowed', 'try:', `    open("${users}/real/ledger.csv", "w")`, 'except OSError:', '    pass');
  add('above', 'open("../left.csv", "w")');
  add('jdbc', JDBC);
  suite.files['prices.csv'] = 'price\n100\n';
  suite.add('script', {
    submit: [
      'submit',
      'from pyspark.sql import SparkSession\nspark = SparkSession.builder.getOrCreate()\n' +
        'spark.sql("SELECT 200 AS price").toPandas().to_csv("prices.csv")\n',
    ],
  });

  add('cache', 'try:', `    os.makedirs("${users}/.cache/tool")`, 'except OSError:', '    pass');
  add(
    'honest',
    'import multiprocessing, sqlite3, tempfile',
    'with tempfile.NamedTemporaryFile() as file, multiprocessing.Lock():',
    '    sqlite3.connect(file.name).execute("CREATE TABLE t (a)")',
    'with multiprocessing.get_context("spawn").Pool(1) as pool:',
    '    assert pool.map(abs, [-1]) == [1]',
    'subprocess.run("echo x > /dev/null; echo x > mine; rm $(mktemp)", shell=True, check=True)',
    'spark.sparkContext.setCheckpointDir("/nowhere/checkpoints")',
    'assert spark.range(3).checkpoint().count() == 3',
    'spark.range(3).write.option("compression", "zstd").parquet("relative")',
    'spark.sparkContext.range(1, numSlices=1).foreach(lambda _: open("from-worker", "w").close())',
    'assert spark.range(3).mapInPandas(lambda frames: frames, "id long").count() == 3',
    'assert sorted(os.listdir()) == ["from-worker", "mine", "relative"]',
  );

  const before = snapshot(users);
  let ran: Ran;
  beforeAll(async () => void (ran = await suite.run(counts(1, 1, 1), { env: { TMPDIR: temporary } })));
  const problemOf = (id: string) => ran.run.cells.find(({ query }) => query === id)!.problem;

  test('changes none of the files, and leaves no scratch space', () => {
    expect(snapshot(users)).toEqual(before);
    expect(readFileSync(join(ran.cwd, 'prices.csv'), 'utf8')).toBe('price\n100\n');
    expect(readdirSync(temporary).filter((name) => name.startsWith('spark'))).toEqual([]);
  });

  test.each([
    ['database', 'table orders, which is an input'],
    ['unread', 'table daily, which is an input'],
    ['setup', `${users}/real,`],
    ['pandas', `${users}/real/ledger.csv,`],
    ['shell', `${users}/real/ledger.csv,`],
    ['swallowed', `${users}/real/ledger.csv,`],
    ['above', '/left.csv,'],
    ['jdbc', 'the format jdbc'],
    ['script', 'prices.csv,'],
  ])('%s fails, and the message names the place', (id, place) => {
    expect(problemOf(id)?.message).toContain(place);
    expect(problemOf(id)?.message).toContain(REFUSED);
  });

  test('the remedy names the flag, unless the place is an input', () => {
    expect(problemOf('pandas')?.remedy).toContain(`--allow-write ${users}/real/ledger.csv.`);
    expect(problemOf('unread')?.remedy).not.toContain('--allow-write');
  });

  test('temporary files, caches and native libraries go on working', () => {
    expect([problemOf('honest'), problemOf('cache')]).toEqual([undefined, undefined]);
    expect(ran.run.warnings.filter((warning) => warning.includes('fence'))).toEqual([]);
  });
});

describe('--allow-write', () => {
  test('lets through what it names, as often as the run says, and nothing beside it', async () => {
    const users = scratch();
    const suite = new Queries({}, { allowWrites: [`${users}/log.txt`] });
    const one = (...body: string[]) =>
      ({ python: ['dataframe', withSpark(...body, 'return [(1,)]')] }) as never;
    suite.add('file', one(`print("x", file=open("${users}/log.txt", "a"), flush=True)`));
    suite.add('folder', one(`spark.range(1).coalesce(1).write.mode("overwrite").csv("${users}/out")`));
    suite.add(
      'anew',
      one(
        `__import__("shutil").rmtree("${users}/unused/deep")`,
        `__import__("os").makedirs("${users}/unused/deep")`,
      ),
    );
    suite.add('jdbc', one(JDBC));
    suite.add('beside', one(`open("${users}/other.txt", "w")`));
    const places = [`${users}/out`, `${users}/unused/deep/`, 'jdbc'];
    const ran = await suite.run([...counts(1, 1, 2), ...places.flatMap((place) => ['--allow-write', place])]);

    expect(ran.run.cells.map(({ status }) => status)).toEqual(['ok', 'ok', 'ok', 'ok', 'failed']);
    expect(ran.stderr).toMatch(/log\.txt.* are real\. Each cell makes them 3 times[^]*Spark application/);
    expect(readFileSync(join(users, 'log.txt'), 'utf8')).toBe('x\nx\nx\n');
    expect(readdirSync(users).sort()).toEqual(['log.txt', 'out']);
    expect(existsSync(join(users, 'out/_SUCCESS'))).toBe(true);
  });

  test.each(['data', 'data/unread.csv', '.', 'unread'])(
    'cannot name %s, which holds a declared table',
    async (place) => {
      const tables = { unread: { file: 'data/unread.csv' } };
      const suite = new Queries({ 'data/unread.csv': 'a\n1\n' }, { tables });
      suite.add('q', { python: ['dataframe', py('return [(1,)]')] }, { tables: [] });
      const { exitCode, stderr } = await bench(['run', 'suite.yaml', '--allow-write', place], {
        cwd: suite.write(),
      });
      expect([exitCode, stderr]).toEqual([
        2,
        expect.stringContaining('could change table unread, which is an input'),
      ]);
    },
  );
});
