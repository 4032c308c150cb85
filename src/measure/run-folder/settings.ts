// What Spark takes from the user's configuration, which a resumed run must find as it was.
import { scryptSync } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { groupBy, listSome } from '../../base/lists.js';
import { REDACTED } from '../../base/secrets.js';
import type { Run, SettingDigest } from '../../results/types.js';
import { sparkDefaults } from '../../toolchain/defaults.js';
import type { Spark } from '../../toolchain/types.js';

type Configured = Partial<Pick<Spark, 'home' | 'sparkEnv'>>;

const SPARK_ENV = 'spark-env.sh';

/** A value may be a password, so its digest is salted and slow: about 10 ms. */
const slowDigest = (text: string, salt: string): string =>
  scryptSync(text, salt, 8, { cost: 4096 }).toString('hex');

/** spark-env.sh counts by its commands, since the variables that they set depend on the shell. */
async function settingsOf(spark: Configured): Promise<[id: string, value: string][]> {
  const script = spark.sparkEnv ? await readFile(spark.sparkEnv.file, 'utf8') : '';
  const commands = script.split('\n').filter((line) => !/^\s*(#|$)/.test(line));
  const settings = Object.entries(await sparkDefaults(spark));
  return commands.length > 0 ? [...settings, [SPARK_ENV, commands.join('\n')]] : settings;
}

export async function settingDigests(sparks: Configured[], salt: string): Promise<SettingDigest[]> {
  const all = await Promise.all(sparks.map(settingsOf));
  const placed = all.flatMap((settings, at) => settings.map(([id, value]) => ({ id, value, at })));
  return [...groupBy(placed, ({ id }) => id)].map(([id, values]) => ({
    id,
    digest: slowDigest(JSON.stringify(values), salt),
  }));
}

/** Why `fresh` would give Spark other settings than `stored` did, if it would. */
export function changedSettings(stored: Run, fresh: Run): string | undefined {
  // An earlier release stored no digests, so its secrets are known only by name.
  const valuesOf = ({ resume, environment }: Run): Map<string, string> =>
    new Map(
      stored.resume?.settings
        ? resume?.settings?.map(({ id, digest }) => [id, digest])
        : Object.entries(environment.conf),
    );
  const [then, now] = [valuesOf(stored), valuesOf(fresh)];
  const changes = [...new Map([...then, ...now]).keys()].flatMap((id) => {
    const [before, after] = [then.get(id), now.get(id)];
    if (before === undefined) return `${id} was added`;
    if (after === undefined) return `${id} was removed`;
    return before === after || (before + after).includes(REDACTED) ? [] : `${id} was changed`;
  });
  return changes.length > 0
    ? `Spark's configuration (spark-defaults.conf and ${SPARK_ENV}) differs: ${listSome(changes)}`
    : undefined;
}
