import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execaSync } from 'execa';
import { afterAll, expect, test, vi } from 'vitest';
import { readArrow } from '../../src/answer/arrow.js';
import { toText } from '../../src/answer/value.js';
import { openTarget } from '../../src/cluster/target.js';
import { sparkDriver } from '../../src/driver/spark.js';
import type { Workload } from '../../src/driver/workloads.js';
import { ensureSpark } from '../../src/toolchain/spark.js';
import { bench, resultsIn, scratch, testContext } from '../support/bench.js';
import { counts, Queries, withSpark } from '../support/queries.js';
import { workloadOf } from '../support/scripted.js';

afterAll(() => bench(['cluster', 'down']));

/** A folder with a module, a text, an archive and a jar. Each says `value`, under the same name as in any other. */
async function resources(value: number): Promise<string> {
  const { home } = await ensureSpark('3.5', testContext());
  const cwd = scratch({
    'rules.py': `N = ${value}\ncalls = []`,
    'n.txt': String(value),
    'N.java': `public class N implements org.apache.spark.sql.api.java.UDF0<Integer> { public Integer call() { return ${value}; } }`,
  });
  execaSync('javac', ['-proc:none', '--release', '11', '-cp', join(home, 'jars/*'), 'N.java'], { cwd });
  execaSync('jar', ['cf', 'n.jar', 'N.class'], { cwd });
  execaSync('jar', ['cf', 'texts.zip', 'n.txt'], { cwd });
  return cwd;
}

const adding = (from: string, value: number) =>
  `import os, tempfile\nfrom pyspark import SparkFiles\n${withSpark(
    `spark.sql("ADD JAR ${from}/n.jar")`,
    `spark.sql("ADD FILE ${from}/n.txt")`,
    `spark.sql("ADD ARCHIVE ${from}/texts.zip")`,
    `spark.sparkContext.addPyFile("${from}/rules.py")`,
    'made = os.path.join(tempfile.mkdtemp(), "made.txt")',
    `open(made, "w").write("${value}")`,
    'spark.sparkContext.addFile(made)',
    'spark.udf.registerJavaFunction("n", "N", "int")',
    'rules = __import__("rules")',
    'rules.calls.append(1)',
    'def seen(_):',
    '    texts = [open(SparkFiles.get(name)).read() for name in ("n.txt", "texts.zip/n.txt", "made.txt")]',
    '    return [*texts, __import__("rules").N]',
    'in_jvm = spark.range(1).selectExpr("n()").first()[0]',
    'return [(*spark.sparkContext.range(1).map(seen).first(), in_jvm, rules.N * len(rules.calls))]',
  )}`;

const keeping = (value: number) =>
  `import os, tempfile\n${withSpark(
    'def first(ids):',
    '    import late',
    '    paths = ["kept", os.path.join(tempfile.gettempdir(), "kept")]',
    '    for path in paths:',
    `        if not os.path.exists(path): open(path, "w").write("${value}")`,
    `    seen = [late.kept.setdefault("kept", "${value}"), *(open(path).read() for path in paths)]`,
    '    return ids.map(lambda _: " ".join(seen))',
    'return spark.range(0, 1, 1, 1).select(F.pandas_udf(first, "string")("id"))',
  )}`;

test.each([
  ['Spark 3.5', ['--spark', '3.5']],
  ['YARN', ['--cluster']],
  ['standalone', ['--cluster']],
])('on %s, cells that add and keep conflicting things each give their own answer', async (name, flags) => {
  if (name === 'standalone') await bench(['cluster', 'up', '--manager', 'standalone']);
  const suite = new Queries({ 'late.py': 'kept = {}' });
  for (const value of [1, 2]) {
    suite.add(`adds${value}`, { only: ['dataframe', adding(await resources(value), value)] });
    suite.add(`keeps${value}`, { only: ['dataframe', keeping(value)] });
  }
  const ran = await suite.run([...counts(1, 1, 1), ...flags]);
  expect(ran.run.cells.map(({ status, problem }) => problem ?? status)).toEqual(Array(4).fill('ok'));
  const rows = Object.keys(suite.queries).map((id) => ran.read(`answers/${id}.csv`).split('\n')[1]);
  expect(rows).toEqual(['1,1,1,1,1,1', '1 1 1', '2,2,2,2,2,2', '2 2 2']);
});

/** An application whose steps give their first value, or their lane or problem. */
async function opened(workloads: Record<string, Workload>, { cold = false, memoryMb = 0 } = {}) {
  const context = testContext();
  const spark = await ensureSpark(undefined, context);
  const runtime = {
    spark,
    target: await openTarget({ sparks: [spark] }, context),
    conf: { 'spark.driver.memory': '1g' },
  };
  const runDir = scratch();
  const driver = sparkDriver.forRun({ runDir, runId: 'test', datasets: {}, timeoutSeconds: 600, cold });
  const memory = vi.spyOn(process, 'constrainedMemory').mockReturnValue(memoryMb * 2 ** 20);
  const application = await driver.open({ id: 'one', runtime, workloads, ownStartup: false }, context.signal);
  memory.mockRestore();
  async function execute(cell: string): Promise<string> {
    let result = '';
    for await (const one of application.run([{ cell, phase: 'sample', pass: 1, take: 'rows' }])) {
      if (one.status === 'failed') result = one.lane ? 'moved' : one.problem.message;
      if (one.status !== 'finished') continue;
      result = (await readArrow(join(runDir, 'jobs/one', one.answer!.arrow!))).at(0)!.map(toText).join(' ');
    }
    return result;
  }
  return { execute, close: () => application.close() };
}

test('every way to add something is stopped before it reaches another cell, even if the error is caught', async () => {
  const from = await resources(1);
  const python = (...lines: string[]) => workloadOf('dataframe', withSpark(...lines, 'return [(1,)]'));
  const adders = {
    pyFile: python(`spark.sparkContext.addPyFile("${from}/rules.py")`),
    caught: python(`try: spark.sparkContext.addFile("${from}", True)`, 'except Exception: pass'),
    artifact: python(`spark.addArtifact("${from}/n.txt", file=True)`),
    jarArtifact: python(`spark._jsparkSession.addArtifact("${from}/n.jar")`),
    jar: workloadOf('sql', `ADD JAR ${from}/n.jar`),
    file: workloadOf('sql', `ADD FILE ${from}/n.txt`),
    archive: workloadOf('sql', `ADD ARCHIVE ${from}/texts.zip`),
    function: workloadOf('sql', `CREATE TEMPORARY FUNCTION n AS 'N' USING JAR '${from}/n.jar'`),
  };
  const look = withSpark(
    'return [tuple(spark.sql(f"LIST {kind}").count() for kind in ("JARS", "FILES", "ARCHIVES"))]',
  );
  const { execute, close } = await opened({ ...adders, look: workloadOf('dataframe', look) });
  const seen: Record<string, string> = { before: await execute('look') };
  for (const cell of [...Object.keys(adders), 'look']) seen[cell] = await execute(cell);
  await close();
  const moved = Object.fromEntries(Object.keys(adders).map((cell) => [cell, 'moved']));
  expect(seen).toEqual({ before: '0 0 0', ...moved, look: '0 0 0' });
});

/** It gives the id of its workers' daemon, and how many tasks its worker has run. */
const counting = workloadOf(
  'dataframe',
  `import builtins, os\n${withSpark(
    'def count(_):',
    '    builtins.tasks = getattr(builtins, "tasks", 0) + 1',
    '    return os.getppid(), builtins.tasks',
    'return spark.sparkContext.range(0, 1, 1, 1).map(count).collect()',
  )}`,
);

test('only the latest cells keep their workers, however long those are idle, and no sample starts any', async () => {
  const { execute, close } = await opened({ a: counting, b: counting, c: counting }, { memoryMb: 1024 });
  const seen: number[][] = [];
  const next = async (cell: string) => seen.push((await execute(cell)).split(' ').map(Number));
  for (const cell of 'abc') await next(cell);
  // Spark would have ended idle workers by then.
  await sleep(75_000);
  const alive = seen.map(
    ([daemon]) => execaSync('ps', ['-p', String(daemon)], { reject: false }).exitCode === 0,
  );
  for (const cell of 'ba') await next(cell);
  await close();
  expect(alive).toEqual([false, true, true]);
  expect(seen.map(([, tasks]) => tasks)).toEqual([2, 2, 2, 3, 2]);
});

test('a cold sample starts its workers', async () => {
  const { execute, close } = await opened({ a: counting }, { cold: true });
  const seen = await execute('a');
  await close();
  expect(seen).toMatch(/^\d+ 1$/);
});

test('each side of --against has its own helper and its own added file', async () => {
  const suite = new Queries({ 'late.py': 'N = 1', 'n.txt': '1' });
  const onWorker = (...body: string[]) =>
    withSpark(
      'def value(_):',
      ...body.map((line) => `    ${line}`),
      'return spark.sparkContext.range(1).map(value)',
    );
  suite.add('late', { only: ['dataframe', onWorker('import late', 'return (late.N,)')] });
  const sending = 'SparkContext.getOrCreate().addFile(os.path.join(os.path.dirname(__file__), "n.txt"))';
  const reading = onWorker('return (open(SparkFiles.get("n.txt")).read(),)');
  suite.add('file', {
    only: ['dataframe', `import os\nfrom pyspark import SparkContext, SparkFiles\n${sending}\n${reading}`],
  });
  const cwd = suite.write();
  const commit = 'git init -q . && git add . && git -c user.name=a -c user.email=a@b commit -qm old';
  execaSync('sh', ['-c', `${commit} && echo 'N = 2' > late.py && printf 2 > n.txt`], { cwd });
  const ended = await bench(['run', 'suite.yaml', '--out', 'run', '--against', 'HEAD', ...counts(1, 1, 1)], {
    cwd,
  });
  const run = resultsIn(join(cwd, 'run'));
  const values = [...run.against!.cells, ...run.cells].map(({ answer }) =>
    readArrow(join(cwd, 'run', answer!.arrow!)),
  );
  expect(
    (await Promise.all(values)).map((rows) => toText(rows.at(0)![0])),
    String(ended.stderr),
  ).toEqual([...'1122']);
});
