// A claim names the command that made something temporary in the home, so that another can remove it after `kill -9`.
import { randomBytes } from 'node:crypto';
import { mkdir, readdir, readFile, readlink, rm, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join, relative } from 'node:path';
import { homeDir, homePath } from './paths.js';
import { isRunning, processStatus } from './pids.js';

interface Claim {
  /** From the home. */
  path: string;
  pid: number;
  /** Where `pid` has its meaning. */
  host: string;
  /** Tells the owner from a later process with its id. Known only on Linux. */
  started?: string;
}

const CLAIM_FILE = /^\.claim-[\da-f]{16}$/;
/** Nothing else is removed, whatever a claim says. */
const CLAIMABLE = /^(tmp|data)(\/\w[\w-]*)+$/;

const uniqueName = (): string => randomBytes(8).toString('hex');

/** Containers may share a home and a host's name, and still not see each other's processes. */
async function thisHost(): Promise<string> {
  return `${hostname()} ${await readlink('/proc/self/ns/pid').catch(() => '')}`;
}

/** An owner that cannot be seen from here counts as alive. */
async function isAbandoned({ pid, host, started }: Claim): Promise<boolean> {
  if (host !== (await thisHost())) return false;
  if (!isRunning(pid)) return true;
  const now = await processStatus(pid);
  return now.state === 'Z' || (now.started !== undefined && now.started !== started);
}

/** Claims a path in the home, whose name no other command will use, before it is made. Returns the claim's release. */
export async function claim(path: string): Promise<() => Promise<void>> {
  const { pid } = process;
  const { started } = await processStatus(pid);
  const content: Claim = { path: relative(homeDir(), path), pid, host: await thisHost(), started };
  const file = homePath('tmp', `.claim-${uniqueName()}`);
  await mkdir(homePath('tmp'), { recursive: true });
  await writeFile(file, JSON.stringify(content));
  return () => rm(file, { force: true });
}

export interface TemporaryFolder {
  dir: string;
  remove: () => Promise<void>;
  /** Leaves it for the user to read, until `bench clean`. */
  keep: () => Promise<void>;
}

/** A new, claimed folder in the home. */
export async function temporaryFolder(purpose: string, parent = homePath('tmp')): Promise<TemporaryFolder> {
  const dir = join(parent, `${purpose}-${uniqueName()}`);
  const release = await claim(dir);
  await mkdir(parent, { recursive: true });
  await mkdir(dir, { mode: 0o700 });
  return { dir, keep: release, remove: () => rm(dir, { recursive: true, force: true }).then(release) };
}

async function readClaims(): Promise<(Claim & { file: string })[]> {
  const claims = [];
  for (const name of await readdir(homePath('tmp')).catch(() => [])) {
    if (!CLAIM_FILE.test(name)) continue;
    const file = homePath('tmp', name);
    try {
      const found = JSON.parse(await readFile(file, 'utf8')) as Claim;
      if (CLAIMABLE.test(found.path)) claims.push({ ...found, file });
    } catch {
      // Its owner is writing it, or has just released it.
    }
  }
  return claims;
}

/** The paths that commands on this machine are using. */
export async function pathsInUse(): Promise<string[]> {
  const paths = [];
  for (const one of await readClaims()) {
    if (one.host === (await thisHost()) && !(await isAbandoned(one))) paths.push(join(homeDir(), one.path));
  }
  return paths;
}

/** Removes what killed commands left. What cannot be removed now keeps its claim, and fails no command. */
export async function removeAbandoned(): Promise<void> {
  for (const one of await readClaims()) {
    if (!(await isAbandoned(one))) continue;
    await rm(join(homeDir(), one.path), { recursive: true, force: true })
      .then(() => rm(one.file, { force: true }))
      .catch(() => undefined);
  }
}
