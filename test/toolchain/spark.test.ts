import { chmodSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { checkToolchain } from '../../src/toolchain/doctor.js';
import { findPython, type Python } from '../../src/toolchain/python.js';
import { ensureSpark, javaForSpark } from '../../src/toolchain/spark.js';
import { HEAVY, scratch, testContext } from '../support/bench.js';
import { serve } from '../support/proxy.js';

/** A folder of programs that only state their version. */
function programs(versions: { java?: string; python?: string }, facts: Partial<Python> = {}): string {
  const usual = { hasArrow: true, hasDistutils: true, hasVenv: true, packages: [] };
  const python = `probed ${JSON.stringify({ command: '/the/python', version: versions.python, ...usual, ...facts })}`;
  const dir = scratch({
    ...(versions.java && { java: `#!/bin/sh\necho 'openjdk version "${versions.java}"' >&2` }),
    ...(versions.python && { python3: `#!/bin/sh\necho '${python}'` }),
  });
  for (const name of readdirSync(dir)) chmodSync(join(dir, name), 0o755);
  return dir;
}

let home: string;
beforeEach(() => {
  vi.stubEnv('SPARKBENCH_HOME', (home = scratch())).stubEnv('SPARKBENCH_JAVA_DIRS', scratch());
  for (const name of ['JAVA_HOME', 'SPARK_HOME', 'SPARK_CONF_DIR', 'PYSPARK_PYTHON', 'PYSPARK_DRIVER_PYTHON'])
    vi.stubEnv(name, '');
});
afterEach(() => void vi.unstubAllEnvs());

test.each([
  [{ python: '3.12.1' }, {}, 'Java is not on the PATH'],
  [{ java: '1.8.0_402', python: '3.12.1' }, {}, 'Java 1.8.0_402'],
  [{ java: '25.0.1', python: '3.12.1' }, {}, 'Java 25.0.1'],
  [{ java: '17.0.1' }, {}, 'Python is not on the PATH'],
  [{ java: '17.0.1', python: '3.9.18' }, {}, 'Python 3.9.18'],
  [{ java: '17.0.1', python: '3.15.1' }, {}, 'is too new: Spark 4.1.2 needs 3.10 to 3.14'],
  [{ java: '17.0.1', python: '3.12.1' }, { JAVA_HOME: '/absent' }, 'JAVA_HOME is /absent'],
  [{ java: '17.0.1', python: '3.12.1' }, { SPARK_HOME: '/absent' }, 'SPARK_HOME is /absent'],
  [{ java: '17.0.1', python: '3.12.1' }, { PYSPARK_PYTHON: '/absent' }, 'PYSPARK_PYTHON is /absent'],
])('%j with %j is refused before any download, as doctor foretells', async (versions, env, words) => {
  for (const [name, value] of Object.entries({ PATH: programs(versions), ...env })) vi.stubEnv(name, value);
  const message = expect.stringContaining(words);
  await expect(ensureSpark(undefined, testContext())).rejects.toMatchObject({ exitCode: 3, message });
  expect(await checkToolchain()).toContainEqual(
    expect.objectContaining({ state: 'problem', found: message }),
  );
  expect(readdirSync(home)).toEqual([]);
});

test.each([undefined, '3.5', '3.5.1'])('SPARK_HOME wins for version %s', async (version) => {
  const own = scratch({ 'bin/spark-submit': '', 'jars/spark-core_2.12-3.5.1-vendor-2.jar': '' });
  vi.stubEnv('SPARK_HOME', own).stubEnv('PATH', programs({ java: '11.0.2', python: '3.10.4' }));
  expect(await ensureSpark(version, testContext())).toMatchObject({
    version: '3.5.1',
    managed: false,
    submit: join(own, 'bin/spark-submit'),
    python: '/the/python',
    driverPath: [],
  });
});

test.each([
  ['4.1.2', '25.0.1', '21.0.2'],
  ['3.5.10', '21.0.2', '17.0.1'],
  ['4.3.0', '25.0.1', '25.0.1'],
])('Spark %s, with Java %s on the PATH, takes %s', async (spark, onPath, chosen) => {
  const installed = ['17.0.1', '21.0.2', '25.0.1'].flatMap((version) => [
    [`${version}/release`, `JAVA_VERSION="${version}"`],
    [`${version}/bin/java`, ''],
  ]);
  const dir = scratch(Object.fromEntries(installed));
  for (const [file] of installed) chmodSync(join(dir, file), 0o755);
  const env = { PATH: join(dir, onPath, 'bin'), SPARKBENCH_JAVA_DIRS: dir };
  const warnings: string[] = [];
  expect((await javaForSpark(spark, env, (text) => warnings.push(text))).home).toBe(join(dir, chosen));
  expect(warnings).toHaveLength(Number(chosen !== onPath));
});

test.each([
  ['3.5.10', '3.14.0', 'too new'],
  ['4.3.0', '3.10.4', 'too old'],
])('Spark %s refuses Python %s, and takes another that is there', async (spark, python, words) => {
  const dir = programs({ python });
  vi.stubEnv('PATH', dir);
  await expect(findPython(spark)).rejects.toThrow(words);
  renameSync(join(programs({ python: '3.12.1' }), 'python3'), join(dir, 'python3.12'));
  expect((await findPython(spark)).version).toBe('3.12.1');
});

test.each([
  ['4.1.2', ['3.15.1', '3.9.18', '3.14.0'], '3.14.0', 'Python 3.14.0 (/the/python) is used instead'],
  ['4.1.2', ['3.14.0', '3.12.1'], '3.14.0', undefined],
  ['4.0.5', ['3.14.0', '3.13.0'], '3.13.0', 'is used instead'],
  ['3.5.10', ['3.15.1', '3.13.0', '3.12.1'], '3.12.1', 'is used instead'],
  ['3.5.10', ['3.13.0', '3.15.1'], '3.13.0', 'Install Python 3.12'],
])('Spark %s, with a python3 of each of %j on the PATH, takes %s', async (spark, onPath, chosen, words) => {
  vi.stubEnv('PATH', onPath.map((python) => programs({ python })).join(':'));
  const { warn, warnings } = testContext();
  expect((await findPython(spark, { warn })).version).toBe(chosen);
  expect(warnings).toEqual(words ? [expect.stringContaining(words)] : []);
});

test('a Python with no venv module is passed over', async () => {
  const bare = programs({ python: '3.11.2' }, { hasVenv: false });
  vi.stubEnv('PATH', bare);
  await expect(findPython('4.1.2')).rejects.toMatchObject({
    remedy: expect.stringContaining('python3-venv'),
  });
  vi.stubEnv('PATH', `${bare}:${programs({ python: '3.10.4' })}`);
  expect((await findPython('4.1.2')).version).toBe('3.10.4');
});

test("the user's own Spark may have any later Python that brings PyArrow", async () => {
  vi.stubEnv('PATH', programs({ python: '3.15.1' }, { hasVenv: false }));
  expect((await findPython('4.1.2', { hasSpark: true })).version).toBe('3.15.1');
  vi.stubEnv('PATH', programs({ python: '3.15.1' }, { hasArrow: false }));
  await expect(findPython('4.1.2', { hasSpark: true })).rejects.toThrow('too new');
});

test("what the user's own Python has, or lacks, for their Spark is named", async () => {
  const own = scratch({ 'bin/spark-submit': '', 'jars/spark-core_2.12-3.5.1.jar': '' });
  const packages = ['pandas-3.0.1.dist-info', 'numpy-1.26.4.dist-info', 'numpy-2.4.6.dist-info'];
  const path = programs({ java: '17.0.1', python: '3.12.1' }, { packages, hasDistutils: false });
  vi.stubEnv('SPARK_HOME', own).stubEnv('PATH', path);
  const context = testContext();
  await ensureSpark(undefined, context);
  expect(context.warnings).toEqual([
    expect.stringContaining('Spark 3.5.1 does not support pandas 3.0.1'),
    expect.stringContaining('/the/python -m pip install setuptools'),
  ]);
});

test("pip asks the user's index, and a missing release leaves nothing behind", HEAVY, async () => {
  const index = await serve((_, response) =>
    response
      .writeHead(200, { 'content-type': 'text/html' })
      .end('<!DOCTYPE html><a href="pyspark-1.0.tar.gz">1.0</a>'),
  );
  vi.stubEnv('PIP_INDEX_URL', index).stubEnv('PIP_EXTRA_INDEX_URL', index).stubEnv('no_proxy', '127.0.0.1');
  await expect(ensureSpark('4.0.0', testContext())).rejects.toThrow('the package index has no such release');
  expect(readdirSync(join(home, 'toolchain'))).toEqual([]);
});

test("pip's own reason reaches the user, with no password", HEAVY, async () => {
  const index = (await serve((_, response) => response.writeHead(403).end())).replace('//', '//me:hush@');
  vi.stubEnv('PIP_INDEX_URL', index).stubEnv('PIP_EXTRA_INDEX_URL', index).stubEnv('no_proxy', '127.0.0.1');
  const error = await ensureSpark('4.0.0', testContext()).catch((thrown) => thrown);
  expect(error.message).toContain('the package index refused the request');
  expect(error.remedy).toContain('403');
  expect(error.remedy).not.toContain('hush');
});
