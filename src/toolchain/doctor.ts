import { access, constants, statfs } from 'node:fs/promises';
import { dirname } from 'node:path';
import { BenchError, EnvironmentError } from '../base/errors.js';
import { exists } from '../base/files.js';
import { homeDir } from '../base/paths.js';
import { formatBytes } from '../base/units.js';
import { sparkDefaults } from './defaults.js';
import { kernelFenceGap } from './fence.js';
import { HADOOP, HADOOP_FOLDER, javaForHadoop } from './hadoop.js';
import { isInstalled } from './install.js';
import { chosenPythons, findPython, type Python } from './python.js';
import { findOwnSpark, javaForSpark, pysparkRequirement } from './spark.js';
import { readSparkEnv, usersEnv, type SparkEnv } from './spark-env.js';
import { venvName } from './venv.js';
import { DEFAULT_SPARK } from './versions.js';

export interface Diagnosis {
  name: string;
  /** `later`: bench installs it on first use. `problem`: no run can start until the user acts. */
  state: 'ok' | 'later' | 'warning' | 'problem';
  found: string;
  remedy?: string;
}

type Finding = Omit<Diagnosis, 'name'>;

const ROOM_BYTES = 3e9;

/** A warning that `look` gives stands as the remedy. */
async function check(
  name: string,
  look: (warn: (message: string) => void) => Promise<Finding>,
  onError: Diagnosis['state'] = 'problem',
): Promise<Diagnosis> {
  let warned: Partial<Finding> = {};
  try {
    const finding = await look((remedy) => (warned = { state: 'warning', remedy }));
    return { name, ...finding, ...warned };
  } catch (error) {
    if (!(error instanceof BenchError)) throw error;
    return { name, state: onError, found: error.message, remedy: error.remedy };
  }
}

function toolFinding({ version, command }: { version: string; command: string }): Finding {
  return { state: 'ok', found: `${version} (${command})` };
}

async function sparkFinding(python: Python | undefined): Promise<Finding> {
  const own = await findOwnSpark();
  if (own) return { state: 'ok', found: `${own.version} from SPARK_HOME (${own.home})` };
  if (python && (await isInstalled(venvName(pysparkRequirement(DEFAULT_SPARK), python)))) {
    return { state: 'ok', found: `${DEFAULT_SPARK}, installed by bench` };
  }
  return { state: 'later', found: `the first run installs ${DEFAULT_SPARK} from PyPI (about 500 MB)` };
}

async function hadoopFinding(hasJava: boolean): Promise<Finding> {
  if (hasJava) await javaForHadoop();
  return (await isInstalled(HADOOP_FOLDER))
    ? { state: 'ok', found: `${HADOOP}, installed by bench` }
    : { state: 'later', found: `the first cluster installs ${HADOOP} from Maven Central (about 100 MB)` };
}

async function fenceFinding({ command }: Python): Promise<Finding> {
  const gap = await kernelFenceGap(command);
  if (gap === undefined) return { state: 'ok', found: 'the kernel guards local files' };
  return {
    state: 'warning',
    found: gap,
    remedy: 'Run such code on Linux 5.19 or later, or on a copy of your files.',
  };
}

async function homeFinding(): Promise<Finding> {
  let nearest = homeDir();
  while (!(await exists(nearest))) nearest = dirname(nearest);
  try {
    await access(`${nearest}/.`, constants.W_OK);
  } catch {
    throw new EnvironmentError(
      `${homeDir()} cannot be written`,
      'Set SPARKBENCH_HOME to a folder of your own.',
    );
  }
  const { bavail, bsize } = await statfs(nearest);
  const found = `${homeDir()} (${formatBytes(bavail * bsize)} free)`;
  if (bavail * bsize >= ROOM_BYTES) return { state: 'ok', found };
  return { state: 'warning', found, remedy: 'Free some space (see `bench clean`), or move SPARKBENCH_HOME.' };
}

/** Looks at everything that a run needs, and installs nothing. */
export async function checkToolchain(): Promise<Diagnosis[]> {
  const own = await findOwnSpark().catch(() => undefined);
  let python: Python | undefined;
  const version = own?.version ?? DEFAULT_SPARK;
  let sparkEnv: SparkEnv | undefined;
  const java = await check('Java', async (warn) => {
    sparkEnv = await readSparkEnv(own?.home);
    return toolFinding(await javaForSpark(version, usersEnv({ sparkEnv }), warn));
  });
  return [
    { name: 'Node.js', state: 'ok', found: process.versions.node },
    java,
    await check('Python', async (warn) => {
      const defaults = await sparkDefaults({ ...own, sparkEnv });
      const choice = chosenPythons(defaults, usersEnv({ sparkEnv })).driver;
      python = await findPython(version, { choice, hasSpark: own !== undefined, warn });
      return toolFinding(python);
    }),
    await check('Spark', () => sparkFinding(python)),
    await check('Hadoop', () => hadoopFinding(java.state !== 'problem'), 'warning'),
    ...(python ? [await check('Fence', () => fenceFinding(python as Python), 'warning')] : []),
    await check('Home', homeFinding),
  ];
}
