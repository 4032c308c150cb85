import { constants } from 'node:fs';
import { access, readFile, realpath } from 'node:fs/promises';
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

async function firstExecutable(paths: string[]): Promise<string | undefined> {
  for (const path of paths) {
    try {
      await access(path, constants.X_OK);
      return path;
    } catch {
      // Not in this folder.
    }
  }
  return undefined;
}

async function locate(javaHome: string | undefined): Promise<string> {
  const folders = javaHome ? [join(javaHome, 'bin')] : (process.env.PATH ?? '').split(delimiter);
  const command = await firstExecutable(folders.map((folder) => resolve(folder, 'java')));
  if (command) return command;
  throw javaHome
    ? new EnvironmentError(
        `JAVA_HOME is ${javaHome}, which has no bin/java`,
        'Point JAVA_HOME at Java 17 or 21, or unset it to use the Java on the PATH.',
      )
    : new EnvironmentError('Java is not on the PATH, and Spark needs it', GET_JAVA);
}

/** The Java that spark-submit will use. */
export async function findJava(leastMajor = 17): Promise<Java> {
  const javaHome = process.env.JAVA_HOME ? resolve(process.env.JAVA_HOME) : undefined;
  const command = await locate(javaHome);
  const installed = dirname(dirname(await realpath(command)));
  // The release file saves starting a JVM. Shims, such as the one macOS has, come without it.
  const release = await readFile(join(installed, 'release'), 'utf8').catch(() => '');
  const stated = /^JAVA_VERSION="(.+)"/m.exec(release)?.[1];
  const version =
    stated ??
    /version "(.+?)"/.exec((await execa(command, ['-version'], { reject: false })).stderr ?? '')?.[1];
  if (!version) throw new EnvironmentError(`${command} is not a working Java`, GET_JAVA);
  const major = parseInt(version.replace(/^1\./, ''));
  if (major < leastMajor) {
    throw new EnvironmentError(
      `Java ${version} (${command}) is too old: Spark needs ${leastMajor} or later`,
      GET_JAVA,
    );
  }
  return { command, version, major, home: javaHome ?? (stated ? installed : undefined) };
}
