import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { EnvironmentError } from '../base/errors.js';
import { exists } from '../base/files.js';

/** The user's spark-env.sh, and the variables that it sets. */
export interface SparkEnv {
  file: string;
  variables: Record<string, string>;
}

const SHELLS_OWN = new Set(['_', 'PWD', 'OLDPWD', 'SHLVL']);
const PRINT_ENVIRONMENT = 'process.stdout.write(JSON.stringify(process.env))';

/**
 * spark-submit would source the file after bench has set its variables, and so could send a job to another cluster.
 * bench sources it first instead, and tells Spark that it has.
 */
export async function readSparkEnv(home: string | undefined): Promise<SparkEnv | undefined> {
  const dir = process.env.SPARK_CONF_DIR || (home && join(home, 'conf'));
  const file = dir && resolve(dir, 'spark-env.sh');
  if (!file || process.env.SPARK_ENV_LOADED || !(await exists(file))) return undefined;
  const script = 'set -a; . "$0" >&2; exec "$1" -e "$2"';
  const { stdout, stderr } = await execa('bash', ['-c', script, file, process.execPath, PRINT_ENVIRONMENT], {
    env: { SPARK_CONF_DIR: resolve(dir), SPARK_HOME: home },
    stdin: 'ignore',
    reject: false,
  });
  if (!stdout?.startsWith('{')) {
    throw new EnvironmentError(
      `${file} ends the shell that reads it${stderr ? `: ${stderr.trim().split('\n').at(-1)}` : ''}`,
      'Correct it, or point SPARK_CONF_DIR at another folder.',
    );
  }
  const changed = Object.entries(JSON.parse(stdout) as Record<string, string>).filter(
    ([name, value]) => !SHELLS_OWN.has(name) && process.env[name] !== value,
  );
  return { file, variables: Object.fromEntries(changed) };
}

/** The variables that spark-submit would have if bench set none. */
export function usersEnv({ sparkEnv }: { sparkEnv?: SparkEnv }): NodeJS.ProcessEnv {
  return { ...process.env, ...sparkEnv?.variables };
}
