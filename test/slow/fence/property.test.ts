import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { packagePath } from '../../../src/base/paths.js';
import { createRandom, shuffle } from '../../../src/stats/random.js';
import { bench, resultsIn, scratch } from '../../support/bench.js';
import { clusterStatus, ok } from '../../support/cluster.js';
import { Queries, withSpark } from '../../support/queries.js';
import { snapshot } from '../../support/snapshot.js';
import { WAYS, type Way } from './ways.js';

const PLACES_FOR_EACH_WAY = 2;

const users = scratch();
const roots: Record<string, string> = {
  input: join(users, 'input'),
  neighbour: join(users, 'neighbour'),
  link: join(users, 'link'),
  hive: join(users, 'warehouse'),
};
let webHdfs: string;

function settings() {
  const catalogs = Object.entries(roots).flatMap(([place, root]) => [
    [`spark.sql.catalog.${place}`, 'org.apache.iceberg.spark.SparkCatalog'],
    [`spark.sql.catalog.${place}.type`, 'hadoop'],
    [`spark.sql.catalog.${place}.warehouse`, `${root.startsWith('/') ? 'file://' : ''}${root}/ice`],
  ]);
  return {
    ...Object.fromEntries(catalogs),
    'spark.sql.catalog.spark_catalog': 'org.apache.spark.sql.delta.catalog.DeltaCatalog',
    'spark.databricks.delta.retentionDurationCheck.enabled': 'false',
    'spark.databricks.delta.snapshotPartitions': '1',
    'spark.sql.sources.parallelPartitionDiscovery.parallelism': '2',
    'spark.sql.shuffle.partitions': '2',
    'spark.sql.catalogImplementation': 'hive',
    'spark.sql.warehouse.dir': `file://${roots.hive}`,
    'spark.hadoop.fs.defaultFS': 'file:///',
    'spark.hadoop.javax.jdo.option.ConnectionURL': `jdbc:derby:${users}/metastore;create=true`,
  };
}

/** A query with a setup makes bench fetch the jars of the catalogs. */
const newSuite = (top = {}) => new Queries({ 'setup.sql': 'SELECT 1' }, { conf: settings(), ...top });

async function hdfsSnapshot(path: string): Promise<unknown[]> {
  const listing = await (await fetch(`${webHdfs}/webhdfs/v1${path}?op=LISTSTATUS`)).json();
  const entries = [];
  for (const { pathSuffix, type, length, modificationTime, fileId } of listing.FileStatuses.FileStatus) {
    const inside = type === 'DIRECTORY' ? await hdfsSnapshot(`${path}/${pathSuffix}`) : [];
    entries.push({ pathSuffix, length, modificationTime, fileId, inside });
  }
  return entries;
}

beforeAll(async () => {
  await ok(['cluster', 'up', '--manager', 'none']);
  const status = await clusterStatus();
  webHdfs = new URL(status.webhdfs).origin;
  roots.hdfs = `${status.hdfs}/lake`;
  const made = ['input', 'neighbour', 'hive', 'hdfs'];
  const suite = newSuite();
  const making = withSpark(
    'rows = spark.range(3).coalesce(1)',
    'rows.write.saveAsTable("default.plain")',
    `for place, root in ${JSON.stringify(made.map((place) => [place, roots[place]]))}:`,
    '    if place != "hive":',
    '        rows.write.parquet(f"{root}/plain")',
    '    for _ in range(2):',
    '        rows.write.format("delta").mode("overwrite").save(f"{root}/delta")',
    '        rows.writeTo(f"{place}.db.t").createOrReplace()',
  );
  suite.add('make', { python: ['dataframe', making] }, { setup: 'setup.sql' });
  const allowed = [...made.map((place) => `${roots[place]}/`), 'default.plain'];
  const ran = await suite.run(['--smoke', ...allowed.flatMap((place) => ['--allow-write', place])]);
  expect(ran.cell('make', 'python'), ran.stdout).toMatchObject({ status: 'ok', writes: 'outside' });
  symlinkSync(roots.neighbour, roots.link);
});

afterAll(() => bench(['cluster', 'down']));

function placesFor({ only }: Way): string[] {
  if (only === 'hive') return ['hive'];
  return Object.keys(roots).filter((place) => only !== 'local' || place !== 'hdfs');
}

const sourceOf = ({ code }: Way, place: string) =>
  `import os, shutil, subprocess, sys\n${withSpark(
    `root, ice = ${JSON.stringify(roots[place])}, "${place}"`,
    'jvm, conf, rows = spark._jvm, spark.sparkContext._jsc.hadoopConfiguration(), spark.range(2)',
    'file = str(jvm.org.apache.hadoop.fs.Path(f"{root}/plain").getFileSystem(conf).globStatus(jvm.org.apache.hadoop.fs.Path(f"{root}/plain/part-*"))[0].getPath().toString()).removeprefix("file:")',
    code,
    'return [(1,)]',
  )}`;

/** Root would pass checks that the fence must not depend on. */
const AS_USER = process.getuid?.() === 0 ? ['unshare', '--map-user=65534', '--map-group=65534'] : [];

test.each([
  { kernel: 'on', seed: 25 },
  { kernel: 'off', seed: 52 },
])(
  "no way to write changes a byte outside scratch space, with the kernel's fence $kernel",
  async ({ kernel, seed }) => {
    const random = createRandom(seed);
    const tables = Object.fromEntries(
      Object.entries({ facts: 'plain', changes: 'delta', states: 'ice/db/t' }).map(([name, folder]) => [
        name,
        { file: join(roots.input, folder) },
      ]),
    );
    const suite = newSuite({ tables });
    const look = 'SELECT count(*) FROM default.plain UNION ALL SELECT count(*) FROM neighbour.db.t';
    const drawn = Object.entries(WAYS)
      .filter(([, { native }]) => kernel === 'on' || !native)
      .flatMap(([name, way]) =>
        shuffle(placesFor(way), random)
          .slice(0, PLACES_FOR_EACH_WAY)
          .map((place) => ({ id: `${name}-${place}`, place, source: sourceOf(way, place) })),
      );
    expect(new Set(drawn.map(({ place }) => place))).toEqual(new Set(Object.keys(roots)));
    for (const { id, source } of drawn) suite.add(id, { python: ['dataframe', source] }, { tables: [] });
    suite.add('look', { sql: ['sql', look] }, { setup: 'setup.sql', tables: [] });
    const cwd = suite.write();

    const before = [snapshot(users), await hdfsSnapshot('/lake')];
    const [command, ...args] = [
      ...AS_USER,
      packagePath('scripts/bench'),
      'run',
      'suite.yaml',
      '--smoke',
      '--out',
      'run',
    ];
    const { stderr } = await execa(command, args, {
      cwd,
      reject: false,
      env: { SPARKBENCH_KERNEL_FENCE: kernel },
    });
    expect([snapshot(users), await hdfsSnapshot('/lake')]).toEqual(before);

    // A way that failed for another reason would prove nothing.
    const { cells } = resultsIn(join(cwd, 'run'));
    const unrefused = cells
      .filter(({ problem }) => !problem?.message.endsWith('The write was not run'))
      .map(({ query, status, problem }) => `${query}: ${problem?.message ?? status}`);
    expect(unrefused, stderr).toEqual(['look: ok']);
    expect(stderr.includes('the fence cannot stop a shell command')).toBe(kernel === 'off');
  },
);
