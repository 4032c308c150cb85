// The suite as one save left it, with what tells whether earlier results still hold.
import { digestOf } from '../../base/digest.js';
import { distinct, groupBy } from '../../base/lists.js';
import type { Run } from '../../results/types.js';
import { sparkDefaults } from '../../toolchain/defaults.js';
import { codesOf } from '../prepare/helpers.js';
import type { PreparedRun } from '../start.js';
import type { ReadyCell } from '../state.js';
import type { Stamps } from './saves.js';
import { hasPython, type Sources } from './sources.js';

export interface QueryVersion {
  id: string;
  cells: ReadyCell[];
  /** A digest of all that each cell is known to run and read, by its id. */
  code: Map<string, string>;
  /** A digest of those, of its rules, and of what its cells only might run. */
  digest: string;
  /** The files behind that digest. */
  files: Set<string>;
}

/** Digests of what a live application cannot take back. Each key is a reason to start Spark again. */
export type Conditions = Record<string, string>;

export interface Version {
  prepared: PreparedRun;
  /** With no samples. */
  run: Run;
  /** Taken before any of the files was read. */
  stamps: Stamps;
  queries: QueryVersion[];
  conditions: Conditions;
}

/** The files that each cell has been seen to import, by its id. */
export type Imported = ReadonlyMap<string, string[]>;

/** Leaves out the paths that lead to no file. */
function stamped(paths: string[], stamps: Stamps): [string, string | undefined][] {
  return distinct(paths)
    .filter((path) => stamps.has(path))
    .sort()
    .map((path) => [path, stamps.get(path)]);
}

async function startOf(
  { runtime }: ReadyCell,
  stamps: Stamps,
): Promise<{ settings: unknown; libraries: unknown }> {
  const { spark, conf, libraries, executors, localTables } = runtime;
  const defaults = await sparkDefaults(spark);
  const named = JSON.stringify([conf, defaults, libraries]);
  const files = [...stamps.keys()].filter((path) => named.includes(path));
  return {
    settings: [spark.home, spark.sparkEnv, defaults, conf, executors, localTables],
    libraries: [libraries, stamped(files, stamps)],
  };
}

/** All but its own file and its tables. */
export function helpersOf(cell: ReadyCell, sources: Sources, imported: Imported): string[] {
  return [...(sources.ofVariants.get(cell.planned.variant) ?? []), ...(imported.get(cell.id) ?? [])];
}

export async function versionOf(
  { prepared, run, stamps }: Pick<Version, 'prepared' | 'run' | 'stamps'>,
  sources: Sources,
  imported: Imported,
): Promise<Version> {
  const { cells } = prepared.setup;
  const starts = new Map<string, Awaited<ReturnType<typeof startOf>>>();
  for (const cell of cells)
    if (!starts.has(cell.runtimeKey)) starts.set(cell.runtimeKey, await startOf(cell, stamps));
  const filesOf = (cell: ReadyCell): string[] => [
    ...helpersOf(cell, sources, imported),
    ...cell.planned.variant.tables.flatMap((name) => sources.ofTables.get(name) ?? []),
  ];
  const codeOf = (cell: ReadyCell): string =>
    digestOf([cell.workload, starts.get(cell.runtimeKey), stamped(filesOf(cell), stamps)]);

  const queries = [...groupBy(cells, ({ planned }) => planned.query)].map(([query, own]): QueryVersion => {
    const code = new Map(own.map((cell) => [cell.id, codeOf(cell)]));
    // An executor may import a module that nothing shows the cell to use.
    const modules = query.variants.some(hasPython) ? sources.modules : [];
    const codeFiles = query.variants.flatMap(codesOf).map(({ file }) => file);
    const files = [codeFiles, modules, query.expect ?? [], own.flatMap(filesOf)].flat();
    const records = own.map(({ at }) => run.cells[at]);
    const digest = digestOf([[...code], query, records, run.method.timeoutSeconds, stamped(files, stamps)]);
    return { id: query.id, cells: own, code, digest, files: new Set(files) };
  });
  const distinctly = (part: 'settings' | 'libraries'): string =>
    digestOf(distinct([...starts.values()].map((start) => digestOf(start[part]))).sort());
  const conditions = {
    'a table has changed': digestOf([
      prepared.suite.tables,
      stamped([...sources.ofTables.values()].flat(), stamps),
    ]),
    'its jars or Python packages have changed': distinctly('libraries'),
    'its settings have changed': distinctly('settings'),
  };
  return { prepared, run, stamps, queries, conditions };
}

/** A file of no query, such as the suite's own or a jar, may change any of them. */
export function touchedBy(paths: string[], { queries }: Version): QueryVersion[] {
  if (paths.some((path) => !queries.some(({ files }) => files.has(path)))) return queries;
  return queries.filter(({ files }) => paths.some((path) => files.has(path)));
}
