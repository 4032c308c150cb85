// What one application may change. pyspark-jobs/fence/launch.py reads it, and adds the folders that it makes.
import { homedir } from 'node:os';
import { join } from 'node:path';
import { distinct } from '../../base/lists.js';
import { isLocal } from '../../cluster/options.js';
import { ensureFenceJar, SHARED_MEMORY } from '../../toolchain/fence.js';
import { usersEnv } from '../../toolchain/spark-env.js';
import type { Spark } from '../../toolchain/types.js';
import type { WorkerInput } from '../messages.js';
import type { Runtime } from '../types.js';
import { localPath, reaches } from './places.js';

type Conf = Record<string, string>;

export const POLICY_FILE = 'fence.json';

/** What a job needs for itself. A relative path starts from its folder. */
export interface JobNeeds {
  folders: string[];
  files: string[];
  scratch?: WorkerInput['scratch'];
  /** The settings that its cells add to the application's. */
  sessions?: Conf[];
  /** Its Python workers must not start in its folder. */
  movesWorkers: boolean;
}

export interface FencePolicy {
  jar: string;
  /** Where Spark is asked to spill. Scratch space is made in each. */
  localDirs: string[];
  /** Folders of scratch space among the user's own, which last only as long as the application. */
  borrowed: string[];
  /** Folders and URIs. */
  scratch: string[];
  allowed: string[];
  files: string[];
  /** The allowed tables and formats. */
  names: string[];
  database?: string;
  shared?: string;
  movesWorkers: boolean;
}

/** A catalog with a warehouse of its own puts the scratch database there. */
function warehouseFolder(conf: Conf, database: string): string | undefined {
  const catalog = conf['spark.sql.defaultCatalog'] ?? 'spark_catalog';
  const option = (name: string): string | undefined => conf[`spark.sql.catalog.${catalog}.${name}`];
  const warehouse = localPath(option('warehouse') ?? '');
  const isHive = /^hive$|\.HiveCatalog$/i.test(option('catalog-impl') ?? option('type') ?? 'hive');
  return warehouse?.startsWith('/') ? join(warehouse, isHive ? `${database}.db` : database) : undefined;
}

/** What spark-submit itself writes to, under some settings. */
function sparksOwnFolders({ spark, target }: Runtime, conf: Conf): string[] {
  const ivy = conf['spark.jars.ivy'];
  const ivies = ivy === undefined ? ['.ivy2', '.ivy2.5.2'].map((name) => join(homedir(), name)) : [ivy];
  return [
    ...(conf['spark.jars.packages'] ? ivies.flatMap((one) => [join(one, 'cache'), join(one, 'jars')]) : []),
    ...(target.master.startsWith('local-cluster') ? [join(spark.home, 'work')] : []),
  ];
}

/** Finding a jar digests all its sources, so a command does that once for each Spark. */
const jars = new WeakMap<Spark, string>();

/** `conf` is all that the application starts with. */
export async function fencePolicyOf(runtime: Runtime, conf: Conf, needs: JobNeeds): Promise<FencePolicy> {
  const { allowed, declared = [] } = runtime.fence ?? {};
  const { database, uri: shared } = needs.scratch ?? {};
  const localDirs = usersEnv(runtime.spark).SPARK_LOCAL_DIRS ?? conf['spark.local.dir'] ?? '';
  const inMemory = declared.some(({ places }) => places.some((place) => reaches(SHARED_MEMORY, place)));
  const warehouses = (needs.sessions ?? []).map(
    (session) => database && warehouseFolder({ ...conf, ...session }, database),
  );
  const folders = [...needs.folders, shared ?? [], sparksOwnFolders(runtime, conf)].flat();
  const jar = jars.get(runtime.spark) ?? (await ensureFenceJar(runtime.spark));
  jars.set(runtime.spark, jar);
  return {
    jar,
    localDirs: localDirs.split(',').flatMap((dir) => dir.trim() || []),
    borrowed: distinct(warehouses.flatMap((folder) => folder || [])),
    scratch: folders.map((place) => localPath(place) ?? place),
    allowed: allowed?.folders ?? [],
    files: [...needs.files, ...(allowed?.files ?? []), ...(inMemory ? [] : [SHARED_MEMORY])],
    names: allowed?.names ?? [],
    database,
    shared,
    movesWorkers: needs.movesWorkers && isLocal(runtime.target.master),
  };
}
