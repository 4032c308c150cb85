import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { bench, resultsIn, scratch } from '../../support/bench.js';

const JOB = `from pyspark.sql import SparkSession
import rules
spark = SparkSession.builder.getOrCreate()
print(spark.sql(open("query.sql").read()).first()[0], rules.NAME, spark.read.csv("data").first()[0])
`;
const SUITE = { version: 1, name: 's', queries: { q: { variants: { job: { submit: 'job.py' } } } } };

test.each([
  ['on the command line', 'jobs', 'job.py'],
  ['in a suite', '.', 'jobs/suite.yaml'],
])(
  'the older side of a script %s has its own files, and the data that git ignores',
  async (_, folder, file) => {
    const top = scratch({
      '.gitignore': 'data',
      'jobs/job.py': JOB,
      'jobs/suite.yaml': JSON.stringify(SUITE),
      'jobs/query.sql': "SELECT 'old'",
      'jobs/data/a.csv': 'ignored\n',
      'lib/rules.py': 'NAME = "old"',
    });
    for (const args of [['init'], ['add', '.'], ['commit', '-m', 'First']])
      await execa('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.org', ...args], { cwd: top });
    writeFileSync(join(top, 'jobs/query.sql'), "SELECT 'new'");
    writeFileSync(join(top, 'lib/rules.py'), 'NAME = "new"');
    const out = join(scratch(), 'run');
    const { exitCode, stdout, stderr } = await bench(
      ['run', file, '--against', 'HEAD', '--smoke', '--out', out],
      {
        cwd: join(top, folder),
        env: { PYTHONPATH: join(top, 'lib') },
      },
    );
    expect(exitCode, stdout + stderr).toBe(0);
    const { cells, against } = resultsIn(out);
    const printed = [against!.cells[0], cells[0]].map((cell) =>
      readFileSync(join(out, cell.printed!.file), 'utf8'),
    );
    expect(printed).toEqual(['old old ignored\n', 'new new ignored\n']);
    expect(stderr).toMatch(/git does not hold \S*data/);
  },
);
