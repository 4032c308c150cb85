import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Queries } from '../support/queries.js';

// Here bench alone decides about the archive, and the JVM logs where it found each class.
process.env.SPARK_SUBMIT_OPTS = '-XX:TieredStopAtLevel=1 -Xlog:class+load';

function sourceIn(dir: string, name: string): string | undefined {
  const log = readFileSync(join(dir, 'logs/001-trial-1.log'), 'utf8');
  return log.split(` org.apache.spark.${name} source: `)[1]?.split('\n')[0];
}

function totalSuite(): Queries {
  const suite = new Queries(
    { 't.csv': 'n\n1\n2\n', 'sum.csv': 'n\n3\n' },
    { tables: { t: { file: 't.csv' } } },
  );
  suite.add('total', { sql: ['sql', 'SELECT sum(n) AS n FROM t'] }, { expect: 'sum.csv' });
  return suite;
}

test("a warm run takes Spark's classes from the archive, but for those that hold the fence", async () => {
  const { dir, ended, stderr } = await totalSuite().run(['--vary', 'format=csv', '--max-time', '1s']);
  expect(ended.exitCode, stderr).toBe(0);
  expect(sourceIn(dir, 'SparkConf')).toBe('shared objects file');
  expect(sourceIn(dir, 'SparkContext')).toMatch(/spark-core.*\.jar$/);
  for (const file of ['results.json', 'jobs/001-trial-1/submit.sh'])
    expect(readFileSync(join(dir, file), 'utf8')).not.toContain('SharedArchiveFile');
});

test('--cold gives each sample its own application, with no archive, and shows start-up apart', async () => {
  const suite = totalSuite();
  const { dir, run, ended, stdout, stderr } = await suite.run([
    '--vary',
    'format=csv',
    '--cold',
    '--trials',
    '1',
  ]);
  expect(ended.exitCode, stderr).toBe(0);
  expect(run.cells).toMatchObject([{ status: 'ok' }]);
  expect(run.method).toMatchObject({ mode: 'cold', warmups: 0 });
  expect(run.applications).toHaveLength(2);
  expect(sourceIn(dir, 'SparkConf')).toMatch(/spark-core.*\.jar$/);

  const { samples } = run.cells[0];
  expect(samples.map(({ metrics }) => metrics?.inputRecords)).toEqual([2, 2]);
  samples.forEach(({ seconds, startupSeconds }, at) => {
    expect(startupSeconds).toBeGreaterThan(0);
    expect(startupSeconds! + seconds).toBeLessThan(run.applications[at].seconds);
  });
  expect(stdout).toMatch(/start-up/i);
});
