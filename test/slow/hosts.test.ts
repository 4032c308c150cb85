// The driver, HDFS and two Spark workers, each with a network address and a disk of its own.
import { readdirSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/base/paths.js';
import { loadSuite } from '../../src/suite/load/load.js';
import { ensureHadoop } from '../../src/toolchain/hadoop.js';
import { ensureRequirements } from '../../src/toolchain/requirements.js';
import { ensureSpark } from '../../src/toolchain/spark.js';
import { resultsIn, scratch, testContext } from '../support/bench.js';
import { storedText } from '../support/stored.js';
import { PANDAS_PACKAGE } from '../support/writing.js';

const NAMESPACES = ['--net', '--mount', '--uts', '--pid', '--fork', '--kill-child', '--mount-proc'];

const COPY = `  copy:
    output: { format: parquet }
    variants: { sql: { sql: copy.sql } }
`;

test('part1, a pandas UDF and a write run on other hosts', async ({ skip }) => {
  const probe = 'ip link add switch type bridge && ip link add one type veth peer name two';
  const tried = await execa('unshare', [...NAMESPACES, 'sh', '-c', probe], { reject: false });
  if (tried.failed) skip(`namespaces cannot be made here, as only root may: ${tried.stderr}`);

  const cwd = scratch({
    ...PANDAS_PACKAGE,
    'suite.yaml': PANDAS_PACKAGE['suite.yaml'] + COPY,
    'copy.sql': 'INSERT OVERWRITE DIRECTORY :output USING parquet SELECT /*+ REPARTITION(4) */ * FROM orders',
  });
  // The namespaces reach no package index.
  const context = testContext();
  const [spark, hadoop] = [await ensureSpark(undefined, context), await ensureHadoop(context)];
  await ensureRequirements((await loadSuite([cwd])).requirements!, spark, context);

  const run = '"$0" run --smoke --master spark://hdfs:7077 --hdfs http://hdfs:9870/bench --vary executors=2';
  const commands = `${run} part1 --scale 0.001 --out part1 && ${run} suite.yaml --out tax && "$0" hdfs ls --hdfs http://hdfs:9870/bench .`;
  const hosts = [packagePath('test/slow/hosts.sh'), 'sh', '-c', commands, packagePath('scripts/bench')];
  const ended = await execa('unshare', [...NAMESPACES, ...hosts], {
    cwd,
    reject: false,
    env: {
      SPARK: spark.home,
      HADOOP: dirname(hadoop.classPath),
      JAVA_HOME: spark.env.JAVA_HOME,
      HIDDEN: [packagePath('.'), homedir(), tmpdir()].join('\n'),
    },
  });
  expect(ended.exitCode, `${ended.stdout}\n${ended.stderr}`).toBe(0);
  expect(ended.stdout).not.toContain('scratch-');
  const [part1, tax] = ['part1', 'tax'].map((name) => resultsIn(join(cwd, name)));
  expect(part1.cells.map(({ status, executors }) => [status, executors])).toEqual(Array(15).fill(['ok', 2]));
  expect(tax.cells.map(({ status, answer }) => [status, answer!.rows])).toEqual(Array(3).fill(['ok', 40]));

  const logs = join(cwd, 'part1/eventlogs/001-trial-1');
  const log = await storedText(
    join(
      logs,
      readdirSync(logs).find((name) => !name.startsWith('.'))!,
    ),
  );
  const used = new Set(log.match(/(?<="Executor ID":"\d+","Host":")[^"]+/g));
  expect([...used].sort()).toEqual(['10.77.0.3', '10.77.0.4']);
});
