import { overheadMb, thisMachine } from '../../cluster/machine.js';
import { isLocal } from '../../cluster/options.js';
import type { Runtime } from '../../driver/types.js';
import { parseSize } from '../../eventlog/cost.js';
import { sparkDefaults } from '../../toolchain/defaults.js';

/** The rest is for Python's workers, the file cache and everything else. */
const USABLE_MEMORY = 0.8;
const MIB = 2 ** 20;

/**
 * Infinity for a size that is not understood, which Spark will refuse or which is not worth a guess.
 * `unit` is that of a bare number: bytes for off-heap memory and for a client's heap, which goes to Java as it is.
 */
export function megabytes(size: string, unit = 1): number {
  return (parseSize(size, unit) ?? Infinity) / MIB;
}

/** All that an application would start with. */
export async function settingsOf(runtime: Runtime): Promise<Record<string, string>> {
  const { spark, target, conf, executors } = runtime;
  const launch = await target.launch(spark, executors, conf);
  return { ...(await sparkDefaults(spark)), ...launch.conf, ...conf };
}

async function memoryMb(runtime: Runtime): Promise<number> {
  const settings = await settingsOf(runtime);
  const heap = megabytes(settings['spark.driver.memory'] ?? '1g');
  const offHeap = settings['spark.memory.offHeap.size'];
  return heap + overheadMb(heap) + (offHeap === undefined ? 0 : megabytes(offHeap));
}

/** How many of these applications may be alive at once. On a cluster they would compete for its cores. */
export async function applicationsThatFit(runtimes: Runtime[]): Promise<number> {
  if (!runtimes.every(({ target }) => isLocal(target.master))) return 1;
  const largest = Math.max(1, ...(await Promise.all(runtimes.map(memoryMb))));
  return Math.max(1, Math.floor((thisMachine().memoryMb * USABLE_MEMORY) / largest));
}
