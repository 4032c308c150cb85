// Every way in which a change can reach a cell, in one repository. Each variant gives the same answer on both sides.
import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { commitAll, edit, gitIn } from '../../measure/identical/repository.js';
import { bench, scratch } from '../../support/bench.js';

const [QUICK, SLOW] = ['0.05', '0.95'];

/** `seconds` is an expression, which may use `here` and `spark`. The variant sleeps for that long. */
const sleeping = (seconds: string, top = '') => `import glob, importlib, os, sqlite3, subprocess, sys, time
from pathlib import Path
from pyspark.sql import SparkSession
here = Path(__file__).parent
${top}
def run(tables, params):
    spark = SparkSession.getActiveSession()
    time.sleep(float(${seconds}))
    return [(1,)]
`;
const unless = (condition: string) => sleeping(`${SLOW} if ${condition} else ${QUICK}`);
const onExecutor = (body: string) =>
  sleeping('spark.sparkContext.parallelize([0], 1).map(task).first()', `def task(_):\n    ${body}`);

const python = (cwd: string, code: string) => execa('python3', ['-c', code], { cwd });

function suiteOf(variants: Record<string, string>, more: Record<string, object> = {}, top: object = {}) {
  const queries = Object.keys(variants).map((id) => [
    id,
    { variants: { v: { rdd: `${id}.py` } }, ...more[id] },
  ]);
  return {
    'suite.yaml': JSON.stringify({ version: 1, name: 's', queries: Object.fromEntries(queries), ...top }),
    ...Object.fromEntries(Object.entries(variants).map(([id, source]) => [`${id}.py`, source])),
  };
}

async function gate(top: string, counts: string, env?: Record<string, string>) {
  const flags = `--against HEAD --changed --gate --json ${counts}`.split(' ');
  const { stdout, stderr } = await bench(['run', 'suite.yaml', ...flags], { cwd: top, env });
  expect(stdout, String(stderr)).toContain('"comparison"');
  const { cells } = JSON.parse(String(stdout)).comparison;
  return Object.fromEntries(cells.map((cell: any) => [cell.query, cell]));
}

const ONCE = '--trials 1 --warmups 0 --samples 1';

test('the gate catches a slowdown by a data file, importlib, a module on executors or a setting', async () => {
  const variants = {
    data: sleeping('(here / "delay.txt").read_text()'),
    dynamic: sleeping('importlib.import_module("dyn" + "amic_delay").SECONDS'),
    executor: onExecutor('import late; return late.SECONDS'),
    setting: sleeping('spark.conf.get("spark.shop.delay")'),
    untouched: sleeping(QUICK),
  };
  const files = (seconds: string) => ({
    ...suiteOf(variants, {
      setting: { variants: { v: { rdd: 'setting.py', conf: { 'spark.shop.delay': seconds } } } },
    }),
    'delay.txt': seconds,
    'dynamic_delay.py': `SECONDS = ${seconds}`,
    'late.py': `SECONDS = ${seconds}`,
  });
  const top = await commitAll(scratch(files(QUICK)));
  edit(top, files(SLOW));
  const caught = (measuredBecause: string) => ({ measuredBecause, faults: [{ kind: 'regression' }] });
  expect(await gate(top, '--trials 4 --warmups 1 --samples 2')).toMatchObject({
    data: caught('it uses delay.txt, which changed'),
    dynamic: caught('it uses dynamic_delay.py, which changed'),
    executor: caught('it uses late.py, which changed'),
    setting: caught('setting spark.shop.delay changed'),
    untouched: { identical: true, ratio: null, faults: [] },
  });
});

describe('libraries', () => {
  const zip = (top: string, name: string, files: Record<string, string>) =>
    python(
      top,
      `import zipfile
with zipfile.ZipFile("${name}", "w") as archive:
    for name, text in ${JSON.stringify(files)}.items(): archive.writestr(name, text)`,
    );
  const WHEEL = 'delay-1-py3-none-any.whl';
  const wheel = (top: string, seconds: string) =>
    zip(top, WHEEL, {
      'delay.py': `SECONDS = ${seconds}`,
      'delay-1.dist-info/METADATA': 'Metadata-Version: 2.1\nName: delay\nVersion: 1\n',
      'delay-1.dist-info/WHEEL': 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n',
      'delay-1.dist-info/RECORD': '',
    });
  const RESOURCE =
    'spark._jvm.java.util.Scanner(spark._jvm.Thread.currentThread().getContextClassLoader().getResourceAsStream("delay.txt")).next()';

  test('a changed requirement or jar is measured, and an unchanged jar is not', async () => {
    const variants = {
      requirement: sleeping('importlib.import_module("delay").SECONDS'),
      jar: sleeping(RESOURCE),
      kept: sleeping(RESOURCE),
    };
    const presets = {
      requirement: { requirements: [WHEEL] },
      jar: { jars: ['a.jar'] },
      kept: { jars: ['b.jar'] },
    };
    const axes = Object.fromEntries(Object.keys(presets).map((id) => [id, { vary: { preset: [id] } }]));
    const top = scratch(suiteOf(variants, axes, { presets }));
    await wheel(top, QUICK);
    for (const jar of ['a.jar', 'b.jar']) await zip(top, jar, { 'delay.txt': QUICK });
    await commitAll(top);
    await wheel(top, SLOW);
    await zip(top, 'a.jar', { 'delay.txt': SLOW });
    const cells = await gate(top, ONCE);
    expect(cells).toMatchObject({
      requirement: { measuredBecause: 'a requirement changed' },
      jar: { measuredBecause: 'it is given a.jar, which differs' },
      kept: { identical: true, new: { status: 'ok' }, base: { status: 'ok' } },
    });
    for (const id of ['requirement', 'jar']) expect(cells[id].new.seconds).toBeGreaterThan(Number(SLOW));
  });
});

test("the older side's workers find the older module through PYTHONPATH", async () => {
  const source = `import importlib
from pyspark.sql import SparkSession
def task(_):
    return (importlib.import_module("shop." + "vat").RATE,)
def run(tables, params):
    return SparkSession.getActiveSession().sparkContext.parallelize([0], 1).map(task)
`;
  const top = await commitAll(scratch({ ...suiteOf({ rate: source }), 'src/shop/vat.py': 'RATE = 20' }));
  edit(top, { 'src/shop/vat.py': 'RATE = 25' });
  const { rate } = await gate(top, ONCE, { PYTHONPATH: join(top, 'src') });
  expect(rate).toMatchObject({ identical: false, answerChanged: true });
});

describe('ways that no import shows', () => {
  const uses = (file: string, how = 'changed') => `it uses ${file}, which ${how}`;
  const shared = sleeping('shared.SECONDS', 'import shared');
  const inWorker = onExecutor(
    'sys.path.append(str(here / "lib")); return __import__("in" + "_worker").SECONDS',
  );
  const MEASURED: Record<string, [source: string, because: string]> = {
    spark: [sleeping('spark.read.text(str(here / "spark.txt")).first()[0]'), uses('spark.txt')],
    arrow: [sleeping('__import__("pyarrow").OSFile(str(here / "arrow.txt")).read()'), uses('arrow.txt')],
    sqlite: [
      sleeping(
        'sqlite3.connect(f"file:{here}/a.db?immutable=1", uri=True).execute("SELECT * FROM t").fetchone()[0]',
      ),
      uses('a.db'),
    ],
    shell: [sleeping('subprocess.check_output(["cat", here / "shell.txt"])'), uses('shell.txt')],
    first: [shared, uses('shared.py')],
    second: [shared, uses('shared.py')],
    worker: [inWorker, uses('lib/in_worker.py')],
    reused: [inWorker, uses('lib/in_worker.py')],
    added: [unless('os.path.exists(here / "added.flag")'), uses('added.flag', 'is new')],
    unfollowed: [unless('os.path.lexists(here / "added.flag")'), uses('added.flag', 'is new')],
    tested: [
      unless('subprocess.call(["test", "-f", here / "added.flag"]) == 0'),
      uses('added.flag', 'is new'),
    ],
    removed: [unless('not (here / "removed.flag").exists()'), uses('removed.flag', 'is gone')],
    ignored: [unless('(here / "cache/flag").exists()'), uses('cache', 'is new')],
    listed: [
      unless('len(os.listdir(here / "rules")) > 1'),
      'it lists the folder of rules/b.txt, which is new',
    ],
    linked: [sleeping('(here / "link.txt").read_text()'), uses('target.txt')],
    relinked: [sleeping('(here / "moved.txt").read_text()'), uses('moved.txt')],
    submodule: [sleeping('(here / "sub/delay.txt").read_text()'), uses('sub/delay.txt')],
    parameter: [sleeping('params["delay"]'), 'parameter delay changed'],
  };
  const IDENTICAL = {
    plain: sleeping(QUICK),
    imports: sleeping(QUICK, 'import pandas'),
    helped: sleeping('lib.kept.SECONDS', 'import lib.kept'),
    late: onExecutor('import kept_late; return kept_late.SECONDS'),
    read: sleeping('spark.read.text(str(here / "quick.txt")).first()[0]'),
  };
  const variants = {
    ...Object.fromEntries(Object.entries(MEASURED).map(([id, [source]]) => [id, source])),
    ...IDENTICAL,
    tabled: sleeping(QUICK),
    random: 'import random\ndef run(tables, params):\n    return [(random.random(),)]',
  };
  const files = (seconds: string) => ({
    ...suiteOf(
      variants,
      {
        ...Object.fromEntries(Object.keys(variants).map((id) => [id, { tables: [] }])),
        parameter: { tables: [], params: { delay: seconds } },
        tabled: { tables: ['rates'] },
        random: { tables: [], deterministic: false },
      },
      { tables: { rates: { file: 'rates.csv' } } },
    ),
    ...Object.fromEntries(['spark', 'arrow', 'shell', 'target'].map((name) => [`${name}.txt`, seconds])),
    'shared.py': `SECONDS = ${seconds}`,
    'lib/in_worker.py': `SECONDS = ${seconds}`,
    'rates.csv': `rate\n${seconds}\n`,
    'README.md': seconds,
  });
  const database = (top: string, seconds: string) =>
    python(
      top,
      `import sqlite3; sqlite3.connect("a.db").executescript("DROP TABLE IF EXISTS t; CREATE TABLE t AS SELECT ${seconds}")`,
    );
  let cells: Record<string, any>;

  beforeAll(async () => {
    const top = scratch({
      ...files(QUICK),
      '.gitignore': 'cache',
      'lib/kept.py': `SECONDS = ${QUICK}`,
      'kept_late.py': `SECONDS = ${QUICK}`,
      'quick.txt': QUICK,
      'slow.txt': SLOW,
      'removed.flag': '',
      'rules/a.txt': '',
    });
    symlinkSync('target.txt', join(top, 'link.txt'));
    symlinkSync('quick.txt', join(top, 'moved.txt'));
    await database(top, QUICK);
    await gitIn(top, 'init');
    await gitIn(top, 'submodule', 'add', await commitAll(scratch({ 'delay.txt': QUICK })), 'sub');
    await commitAll(top);

    edit(top, { ...files(SLOW), 'sub/delay.txt': SLOW, 'removed.flag': null });
    edit(top, { 'added.flag': '', 'cache/flag': '', 'rules/b.txt': '' });
    rmSync(join(top, 'moved.txt'));
    symlinkSync('slow.txt', join(top, 'moved.txt'));
    await database(top, SLOW);
    cells = await gate(top, ONCE);
  });

  test.each(Object.entries(MEASURED))('%s is measured', (id, [, measuredBecause]) => {
    expect(cells[id]).toMatchObject({ measuredBecause, base: { status: 'ok' }, answerChanged: false });
    expect(cells[id].new.seconds).toBeGreaterThan(Number(SLOW));
  });

  test.each(Object.keys(IDENTICAL))('%s is identical, beside all those changes', (id) => {
    expect(cells[id]).toMatchObject({ identical: true, measuredBecause: null, ratio: null, doubt: null });
  });

  test('so is no cell with a changed table, or with no answer to compare', () => {
    expect(cells.tabled.measuredBecause).toBe('a file that both sides share changed');
    expect(cells.random.measuredBecause).toBe('its answers could not be compared');
  });
});
