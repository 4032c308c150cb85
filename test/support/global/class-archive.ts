// Made before the tests that start Spark, so that all of them gain by it and none has to wait for it.
import type { Context } from '../../../src/base/context.js';
import { makeClassArchive } from '../../../src/driver/archive.js';
import { sparkDriver } from '../../../src/driver/spark.js';
import { archiveVariables, classArchiveOf } from '../../../src/toolchain/class-archive.js';
import { ensureSpark } from '../../../src/toolchain/spark.js';

export async function setup(): Promise<void> {
  const context: Context = { signal: new AbortController().signal, progress() {}, note() {}, warn() {} };
  const spark = await ensureSpark(undefined, context);
  const archive = await classArchiveOf(spark, {});
  if (archive) await makeClassArchive({ driver: sparkDriver, spark }, archive, context);
  process.env.SPARKBENCH_TEST_ARCHIVE = (await archiveVariables(spark, {}, true)).SPARK_SUBMIT_OPTS ?? '';
}
