// Refuses executors whose Spark or Python would not be the driver's.
import { basename } from 'node:path';
import { EnvironmentError, InputError } from '../base/errors.js';
import { sparkDefaults } from '../toolchain/defaults.js';
import { chosenPythons, probePython } from '../toolchain/python.js';
import { usersEnv } from '../toolchain/spark-env.js';
import type { Spark } from '../toolchain/types.js';
import { minorOf } from '../toolchain/versions.js';

/** Standalone executors run their Worker's Spark, whatever the driver's is. */
export function checkStandaloneSpark(sparks: Spark[], daemons: string | undefined): void {
  const versions = [...new Set(sparks.map(({ version }) => version))];
  const other = daemons ? versions.find((version) => version !== daemons) : versions[1];
  if (!other) return;
  throw new InputError(
    daemons
      ? `the standalone cluster runs Spark ${daemons}, so it cannot run Spark ${other}`
      : `a standalone cluster runs one version of Spark, not ${versions.join(' and ')}`,
    'Compare versions locally or on YARN, which takes Spark from the job.' +
      (daemons
        ? `\nOr run \`bench cluster down\`, then \`bench cluster up --manager standalone --spark ${other}\`.`
        : ''),
  );
}

/** Refuses an executors' Python that is known, before any job, to differ from the driver's. */
export async function checkExecutorPython(spark: Spark, onThisMachine: boolean): Promise<void> {
  const { driver, executors } = chosenPythons(await sparkDefaults(spark), usersEnv(spark));
  if (!executors || executors.command === driver?.command) return;
  const version = onThisMachine
    ? (await probePython(executors.command))?.version
    : /^python(3\.\d+)$/.exec(basename(executors.command))?.[1];
  if (version ? minorOf(version) === minorOf(spark.pythonVersion) : !onThisMachine) return;
  throw new EnvironmentError(
    `the driver has Python ${minorOf(spark.pythonVersion)}, but ${executors.source} gives executors ` +
      (version ? `Python ${minorOf(version)}` : `${executors.command}, which does not run`),
    `Spark needs the same minor version on both. Change ${executors.source} or ${driver?.source}.`,
  );
}
