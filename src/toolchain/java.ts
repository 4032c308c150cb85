import { access, constants, readdir, readFile, realpath } from 'node:fs/promises';
import { homedir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { execa } from 'execa';
import { EnvironmentError } from '../base/errors.js';

export interface Java {
  command: string;
  version: string;
  major: number;
  /** JAVA_HOME, when it is set or can be told from where the command is. */
  home?: string;
}

const GET_JAVA =
  'Install Java 17 or 21 (apt install openjdk-17-jre-headless, brew install openjdk@17, or https://adoptium.net),\n' +
  'then put it on the PATH or set JAVA_HOME.';

/** 8 for 1.8.0_402, and 17 for 17.0.15. */
export function majorOf(version: string): number {
  return parseInt(version.replace(/^1\./, ''));
}

/** The `java` of each folder that has one. */
async function commandsIn(folders: string[]): Promise<string[]> {
  const paths = folders.map((folder) => resolve(folder, 'java'));
  const checks = await Promise.allSettled(paths.map((path) => access(path, constants.X_OK)));
  return paths.filter((_, at) => checks[at]?.status === 'fulfilled');
}

async function locate(javaHome: string | undefined, env: NodeJS.ProcessEnv): Promise<string> {
  const [command] = await commandsIn(javaHome ? [join(javaHome, 'bin')] : (env.PATH ?? '').split(delimiter));
  if (command) return command;
  throw javaHome
    ? new EnvironmentError(
        `JAVA_HOME is ${javaHome}, which has no bin/java`,
        'Point JAVA_HOME at Java 17 or 21, or unset it to use the Java on the PATH.',
      )
    : new EnvironmentError('Java is not on the PATH, and Spark needs it', GET_JAVA);
}

/** Undefined if the command does not work. */
async function describe(command: string, home?: string): Promise<Java | undefined> {
  const installed = dirname(dirname(await realpath(command)));
  // The release file saves starting a JVM. Shims, such as the one macOS has, come without it.
  const release = await readFile(join(installed, 'release'), 'utf8').catch(() => '');
  const stated = /^JAVA_VERSION="(.+)"/m.exec(release)?.[1];
  const version =
    stated ??
    /version "(.+?)"/.exec((await execa(command, ['-version'], { reject: false })).stderr ?? '')?.[1];
  if (!version) return undefined;
  return { command, version, major: majorOf(version), home: home ?? (stated ? installed : undefined) };
}

/** Those on the PATH, and those in the folders where Javas are usually installed. */
async function otherJavas(env: NodeJS.ProcessEnv): Promise<Java[]> {
  const usual = [
    '/usr/lib/jvm',
    '/Library/Java/JavaVirtualMachines',
    join(homedir(), '.sdkman/candidates/java'),
  ];
  const homes = [];
  for (const folder of env.SPARKBENCH_JAVA_DIRS?.split(delimiter) ?? usual) {
    const names = await readdir(folder).catch(() => []);
    homes.push(...names.flatMap((name) => [join(folder, name), join(folder, name, 'Contents/Home')]));
  }
  const folders = [...(env.PATH ?? '').split(delimiter), ...homes.map((home) => join(home, 'bin'))];
  const javas = await Promise.all((await commandsIn(folders)).map((command) => describe(command)));
  // Only by JAVA_HOME can Spark be pointed at it.
  return javas.filter((java): java is Java => java?.home !== undefined);
}

export interface JavaWanted {
  /** Such as "Spark 4.1.2". */
  user: string;
  least: number;
  most: number;
  /** A Java up to this one is better, if there is one. */
  best?: number;
  env?: NodeJS.ProcessEnv;
  warn?: (message: string) => void;
}

/** The user's Java if it fits, or else another that is installed and does. */
export async function findJava({
  user,
  least,
  most,
  best = most,
  env = process.env,
  warn,
}: JavaWanted): Promise<Java> {
  const javaHome = env.JAVA_HOME ? resolve(env.JAVA_HOME) : undefined;
  const command = await locate(javaHome, env);
  const own = await describe(command, javaHome);
  if (!own) throw new EnvironmentError(`${command} is not a working Java`, GET_JAVA);
  const upTo = (limit: number) => (java: Java) => java.major >= least && java.major <= limit;
  // JAVA_HOME is a choice, and is kept wherever Spark runs on it at all.
  if (upTo(javaHome ? most : best)(own)) return own;
  const all = [own, ...(await otherJavas(env)).sort((a, b) => b.major - a.major)];
  const chosen = all.find(upTo(best)) ?? all.find(upTo(most));
  if (!chosen) {
    throw new EnvironmentError(
      `Java ${own.version} (${command}) is too ${own.major < least ? 'old' : 'new'}: ${user} needs Java ${least} to ${most}`,
      GET_JAVA,
    );
  }
  if (chosen !== own)
    warn?.(
      `${user} does not run in full on Java ${own.major}, so it uses Java ${chosen.version} (${chosen.home}).`,
    );
  return chosen;
}
