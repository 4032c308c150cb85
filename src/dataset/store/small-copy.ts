// Has PyArrow write the Parquet of small prepared tables, which takes far less time than Spark takes to start.
import { delimiter } from 'node:path';
import { execa } from 'execa';
import type { Context } from '../../base/context.js';
import { packagePath } from '../../base/paths.js';
import type { Runtime } from '../../driver/types.js';
import type { Column } from '../../suite/model/types.js';

/**
 * Spark gives a task at least 4 MB of files, and broadcasts a table of up to 10 MB. The Parquet of a CSV of this
 * size is below both, whoever writes it. So it is one file, which one task reads and a join broadcasts.
 */
const SMALL_CSV_BYTES = 2_000_000;

export interface PreparedFile {
  path: string;
  bytes: number;
  columns: Column[];
}

/** Such a setting would shape Spark's copy, or make a plan depend on that copy's exact size. */
function needsSparksCopy([key, value]: [string, string]): boolean {
  return /parquet|^spark\.sql\.files\./.test(key) || (/BroadcastJoinThreshold$/.test(key) && value !== '-1');
}

export function isSmall({ bytes }: PreparedFile, { target, conf }: Runtime): boolean {
  return (
    target.storage.kind === 'file' && bytes <= SMALL_CSV_BYTES && !Object.entries(conf).some(needsSparksCopy)
  );
}

/** Makes each folder `to`. False if it could not, as with an old PyArrow in the user's own Python. */
export async function writeSmallCopies(
  tables: (PreparedFile & { to: string })[],
  { spark }: Runtime,
  { signal }: Context,
): Promise<boolean> {
  const { failed } = await execa(spark.python, ['-B', '-m', 'sparkbench.small_copy'], {
    cwd: packagePath('pyspark-jobs'),
    env: { ...spark.env, PYTHONPATH: spark.driverPath.join(delimiter) },
    input: JSON.stringify({ tables, version: spark.version }),
    cancelSignal: signal,
    reject: false,
  });
  signal.throwIfAborted();
  return !failed;
}
