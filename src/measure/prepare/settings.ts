import { readFile } from 'node:fs/promises';
import { distance } from 'fastest-levenshtein';
import type { Context } from '../../base/context.js';
import { InputError } from '../../base/errors.js';
import { safeName, writeJson } from '../../base/files.js';
import { nearest } from '../../base/nearest.js';
import { homePath } from '../../base/paths.js';
import { secretsIn } from '../../base/secrets.js';
import { NO_CONNECT } from '../../cluster/options.js';
import { openTarget } from '../../cluster/target.js';
import { reservedSetting } from '../../driver/job/command.js';
import type { Runtime } from '../../driver/types.js';
import type { PlannedCell } from '../../suite/matrix/cells.js';

type Conf = Record<string, string>;

/** The most letters that a slip of the hand changes. */
const SLIP = 3;

export interface KnownSettings {
  known: string[];
  startup: string[];
}

// Users name their own catalogs, and a session keeps each one that it has loaded.
const isSqlKey = (key: string): boolean =>
  key.startsWith('spark.sql.') && !key.startsWith('spark.sql.catalog.');

/** Other programs' settings, and those whose keys the user makes up. */
const isOpenKey = (key: string): boolean =>
  /^spark\.(hadoop|hive|executorEnv|sql\.(catalog|iceberg)|kubernetes|ssl|metrics|yarn\.appMasterEnv)\.|\.resource\./.test(
    key,
  );

/** Spark reads these without listing them. */
const UNLISTED = ['spark.local.dir', 'spark.app.name', 'spark.executor.id', 'spark.ui.proxyBase'];

export function checkNoConnect(conf: Conf, where = 'the setting'): void {
  const key = Object.keys(conf).find(
    (one) => one === 'spark.remote' || (one === 'spark.api.mode' && /connect/i.test(conf[one] ?? '')),
  );
  if (key) throw new InputError(`${where} ${key} asks for Spark Connect`, `${NO_CONNECT} Remove it.`);
}

export function checkSettings(conf: Conf, cells: PlannedCell[]): void {
  for (const one of [conf, ...cells.map((cell) => cell.conf)]) checkNoConnect(one);
  if (cells.some(({ executors, config }) => executors !== undefined && 'spark.executor.instances' in config))
    throw new InputError(
      'the axes executors and spark.executor.instances set the same thing',
      'Vary only executors.',
    );
  for (const key of [conf, ...cells.map((cell) => cell.conf)].flatMap(Object.keys)) {
    const remedy = key.startsWith('spark.')
      ? reservedSetting(key)
      : `Spark ignores it. For Hadoop, write spark.hadoop.${key}.`;
    if (remedy) throw new InputError(`the setting ${key} cannot be used`, remedy);
  }
  checkAxes(cells);
}

/** The values of an axis name its cells, so they are stored as they are. */
export function checkAxes(cells: PlannedCell[]): void {
  for (const [axis, value] of cells.flatMap(({ config }) => Object.entries(config))) {
    const flag = /^param\./.test(axis) ? '--param' : '--conf';
    if (/^(spark|param)\./.test(axis) && secretsIn(axis.replace(/^param\./, ''), value).length > 0)
      throw new InputError(
        `the axis ${axis} would put a secret in the results`,
        `Give it one value, with ${flag}.`,
      );
  }
}

/** Asks each version of Spark once, and only when some setting needs it. */
export async function knownSettings(
  { driver, spark }: Pick<Runtime, 'driver' | 'spark'>,
  keys: string[],
  context: Context,
): Promise<KnownSettings> {
  if (keys.every(isOpenKey)) return { known: [], startup: [] };
  const file = homePath('toolchain', 'sql-settings', `${safeName(spark.version)}-all.json`);
  const stored = await readFile(file, 'utf8').catch(() => undefined);
  if (stored) return JSON.parse(stored) as KnownSettings;
  context.progress({ message: `Asking Spark ${spark.version} which settings it knows` });
  const runtime = { driver, spark, target: await openTarget({ sparks: [spark] }, context), conf: {} };
  const settings = await driver.runTask<KnownSettings>({ name: 'settings', input: {}, runtime }, context);
  await writeJson(file, settings);
  return settings;
}

/** Users and plug-ins have keys of their own, so outside Spark's own groups only a near miss is suspect. */
export function unknownSettings(keys: string[], settings: KnownSettings, version: string): string[] {
  const known = [...settings.known, ...UNLISTED];
  return [...new Set(keys)]
    .filter((key) => !isOpenKey(key) && !known.includes(key))
    .flatMap((key) => {
      const guess = nearest(key, known);
      const isNear = guess !== undefined && distance(key.toLowerCase(), guess.toLowerCase()) <= SLIP;
      if (!isNear && !/^spark\.(sql|driver|executor|memory|dynamicAllocation)\./.test(key)) return [];
      return `Spark ${version} does not know the setting ${key}.${guess ? ` Did you mean ${guess}?` : ''}`;
    });
}

/** A secret goes with the start-up settings too, since a step may repeat the others in steps.jsonl. */
export function splitSettings(conf: Conf, { startup }: KnownSettings): { startup: Conf; running: Conf } {
  const atStartup = ([key, value]: [string, string]): boolean =>
    !isSqlKey(key) || startup.includes(key) || secretsIn(key, value).length > 0;
  const entries = Object.entries(conf).sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    startup: Object.fromEntries(entries.filter(atStartup)),
    running: Object.fromEntries(entries.filter((entry) => !atStartup(entry))),
  };
}
