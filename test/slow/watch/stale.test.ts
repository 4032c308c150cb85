// After each kind of save, no answer and no sample may be of the earlier files.
import { existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { bench, scratch } from '../../support/bench.js';
import { Watching } from '../../support/watch/watching.js';

const suiteOf = (queries: object, more = {}) => stringify({ version: 1, name: 's', queries, ...more });
const oneRdd = (file: string) => ({ variants: { py: { rdd: file } } });
const TABLES = { tables: { t: { file: 't.csv' } } };
const RESTART = 'Spark starts again';

test('an edited helper is used wherever it runs, in the same JVM and behind the same fence', async () => {
  const cwd = scratch({
    'suite.yaml': suiteOf({ q: oneRdd('q.py') }, TABLES),
    't.csv': 'n\n1\n',
    'far.py': 'N = 1\n',
    'near.py': 'N = 1\n',
    'lib/on_path.py': 'N = 1\n',
    'number.txt': '1',
    'q.py': `import importlib
from pathlib import Path
import near
def on_executor(row):
    import far
    return far.N
def run(tables, params):
    computed = importlib.import_module("on_" + "path")
    opened = int((Path(__file__).parent / ".".join(["number", "txt"])).read_text())
    return [(tables["t"].map(on_executor).sum(), near.N, computed.N, opened)]
`,
  });
  // Python would take this .pyc for any source of the same size and time.
  const near = join(cwd, 'near.py');
  utimesSync(near, 1e9, 1e9);
  const watching = new Watching(cwd, ['suite.yaml'], { PYTHONPATH: join(cwd, 'lib') });
  await watching.until();
  expect(watching.answer('q')).toEqual(['1,1,1,1']);
  const [, python = ''] =
    /PYSPARK_PYTHON=(\S+)/.exec(readFileSync(join(cwd, 'out/jobs/001-watch/submit.sh'), 'utf8')) ?? [];
  await execa(python, ['-m', 'py_compile', near]);

  await watching.after('far.py', 'N = 2\n');
  expect(watching.answer('q')).toEqual(['2,1,1,1']);
  writeFileSync(near, 'N = 3\n');
  utimesSync(near, 1e9, 1e9);
  await watching.until();
  expect(watching.answer('q')).toEqual(['2,3,1,1']);
  await watching.after('lib/on_path.py', 'N = 4\n');
  expect(watching.answer('q')).toEqual(['2,3,4,1']);
  await watching.after('number.txt', '5');
  expect(watching.answer('q')).toEqual(['2,3,4,5']);

  expect(await watching.after('near.py', 'N = (\n')).toMatch(/near\.py, line 1: SyntaxError/);
  expect(existsSync(join(cwd, 'out/answers/q.csv'))).toBe(false);
  const written = join(cwd, 'written.txt');
  const refused = await watching.after(
    'near.py',
    `N = open(${JSON.stringify(join(cwd, 'written'))} + "." + "txt", "w").write("x")\n`,
  );
  expect(refused).toContain('--allow-write');
  expect(existsSync(written)).toBe(false);
  await watching.after('near.py', 'N = 6\n');
  expect(watching.answer('q')).toEqual(['2,6,4,5']);
  expect((await watching.interrupt()).exitCode).toBe(0);
  expect(watching.run.applications.map(({ id }) => id)).toEqual(['001-watch']);
});

test('a table, a setting and the suite are read anew, and only the first two start Spark again', async () => {
  const queries = (n: number) => ({
    total: { params: { n }, variants: { sql: { sql: 'total.sql' } } },
    other: { variants: { sql: { sql: 'other.sql' } } },
  });
  const tables = { tables: { t: { file: 't.csv' }, u: { file: 'u.csv' } } };
  const cwd = scratch({
    'suite.yaml': suiteOf(queries(0), tables),
    't.csv': 'n\n1\n2\n',
    'u.csv': 'n\n7\n',
    'total.sql': 'SELECT sum(n) + :n AS n FROM t',
    'other.sql': 'SELECT 1 AS n',
  });
  const watching = new Watching(cwd, ['suite.yaml']);
  await watching.until();
  const { samples } = watching.run.cells[1];

  expect(await watching.after('t.csv', 'n\n4\n5\n')).toContain(`${RESTART}, since a table has changed`);
  expect(watching.answer('total')).toEqual(['9']);
  await watching.after('suite.yaml', 'queries: [\n', /not valid YAML/);
  expect(watching.run.cells.flatMap((cell) => cell.samples)).toEqual([]);
  expect(
    await watching.after('suite.yaml', suiteOf(queries(10), tables), /Running[^]*Waiting/),
  ).not.toContain(RESTART);
  expect(watching.answer('total')).toEqual(['19']);
  expect(watching.run.cells[1].samples).toEqual(samples);
  expect(await watching.after('other.sql', 'SELECT n FROM u')).not.toContain(RESTART);
  expect(watching.answer('other')).toEqual(['7']);

  const allowing = suiteOf(queries(10), { ...tables, allowWrites: ['exports/'] });
  await watching.after('suite.yaml', allowing, /--watch cannot be used with the suite's allowWrites/);
  const conf = { 'spark.driver.maxResultSize': '2g' };
  const restarted = await watching.after(
    'suite.yaml',
    suiteOf(queries(10), { ...tables, conf }),
    /Running[^]*Waiting/,
  );
  expect(restarted).toContain(`${RESTART}, since its settings have changed`);
  expect((await watching.interrupt()).exitCode).toBe(0);
  expect(readdirSync(join(cwd, 'out/jobs'))).toEqual(['003-watch']);
});

test('a save cancels a round, and Ctrl-C in a round keeps nothing of the code before it', async () => {
  const ENDLESS = 'SELECT max(hash(id)) AS n FROM range(1000000000000000)';
  const cwd = scratch({
    'suite.yaml': suiteOf({
      q: { variants: { sql: { sql: 'q.sql' } } },
      r: { variants: { sql: { sql: 'r.sql' } } },
    }),
    'q.sql': 'SELECT 1 AS n',
    'r.sql': 'SELECT 1 AS n',
  });
  const watching = new Watching(cwd, ['suite.yaml']);
  const isUnderWay = () =>
    /"started"[^\n]*\n$/.test(readFileSync(join(cwd, 'out/jobs/001-watch/outcome.jsonl'), 'utf8'));
  const beginEndless = async () => {
    await watching.after('q.sql', ENDLESS, /measuring q/);
    await expect.poll(isUnderWay, { timeout: 60_000 }).toBe(true);
  };
  await watching.until();
  await beginEndless();
  expect(await watching.after('q.sql', 'SELECT count(*) AS n FROM range(2)')).not.toContain(RESTART);
  expect(watching.answer('q')).toEqual(['2']);
  expect(watching.run.cells[0].samples.map(({ metrics, flags }) => [metrics?.inputRecords, flags])).toEqual([
    [2, undefined],
    [2, undefined],
  ]);

  await beginEndless();
  expect((await watching.interrupt()).exitCode).toBe(130);
  const [q, r] = watching.run.cells;
  expect(q).toMatchObject({ status: 'pending', samples: [] });
  expect(q.answer).toBeUndefined();
  expect(r.status).toBe('ok');
  expect(readdirSync(join(cwd, 'out/answers')).sort()).toEqual(['arrow', 'r.csv']);
  for (const command of ['report', 'plot']) expect((await bench([command, 'out'], { cwd })).exitCode).toBe(0);
});

test('a save just before Ctrl-C takes the old results with it', async () => {
  const cwd = scratch({ 'q.sql': 'SELECT 1 AS n' });
  const watching = new Watching(cwd, ['q.sql']);
  await watching.until();
  watching.save('q.sql', 'SELECT 2 AS n');
  await watching.interrupt();
  expect(watching.run.cells).toMatchObject([{ status: 'pending', samples: [] }]);
});

test('a file that was given to addPyFile is replaced by a new application', async () => {
  const cwd = scratch({
    'suite.yaml': suiteOf({ q: oneRdd('q.py') }, TABLES),
    't.csv': 'n\n1\n',
    'sent/added.py': 'N = 1\n',
    'q.py': `from pathlib import Path
def run(tables, params):
    tables["t"].context.addPyFile(str(Path(__file__).parent / "sent/added.py"))
    return tables["t"].map(lambda row: (__import__("added").N,))
`,
  });
  const watching = new Watching(cwd, ['suite.yaml']);
  await watching.until();
  expect(await watching.after('sent/added.py', 'N = 2\n')).toContain(
    `${RESTART}, since a variant has added files`,
  );
  expect(watching.answer('q')).toEqual(['2']);
  await watching.interrupt();
});

test('large answers are compared row by row in the warm application, save after save', async () => {
  const rows = (last: number) => `SELECT if(id = 999, ${last}, id) AS n FROM range(1000)`;
  const cwd = scratch({ 'a.sql': rows(999), 'b.sql': rows(5001) });
  const watching = new Watching(cwd, ['a.sql', 'b.sql', '--sink', 'discard', '--reference', 'a']);
  expect(await watching.until()).toContain('5001');
  const again = await watching.after('b.sql', rows(5002));
  expect(again).toContain('5002');
  expect(again).not.toContain('5001');
  expect((await watching.interrupt()).exitCode).toBe(1);
  expect(watching.run.applications).toHaveLength(1);
});
