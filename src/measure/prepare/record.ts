import { readFile } from 'node:fs/promises';
import { arch, availableParallelism, cpus, hostname, release, totalmem, type } from 'node:os';
import { relative } from 'node:path';
import { digestOf } from '../../base/digest.js';
import { packageInfo } from '../../base/paths.js';
import { redact, redactAll, redactWord } from '../../base/secrets.js';
import type { Environment, QueryRecord, VariantRecord } from '../../results/types.js';
import type { Suite, Variant } from '../../suite/model/types.js';
import { sparkDefaults } from '../../toolchain/defaults.js';
import type { Spark } from '../../toolchain/types.js';
import { gitState } from './git.js';
import { helpersOf } from './helpers.js';
import type { Setup } from './setup.js';

const readOrEmpty = (file: string): Promise<string> => readFile(file, 'utf8').catch(() => '');

/** Hosted CI runners share a host name and an image, so in CI each boot counts as another machine. */
async function machineId(): Promise<string> {
  const boot = process.env.CI ? await readOrEmpty('/proc/sys/kernel/random/boot_id') : '';
  return digestOf([
    hostname(),
    await readOrEmpty('/etc/machine-id'),
    cpus()[0]?.model,
    availableParallelism(),
    boot,
  ]);
}

export async function environmentOf(
  suite: Suite,
  { sparks, target }: Setup,
  conf: Record<string, string> = {},
): Promise<Environment> {
  const each = (fact: (spark: Spark) => string): string => [...new Set(sparks.map(fact))].join(',');
  const defaults = await Promise.all(sparks.map(sparkDefaults));
  return {
    spark: each((spark) => spark.version),
    master: redact('', target.master),
    storage: target.storage.kind,
    protocol: target.storage.sparkUri('').replace(/:.*/s, ''),
    java: each((spark) => spark.javaVersion),
    python: each((spark) => spark.pythonVersion),
    node: process.versions.node,
    bench: packageInfo().version,
    os: `${type()} ${release()} ${arch()}`,
    cpu: cpus()[0]?.model.trim() ?? 'unknown',
    cores: availableParallelism(),
    memoryBytes: totalmem(),
    machine: await machineId(),
    localCores: target.localCores,
    git: await gitState(suite.dir),
    conf: redactAll(Object.fromEntries([...defaults, conf].flatMap(Object.entries<string>))),
  };
}

/** `dir` is the folder that the variants' files are named from. */
export async function queryRecords(suite: Suite, dir: string): Promise<QueryRecord[]> {
  const records: QueryRecord[] = [];
  for (const { id, title, params, ordered, sink, tolerance, vary, variants } of suite.queries) {
    const record: QueryRecord = { id, title, params, ordered, sink, tolerance, axes: vary, variants: [] };
    for (const variant of variants) record.variants.push(await variantRecord(variant, suite, dir));
    records.push(record);
  }
  return records;
}

async function variantRecord(
  variant: Variant,
  { imports, tables }: Suite,
  dir: string,
): Promise<VariantRecord> {
  const { id, kind, format, file, source, conf, inferSchema, args } = variant;
  return {
    id,
    kind,
    format,
    file: relative(dir, file),
    source,
    conf: redactAll(conf),
    inferSchema,
    args: args.length > 0 ? args.map(redactWord) : undefined,
    // Where the files are is not the suite's to say: --table and --data move them.
    tables: Object.fromEntries(
      variant.tables.map((name) => [name, digestOf({ ...tables[name], files: [] })]),
    ),
    helpers: Object.fromEntries(
      (await helpersOf(variant, imports)).map(({ file, digest }) => [file, digest]),
    ),
  };
}
