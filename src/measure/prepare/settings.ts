import { readFile } from 'node:fs/promises';
import type { Context } from '../../base/context.js';
import { InputError } from '../../base/errors.js';
import { safeName, writeJson } from '../../base/files.js';
import { nearest } from '../../base/nearest.js';
import { homePath } from '../../base/paths.js';
import { secretsIn } from '../../base/secrets.js';
import { openTarget } from '../../cluster/target.js';
import { reservedSetting } from '../../driver/job/command.js';
import { runTask } from '../../driver/job/submit.js';
import type { PlannedCell } from '../../suite/matrix/cells.js';
import type { Spark } from '../../toolchain/types.js';

type Conf = Record<string, string>;

export interface SqlSettings {
  known: string[];
  startup: string[];
}

// Users name their own catalogs, and a session keeps each one that it has loaded.
const isSqlKey = (key: string): boolean =>
  key.startsWith('spark.sql.') && !key.startsWith('spark.sql.catalog.');

export function checkSettings(conf: Conf, cells: PlannedCell[]): void {
  for (const key of [conf, ...cells.map((cell) => cell.conf)].flatMap(Object.keys)) {
    const remedy = key.startsWith('spark.')
      ? reservedSetting(key)
      : `Spark ignores it. For Hadoop, write spark.hadoop.${key}.`;
    if (remedy) throw new InputError(`the setting ${key} cannot be used`, remedy);
  }
  for (const [axis, value] of cells.flatMap(({ config }) => Object.entries(config))) {
    if (axis.startsWith('spark.') && secretsIn(axis, value).length > 0) {
      throw new InputError(
        `the axis ${axis} would put a secret in the results`,
        'Give it one value, with --conf.',
      );
    }
  }
}

/** Asks each version of Spark once, and only when some setting needs it. */
export async function sqlSettings(spark: Spark, keys: string[], context: Context): Promise<SqlSettings> {
  if (!keys.some(isSqlKey)) return { known: [], startup: [] };
  const file = homePath('toolchain', 'sql-settings', `${safeName(spark.version)}.json`);
  const stored = await readFile(file, 'utf8').catch(() => undefined);
  if (stored) return JSON.parse(stored) as SqlSettings;
  context.progress({ message: `Asking Spark ${spark.version} which settings it knows` });
  const target = await openTarget({ sparks: [spark] }, context);
  const settings = await runTask<SqlSettings>('settings', {}, { spark, target, conf: {} }, context);
  await writeJson(file, settings);
  return settings;
}

export function unknownSettings(keys: string[], { known }: SqlSettings, version: string): string[] {
  return [...new Set(keys)]
    .filter((key) => isSqlKey(key) && !known.includes(key))
    .map((key) => {
      const guess = nearest(key, known);
      return `Spark ${version} does not know the setting ${key}.${guess ? ` Did you mean ${guess}?` : ''}`;
    });
}

/** A secret goes with the start-up settings too, since those are not written to job.json. */
export function splitSettings(conf: Conf, { startup }: SqlSettings): { startup: Conf; running: Conf } {
  const atStartup = ([key, value]: [string, string]): boolean =>
    !isSqlKey(key) || startup.includes(key) || secretsIn(key, value).length > 0;
  const entries = Object.entries(conf).sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    startup: Object.fromEntries(entries.filter(atStartup)),
    running: Object.fromEntries(entries.filter((entry) => !atStartup(entry))),
  };
}
