import { lstat, readdir, rename, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { pathsInUse } from '../base/claims.js';
import type { Context } from '../base/context.js';
import { EnvironmentError } from '../base/errors.js';
import { exists } from '../base/files.js';
import { STALE_LOCK_MS } from '../base/lock.js';
import { homePath, type HomeArea } from '../base/paths.js';
import { belongsTo } from './daemons.js';
import { withClusterLock } from './managed.js';
import { listProcesses } from './processes.js';
import { readState } from './state.js';

export type HomePart = 'tables' | 'scratch' | 'toolchain' | 'hdfs';

export interface Holding {
  part: HomePart;
  paths: string[];
  bytes: number;
}

// SPARKBENCH_HOME may be a folder where the user also keeps things, so only names that bench gives are taken.
const PLACES: Record<HomePart, [area: HomeArea, folder: string, names: RegExp][]> = {
  tables: [
    ['data', 'tables', /^[\da-f]{16}$/],
    ['data', 'checked', /^[\da-f]{16}\.json(\.lock)?$/],
    ['data', 'generated', /^[\da-f]{16}(\.lock)?$/],
  ],
  scratch: [
    ['data', 'work', /^(\w+-)?[\da-f]{16}(\.lock)?$/],
    ['data', 'modules', /^([\da-f]{16}\.(zip|sh)|fence-[\da-f]{16}\.jar)$/],
    ['data', '', /^answers-[\da-f]{12}$/],
    [
      'tmp',
      '',
      /^(against|convert|describe|expect|former|locate|parse|settings)-([A-Za-z\d]{6}|[\da-f]{16})$/,
    ],
  ],
  toolchain: [
    [
      'toolchain',
      '',
      /^(py(spark|arrow)-[\d.]+-python[\d.]+|hadoop-[\d.]+|(packages|requirements|artifact|command|jar|classes)-[\da-f]{16}|sql-settings)(\.lock)?$/,
    ],
  ],
  hdfs: [['cluster', '', /^(hdfs|logs|conf|work)$/]],
};

/** For names that a user could have chosen too. */
async function isOurs(part: HomePart, area: HomeArea, path: string): Promise<boolean> {
  if (part === 'hdfs') return (await readState()) !== undefined;
  if (/^(hadoop|pyspark|pyarrow)-.*\d$/.test(basename(path)))
    return (await exists(join(path, '.installed'))) || exists(join(path, '.installing'));
  if (area !== 'tmp') return true;
  if (!basename(path).startsWith('against-')) return exists(join(path, 'job.json'));
  // git's index, and the copy that is named for its commit.
  const names = await readdir(path).catch((): string[] => []);
  return names.includes('index') && names.every((name) => /^(index|[\da-f]{7})$/.test(name));
}

/** Links are not followed. undefined if a run is in there. */
async function bytesIn(path: string): Promise<number | undefined> {
  const stats = await lstat(path).catch(() => undefined);
  if (!stats?.isDirectory()) return stats?.size ?? 0;
  const names = await readdir(path).catch((): string[] => []);
  if (names.includes('results.json')) return undefined;
  const sizes = await Promise.all(names.map((name) => bytesIn(join(path, name))));
  return sizes.reduce((sum, size) => (sum === undefined || size === undefined ? undefined : sum + size), 0);
}

async function holdingOf(part: HomePart): Promise<Holding> {
  const holding: Holding = { part, paths: [], bytes: 0 };
  for (const [area, folder, pattern] of PLACES[part]) {
    // A linked toolchain is shared with another home.
    if (area === 'toolchain' && (await lstat(homePath(area)).catch(() => undefined))?.isSymbolicLink())
      continue;
    for (const name of await readdir(homePath(area, folder)).catch(() => [])) {
      const path = homePath(area, folder, name);
      const bytes = pattern.test(name) && (await isOurs(part, area, path)) ? await bytesIn(path) : undefined;
      if (bytes === undefined) continue;
      holding.paths.push(path);
      holding.bytes += bytes;
    }
  }
  return holding;
}

/** What bench holds in SPARKBENCH_HOME. */
export function findHoldings(): Promise<Holding[]> {
  return Promise.all((Object.keys(PLACES) as HomePart[]).map(holdingOf));
}

async function refuseIfInUse(holdings: Holding[]): Promise<void> {
  const state = await readState();
  const commands = (await listProcesses()).map(({ command }) => command);
  const others = commands.filter((command) => !state || !belongsTo(command, state));
  if (
    others.length < commands.length &&
    holdings.some(({ part }) => part === 'hdfs' || part === 'toolchain')
  ) {
    throw new EnvironmentError(
      'the cluster is running, so nothing was removed',
      'Run `bench cluster down` first.',
    );
  }
  const locks = holdings.flatMap(({ paths }) => paths).filter((path) => path.endsWith('.lock'));
  const held = await Promise.all(locks.map((path) => lstat(path).catch(() => undefined)));
  const running = others.some(
    (command) => command.includes(homePath('toolchain', 'py')) && /SparkSubmit| pip /.test(command),
  );
  const claimed = (await pathsInUse()).length > 0;
  if (running || claimed || held.some((lock) => lock && Date.now() - lock.mtimeMs < STALE_LOCK_MS)) {
    throw new EnvironmentError(
      'another bench is using these files, so nothing was removed',
      'Try again when it ends.',
    );
  }
}

export function removeHoldings(holdings: Holding[], context: Context): Promise<void> {
  return withClusterLock(context, async () => {
    await refuseIfInUse(holdings);
    for (const path of holdings.flatMap(({ paths }) => paths)) {
      context.signal.throwIfAborted();
      // First, so that an installation that is half removed is not taken for whole.
      await rename(join(path, '.installed'), join(path, '.installing')).catch(() => undefined);
      await rm(path, { recursive: true, force: true });
    }
  });
}
