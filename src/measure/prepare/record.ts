import { readFile } from 'node:fs/promises';
import { arch, availableParallelism, cpus, hostname, release, totalmem, type } from 'node:os';
import { basename, relative } from 'node:path';
import { digestOf } from '../../base/digest.js';
import { isInside } from '../../base/files.js';
import { distinct, groupBy } from '../../base/lists.js';
import { packageInfo } from '../../base/paths.js';
import { redact, redactAll, redactWord } from '../../base/secrets.js';
import { submitCommand } from '../../driver/job/command.js';
import { isWhole } from '../../driver/workloads.js';
import type { Environment, QueryRecord, VariantRecord } from '../../results/types.js';
import type { Suite, Variant } from '../../suite/model/types.js';
import { sparkDefaults } from '../../toolchain/defaults.js';
import type { Spark } from '../../toolchain/types.js';
import type { ReadyCell } from '../state.js';
import { lineOf } from './git/branch.js';
import { gitState } from './git/git.js';
import { helperDigests } from './helpers.js';
import { librariesOf } from './libraries.js';
import type { Setup } from './setup.js';
import { pseudocodeOf } from './sources.js';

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

/** A setting that differs between applications, such as their number of executors, lists each value. */
async function benchConfOf(cells: ReadyCell[]): Promise<Record<string, string>> {
  const entries: [string, string][] = [];
  const kindOf = ({ runtimeKey, workload }: ReadyCell): string => `${runtimeKey} ${isWhole(workload)}`;
  for (const [cell] of groupBy(cells, kindOf).values()) {
    const { runtime, workload } = cell as ReadyCell;
    const program = { words: [], generated: !isWhole(workload), eventLogDir: 'eventlogs' };
    const { own } = await submitCommand(runtime, program);
    entries.push(...Object.entries(own));
  }
  const values = [...groupBy(entries, ([key]) => key)].map(
    ([key, same]) => [key, distinct(same.map(([, value]) => value)).join(' or ')] as const,
  );
  return redactAll(Object.fromEntries(values));
}

export async function environmentRecord(
  suite: Suite,
  { sparks, target, cells }: Setup,
  conf: Record<string, string> = {},
): Promise<Environment> {
  const each = (fact: (spark: Spark) => string): string => [...new Set(sparks.map(fact))].join(',');
  const defaults = await Promise.all(sparks.map(sparkDefaults));
  const files = cells.filter(({ against }) => !against).map(({ workload }) => workload.file);
  const git = await gitState(suite.dir, [suite.file ?? [], files].flat());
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
    preset: suite.preset,
    git,
    ...(await lineOf(git && suite.dir)),
    conf: redactAll(Object.fromEntries([...defaults, conf].flatMap(Object.entries<string>))),
    benchConf: await benchConfOf(cells),
  };
}

/** `dir` is the folder that the variants' files are named from. */
export async function queryRecords(suite: Suite, dir: string): Promise<QueryRecord[]> {
  const records: QueryRecord[] = [];
  const libraries = await librariesOf(suite);
  for (const query of suite.queries) {
    const { id, title, params, reference, sink, vary, variants } = query;
    const { ordered, orderedBy, tiesAtLimit, ignore, anyListOrder, byName } = query;
    const { deterministic, tolerance, toleranceStated } = query;
    const rule = {
      ordered,
      orderedBy,
      unordered: query.unordered,
      tiesAtLimit,
      key: query.key,
      ignore,
      anyListOrder,
      deterministic,
      tolerance,
      toleranceStated,
      byName,
    };
    const record: QueryRecord = { id, title, params, reference, ...rule, sink, axes: vary, variants: [] };
    if (query.expect) record.expect = basename(query.expect);
    for (const variant of variants) record.variants.push(await variantRecord(variant, suite, libraries, dir));
    records.push(record);
  }
  return records;
}

async function variantRecord(
  variant: Variant,
  { imports, tables, artifacts }: Suite,
  libraries: VariantRecord['libraries'],
  dir: string,
): Promise<VariantRecord> {
  const { id, kind, format, file, source, conf, inferSchema, args, setup, output } = variant;
  const nameOf = (path: string): string => {
    const [artifact, folder = dir] =
      Object.entries(artifacts ?? {}).find(([, one]) => isInside(path, one)) ?? [];
    return `${artifact ? `${artifact}:` : ''}${relative(folder, path)}`;
  };
  return {
    id,
    kind,
    format,
    file: nameOf(file),
    source,
    function: variant.function,
    variables: kind === 'submit' ? undefined : variant.variables,
    setup: setup && { file: nameOf(setup.file), source: setup.source },
    output: output && { ...output, options: output.options && redactAll(output.options) },
    libraries,
    pseudocode: await pseudocodeOf(file),
    conf: redactAll(conf),
    inferSchema,
    args: args.length > 0 ? args.map(redactWord) : undefined,
    // Where the files are is not the suite's to say: --table and --data move them.
    tables: Object.fromEntries(
      variant.tables.map((name) => [
        name,
        digestOf({ ...tables[name], files: [], catalog: undefined, ranges: undefined }),
      ]),
    ),
    helpers: await helperDigests(variant, imports),
  };
}
