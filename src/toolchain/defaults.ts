import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode } from '../base/errors.js';
import { usersEnv } from './spark-env.js';
import type { Spark } from './types.js';

const ESCAPES: Record<string, string> = { t: '\t', n: '\n', r: '\r', f: '\f' };

function unescape(text: string): string {
  return text.replace(/\\(?:u([\da-fA-F]{4})|(.))/g, (_, hex: string | undefined, char: string) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : (ESCAPES[char] ?? char),
  );
}

/** Java's properties format, with values trimmed as Spark trims them. */
export function parseProperties(text: string): Record<string, string> {
  const lines = text
    .replace(/\r\n?/g, '\n')
    .replace(/^[^\S\n]*[#!].*/gm, '')
    .replace(/\\(?:\n[ \t]*|(.))/g, (escape, char?: string) => (char ? escape : ''))
    .split('\n');
  const settings: Record<string, string> = {};
  for (const line of lines) {
    const [, key, value = ''] = /^\s*((?:\\.|[^\s=:\\])+)\s*[=:]?(.*)/.exec(line) ?? [];
    if (key) settings[unescape(key)] = unescape(value.trim());
  }
  return settings;
}

/** Variables that spark-submit reads where spark-defaults.conf is silent. */
const VARIABLES = {
  SPARK_DRIVER_MEMORY: 'spark.driver.memory',
  SPARK_EXECUTOR_MEMORY: 'spark.executor.memory',
  SPARK_EXECUTOR_CORES: 'spark.executor.cores',
};

/** The user's spark-defaults.conf, from where spark-submit looks for it, and the variables that stand in for it. */
export async function sparkDefaults(
  spark: Partial<Pick<Spark, 'home' | 'sparkEnv'>>,
): Promise<Record<string, string>> {
  const env = usersEnv(spark);
  const fromVariables = Object.fromEntries(
    Object.entries(VARIABLES).flatMap(([name, key]) => (env[name] ? [[key, env[name]] as const] : [])),
  );
  const dir = env.SPARK_CONF_DIR || (spark.home && join(spark.home, 'conf'));
  if (!dir) return fromVariables;
  try {
    return { ...fromVariables, ...parseProperties(await readFile(join(dir, 'spark-defaults.conf'), 'utf8')) };
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return fromVariables;
    throw error;
  }
}
