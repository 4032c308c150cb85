import { uninterruptible, type Context } from '../base/context.js';
import { InputError } from '../base/errors.js';
import { writeJson } from '../base/files.js';
import { withLock } from '../base/lock.js';
import { plural } from '../base/units.js';
import { isWithin } from '../toolchain/versions.js';
import { liveDaemons } from './health.js';
import { countLeases, takeLease } from './leases.js';
import { startCluster, stopCluster } from './start.js';
import { readState, statePath, type ClusterState, type Manager } from './state.js';

export function withClusterLock<T>(context: Context, work: () => Promise<T>): Promise<T> {
  return withLock(statePath(), 'start or stop the cluster', context, work);
}

async function runningCluster(): Promise<ClusterState | undefined> {
  const state = await readState();
  return state?.phase === 'up' && (await liveDaemons(state)).every(({ pid }) => pid) ? state : undefined;
}

/** Starts the cluster, or keeps the one that is up if it is what was asked for. */
export function clusterUp(wanted: { manager?: Manager; spark?: string }, context: Context): Promise<void> {
  return withClusterLock(context, async () => {
    const state = await runningCluster();
    const manager = wanted.manager ?? state?.manager ?? 'yarn';
    if (wanted.spark && manager !== 'standalone') {
      throw new InputError(
        '--spark chooses the version of standalone daemons',
        'Add --manager standalone, or give --spark to `bench run`: the other managers run any version.',
      );
    }
    if (!state) {
      await startCluster({ manager, spark: wanted.spark, temporary: false }, context);
      return;
    }
    if (manager !== state.manager || (wanted.spark && !isWithin(state.spark ?? '', wanted.spark))) {
      throw new InputError(
        `a cluster is already up with --manager ${state.manager}${state.spark ? ` on Spark ${state.spark}` : ''}`,
        'Run `bench cluster down` first. HDFS keeps its data.',
      );
    }
    context.note('The cluster is already up.');
    if (state.temporary) await writeJson(statePath(), { ...state, temporary: false });
  });
}

/** False if nothing was running. */
export function clusterDown(context: Context): Promise<boolean> {
  return withClusterLock(context, async () => {
    const users = await countLeases();
    if (users > 0) context.warn(`stopping the cluster under ${plural(users, 'running command')}`);
    return stopCluster();
  });
}

/** Stops a cluster that was started for commands that have all ended. */
export function stopIfUnused(context: Context): Promise<void> {
  return withClusterLock(context, async () => {
    if (!(await readState())?.temporary || (await countLeases()) > 0) return;
    context.progress({ message: 'Stopping the cluster' });
    await stopCluster();
  });
}

/** The cluster that is up, or else one with `manager` that lasts until its last user releases it. */
export function borrowCluster(
  manager: Manager,
  context: Context,
  writable?: string[],
): Promise<{ state: ClusterState; release: () => Promise<void> }> {
  return withClusterLock(context, async () => {
    const endLease = await takeLease();
    try {
      const state =
        (await runningCluster()) ?? (await startCluster({ manager, temporary: true, writable }, context));
      const release = async (): Promise<void> => {
        await endLease();
        await stopIfUnused(uninterruptible(context));
      };
      return { state, release };
    } catch (error) {
      await endLease();
      throw error;
    }
  });
}
