// The Parquet that PyArrow writes, which takes far less time than Spark takes to start.
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import type { Context } from '../../base/context.js';
import { exists, writeFileAtomic } from '../../base/files.js';
import { withLock } from '../../base/lock.js';
import { packagePath } from '../../base/paths.js';
import type { Runtime } from '../../driver/types.js';
import type { Column, Table } from '../../suite/model/types.js';

/**
 * Spark gives a task at least 4 MB of files, and broadcasts a table of up to 10 MB. The Parquet of a CSV of this
 * size is below both, whoever writes it. So it is one file, which one task reads and a join broadcasts.
 */
const SMALL_CSV_BYTES = 2_000_000;

/** Marks a readable copy that PyArrow has written. Spark ignores the name. */
const REWRITTEN = '.rewritten';

export interface PreparedFile {
  path: string;
  bytes: number;
  rows: number;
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

/** Runs `sparkbench.<module>`. Gives the cause if it fails, as with an old PyArrow in the user's own Python. */
export async function runPyArrow(
  module: 'small_copy' | 'readable_copy',
  input: object,
  { spark }: Runtime,
  { signal }: Context,
): Promise<string | undefined> {
  const { failed, stderr } = await execa(spark.python, ['-B', '-m', `sparkbench.${module}`], {
    cwd: packagePath('pyspark-jobs'),
    env: { ...spark.env, PYTHONPATH: spark.driverPath.join(delimiter) },
    input: JSON.stringify(input),
    cancelSignal: signal,
    reject: false,
  });
  signal.throwIfAborted();
  return failed ? stderr.split('\n').at(-1) || 'Python was stopped' : undefined;
}

/** DuckDB wrote the copy before any Python was at hand, and Spark 3.5.10 refuses DuckDB's short pages. */
export async function rewriteReadable(
  { name }: Table,
  folder: string,
  runtime: Runtime,
  context: Context,
): Promise<void> {
  await withLock(folder, `copy table ${name}`, context, async () => {
    if (await exists(join(folder, REWRITTEN))) return;
    const cause = await runPyArrow('readable_copy', { folder }, runtime, context);
    if (!cause) return writeFileAtomic(join(folder, REWRITTEN), '');
    context.warn(
      `Spark 3.5 may refuse the copy of table ${name}, since PyArrow could not write it: ${cause}`,
    );
  });
}
