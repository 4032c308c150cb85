import type { Context } from '../base/context.js';
import { errorMessage, InputError } from '../base/errors.js';
import { isInside } from '../base/files.js';
import { displayPath, homePath } from '../base/paths.js';
import { localStorage } from '../storage/local.js';
import { openHdfs } from '../storage/open.js';
import type { HdfsStorage } from '../storage/types.js';
import type { Spark } from '../toolchain/types.js';
import { outage } from './health.js';
import { launchOn } from './launch.js';
import { thisMachine } from './machine.js';
import { borrowCluster } from './managed.js';
import { checkTargetOptions, isLocal, isOnThisMachine, LOCAL_MASTER, type TargetOptions } from './options.js';
import { masterOf, webUrl, type ClusterState } from './state.js';
import type { Target } from './types.js';
import { checkExecutorPython, checkStandaloneSpark } from './executors.js';

type Request = TargetOptions & {
  sparks: Spark[];
  /** The local paths that the user's code may change. */
  writable?: string[];
};

async function openTables(url: string, datanode: string | undefined, context: Context): Promise<HdfsStorage> {
  const defaultFolder = (user: string): string => `/user/${user}/sparkbench`;
  const storage = await openHdfs(url, { datanode, defaultFolder }, context);
  if (!storage.sparkUri('').startsWith('hdfs:')) {
    context.warn(
      `HDFS's RPC port was not found, so Spark reads ${storage.sparkUri('')}, and timings include HTTP`,
    );
  }
  return storage;
}

async function targetOn(
  request: Request,
  cluster: ClusterState | undefined,
  context: Context,
): Promise<Omit<Target, 'release'>> {
  const master = cluster ? masterOf(cluster) : (request.master ?? LOCAL_MASTER);
  if (request.needsExecutors && isLocal(master)) {
    throw new InputError(
      'the executors axis needs YARN or standalone, and the cluster is up with --manager none',
      'Run `bench cluster down`, then `bench cluster up`. HDFS keeps its data.',
    );
  }
  const isWritable = (path: string): boolean => (cluster?.writable ?? []).some((one) => isInside(path, one));
  const barred =
    cluster && !isLocal(master) ? request.writable?.find((path) => !isWritable(path)) : undefined;
  if (barred !== undefined) {
    throw new InputError(
      `the cluster is already up behind a fence that cannot be loosened, so its executors cannot write to ${displayPath(barred)}`,
      'Run `bench cluster down`, and --cluster then starts one that can. HDFS keeps its data.',
    );
  }
  const here = cluster !== undefined || isOnThisMachine(master);
  if (master.startsWith('spark://')) checkStandaloneSpark(request.sparks, cluster?.spark);
  for (const spark of request.sparks) await checkExecutorPython(spark, here);

  const url = cluster ? webUrl(cluster.ports.nameNodeWeb) : request.hdfs;
  const hdfs = url === undefined ? undefined : await openTables(url, request.datanode, context);
  const site = { master, cluster, machine: thisMachine(), hadoopUser: hdfs?.user };
  const warned = new Set<number>();
  return {
    master,
    storage: hdfs ?? localStorage(homePath('data')),
    shared: here || hdfs !== undefined,
    localCores: here ? site.machine.cores : undefined,
    obstacle: async () => (cluster ? outage(cluster) : hdfs?.stat('').then(() => undefined, errorMessage)),
    launch(spark, executors, conf) {
      if (cluster && executors && executors > cluster.capacity.executors && !warned.has(executors)) {
        warned.add(executors);
        context.warn(
          `this cluster has room for ${cluster.capacity.executors} executors of the default size, not ${executors}`,
        );
      }
      return launchOn(site, spark, executors, conf);
    },
  };
}

export async function openTarget(request: Request, context: Context): Promise<Target> {
  checkTargetOptions(request);
  const borrowed = request.cluster ? await borrowCluster('yarn', context, request.writable) : undefined;
  const release = async (): Promise<void> => borrowed?.release();
  try {
    return { ...(await targetOn(request, borrowed?.state, context)), release };
  } catch (error) {
    await release();
    throw error;
  }
}
