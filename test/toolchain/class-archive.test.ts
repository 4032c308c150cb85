import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { findHoldings } from '../../src/cluster/clean.js';
import { allHaveArchives } from '../../src/driver/archive.js';
import type { Runtime } from '../../src/driver/types.js';
import { mayStartQuickly } from '../../src/measure/prepare/method.js';
import type { Method } from '../../src/results/types.js';
import { classArchiveOf, archiveVariables } from '../../src/toolchain/class-archive.js';
import type { Spark } from '../../src/toolchain/types.js';
import { scratch, testContext } from '../support/bench.js';

beforeEach(() => {
  vi.stubEnv('SPARKBENCH_HOME', join(scratch(), 'my "cache"'));
  vi.stubEnv('CI', undefined);
  vi.stubEnv('SPARK_SUBMIT_OPTS', undefined);
});
afterEach(() => vi.unstubAllEnvs());

function newSpark(): Spark {
  const home = scratch({ 'jars/spark-core.jar': 'a', 'java/lib/modules': 'a' });
  return { version: '4.1.2', home, javaVersion: '17.0.15', env: { JAVA_HOME: join(home, 'java') } } as never;
}

/** A runtime that has started this often. Making its archive fails at the first step. */
async function startedRuntime(starts: number) {
  const spark = newSpark();
  for (let start = 0; start < starts; start++) expect(await archiveVariables(spark, {})).toEqual({});
  const runTask = vi.fn<() => Promise<never>>().mockRejectedValue(new Error('no memory'));
  const runtime = { driver: { runTask }, spark, conf: {} } as unknown as Runtime;
  return { runtime, runTask, archive: (await classArchiveOf(spark, {}))! };
}

test.each(['jars/spark-core.jar', 'jars/added.jar', 'java/lib/modules'])(
  'a change to %s calls for another archive',
  async (file) => {
    const spark = newSpark();
    const before = await classArchiveOf(spark, {});
    expect(await classArchiveOf(spark, { 'spark.driver.extraJavaOptions': '-Xss4m' })).toEqual(before);
    writeFileSync(join(spark.home, file), 'changed');
    expect((await classArchiveOf(spark, {}))!.file).not.toBe(before!.file);
  },
);

test("there is none for an old Java, another class path or the user's own choice", async () => {
  const spark = newSpark();
  expect(await classArchiveOf({ ...spark, javaVersion: '1.8.0_402' }, {})).toBeUndefined();
  expect(await classArchiveOf({ ...spark, env: { SPARK_CONF_DIR: scratch() } }, {})).toBeUndefined();
  expect(await classArchiveOf(spark, { 'spark.driver.extraClassPath': 'a.jar' })).toBeUndefined();
  expect(await classArchiveOf(spark, { 'spark.driver.extraJavaOptions': '-Xshare:on' })).toBeUndefined();
  vi.stubEnv('JAVA_TOOL_OPTIONS', '-XX:SharedArchiveFile=mine.jsa');
  expect(await classArchiveOf(spark, {})).toBeUndefined();
});

test("a start names the archive ahead of the user's options, and bench clean finds it", async () => {
  vi.stubEnv('SPARK_SUBMIT_OPTS', '-Dmine=1');
  const { runtime, archive } = await startedRuntime(0);
  mkdirSync(archive.folder, { recursive: true });
  writeFileSync(archive.file, 'classes');
  expect((await archiveVariables(runtime.spark, {}, true)).SPARK_SUBMIT_OPTS).toMatch(
    /^"-XX:SharedArchiveFile=\/.*\/my \\"cache\\"\/toolchain\/.*\.jsa" .* -Dmine=1$/,
  );
  expect(await findHoldings()).toContainEqual({ part: 'toolchain', paths: [archive.folder], bytes: 7 });
});

test('a run uses archives only if each of its applications has one', async () => {
  const [{ runtime, archive }, other] = [await startedRuntime(1), await startedRuntime(1)];
  writeFileSync(archive.file, 'classes');
  const comet = { ...runtime, libraries: { formats: [], jars: [], pyFiles: [], classPath: ['comet.jar'] } };
  expect(await allHaveArchives([runtime], testContext())).toBe(true);
  expect(await allHaveArchives([runtime, other.runtime], testContext())).toBe(false);
  expect(await allHaveArchives([runtime, comet], testContext())).toBe(false);
  expect(await archiveVariables(runtime.spark, {}, false)).toEqual({});
});

test('it is not made for a new cache, for a run that would not use it, or in CI', async () => {
  const { runtime, runTask } = await startedRuntime(24);
  await allHaveArchives([runtime], testContext());
  await archiveVariables(runtime.spark, {});
  await allHaveArchives(
    [runtime, { ...runtime, conf: { 'spark.driver.extraClassPath': 'a.jar' } }],
    testContext(),
  );
  vi.stubEnv('CI', 'true');
  await allHaveArchives([runtime], testContext());
  expect(runTask).not.toHaveBeenCalled();
});

test('two commands try once between them, and a failure is kept without a warning', async () => {
  const { runtime, runTask, archive } = await startedRuntime(25);
  const context = testContext();
  await Promise.all([allHaveArchives([runtime], context), allHaveArchives([runtime], context)]);
  expect(runTask).toHaveBeenCalledTimes(1);
  expect(context.warnings).toEqual([]);
  expect(readdirSync(archive.folder).sort()).toEqual(['failure.txt', 'starts']);
  expect(readFileSync(archive.failure, 'utf8')).toContain('no memory');
});

test('an interrupt is no failure, so the next run tries again', async () => {
  const { runtime, runTask, archive } = await startedRuntime(25);
  const interrupt = new AbortController();
  runTask.mockImplementation(() => {
    interrupt.abort(new Error('interrupted'));
    return Promise.reject(new Error('ended'));
  });
  await expect(allHaveArchives([runtime], testContext(interrupt.signal))).rejects.toThrow('interrupted');
  expect(existsSync(archive.failure)).toBe(false);
});

test.each([
  [{ mode: 'warm', adaptive: true, warmups: 0 }, true],
  [{ mode: 'warm', warmups: 2 }, false],
  [{ mode: 'smoke', warmups: 0 }, true],
  [{ mode: 'cold', warmups: 0 }, false],
])('whether %j may start from it: %s', (method, may) => {
  expect(mayStartQuickly(method as Method)).toBe(may);
});
