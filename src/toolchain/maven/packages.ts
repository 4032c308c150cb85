// Has Spark's own resolver fetch Maven packages and what they depend on, once.
import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../../base/context.js';
import { digestOf } from '../../base/digest.js';
import { EnvironmentError } from '../../base/errors.js';
import { distinct, listSome } from '../../base/lists.js';
import { runTethered } from '../../base/process.js';
import { redact } from '../../base/secrets.js';
import { ensureInstalled } from '../install.js';
import type { Spark } from '../types.js';
import { minorOf } from '../versions.js';
import { stampOf } from './local.js';
import { openRelay } from './relay.js';
import { userRepository } from './repository.js';

const RESOLVER_SETTINGS = /^spark\.jars\.(repositories|excludes|ivySettings)$/;
const LOCAL_FILES = 'local.json';

const ivySettings = (root: string): string => `<ivysettings><settings defaultResolver="all"/><resolvers>
<chain name="all"><ibiblio name="maven" m2compatible="true" root="${root}"/></chain>
</resolvers></ivysettings>`;

async function resolveInto(
  dir: string,
  packages: string[],
  spark: Spark,
  settings: Record<string, string>,
  context: Context,
): Promise<void> {
  const scratch = join(dir, 'scratch');
  await mkdir(scratch);
  const repository = await userRepository();
  const relay = await openRelay(repository, scratch, context);
  try {
    const settingsFile = join(scratch, 'ivy.xml');
    const program = join(scratch, 'nothing.py');
    const logFile = join(scratch, 'log');
    await writeFile(settingsFile, ivySettings(relay.url));
    await writeFile(program, '');
    const conf = { 'spark.jars.ivySettings': settingsFile, ...settings, 'spark.jars.ivy': dir };
    const words = Object.entries(conf).flatMap(([key, value]) => ['--conf', `${key}=${value}`]);
    const { code } = await runTethered(
      spark.submit,
      ['--master', 'local', '--packages', packages.join(), ...words, program],
      {
        logFile,
        env: { ...spark.sparkEnv?.variables, ...spark.env },
        signal: context.signal,
      },
    );
    context.signal.throwIfAborted();
    // Without its POM, the resolver would take a jar and none of what that needs.
    if (relay.failures.length > 0) throw relay.failures[0];
    if (code === 0) return await writeFile(join(dir, LOCAL_FILES), JSON.stringify(relay.localFiles));
    const log = await readFile(logFile, 'utf8');
    const missing = distinct(log.match(/(?<=unresolved dependency: |download failed: )[^\s:!,\]]+/g) ?? []);
    const cause =
      missing.length > 0
        ? `${repository.url} has no ${listSome(missing).replace(/[#;]/g, ':')}`
        : (/.*(Exception|Error).*/.exec(log)?.[0] ?? 'Spark failed');
    throw new EnvironmentError(
      `${listSome(packages)} could not be fetched: ${redact('', cause)}`,
      'Check the name and version. For another repository, set spark.jars.repositories.',
    );
  } finally {
    relay.close();
    for (const folder of [scratch, join(dir, 'cache')]) await rm(folder, { recursive: true, force: true });
  }
}

/** False once `mvn install` has replaced a file that the jars came from. */
async function isCurrent(dir: string): Promise<boolean> {
  const stamps = await readFile(join(dir, LOCAL_FILES), 'utf8').catch(() => '{}');
  for (const [file, stamp] of Object.entries(JSON.parse(stamps) as Record<string, string>))
    if ((await stampOf(file)) !== stamp) return false;
  return (await readdir(join(dir, 'jars')).catch(() => [])).length > 0;
}

/** Gives all the jars, and those of the `named` packages themselves. */
export async function ensurePackages(
  packages: string[],
  spark: Spark,
  conf: Record<string, string>,
  context: Context,
): Promise<{ jars: string[]; named: string[] }> {
  const settings = Object.fromEntries(Object.entries(conf).filter(([key]) => RESOLVER_SETTINGS.test(key)));
  const dir = await ensureInstalled(
    {
      name: `packages-${digestOf([packages, settings, minorOf(spark.version)])}`,
      title: listSome(packages),
      install: (into) => resolveInto(into, packages, spark, settings, context),
      works: isCurrent,
    },
    context,
  );
  const names = (await readdir(join(dir, 'jars'))).sort();
  const starts = packages.map((one) => one.replace(':', '_').replace(/:.*/, '-'));
  const paths = (some: string[]): string[] => some.map((name) => join(dir, 'jars', name));
  return {
    jars: paths(names),
    named: paths(names.filter((name) => starts.some((start) => name.startsWith(start)))),
  };
}
