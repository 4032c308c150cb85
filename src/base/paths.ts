import { AsyncLocalStorage } from 'node:async_hooks';
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A path inside the installed package, which may be read-only. */
export function packagePath(...parts: string[]): string {
  return join(fileURLToPath(new URL('../..', import.meta.url)), ...parts);
}

export function packageInfo(): { version: string; description: string } {
  return JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as ReturnType<typeof packageInfo>;
}

export type HomeArea = 'toolchain' | 'data' | 'cluster' | 'tmp';

export function homeDir(): string {
  const { SPARKBENCH_HOME, XDG_CACHE_HOME } = process.env;
  if (SPARKBENCH_HOME) return resolve(SPARKBENCH_HOME);
  const cache = join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  return join(XDG_CACHE_HOME || cache, 'sparkbench');
}

/** A path under SPARKBENCH_HOME. */
export function homePath(area: HomeArea, ...parts: string[]): string {
  return join(homeDir(), area, ...parts);
}

// A program may start several runs at once, each from a folder of its own, so the process's is never changed.
const folders = new AsyncLocalStorage<string>();

/** What the user's relative paths start from. */
export function currentFolder(): string {
  return folders.getStore() ?? process.cwd();
}

export function inFolder<T>(folder: string, work: () => T): T {
  return folders.run(absolute(folder), work);
}

/** Of a path that the user gave. */
export function absolute(path: string): string {
  return resolve(currentFolder(), path);
}

/** A path as messages show it: relative when it is under the current folder. */
export function displayPath(path: string): string {
  const short = relative(currentFolder(), absolute(path));
  return short.startsWith('..') || isAbsolute(short) ? path : short || '.';
}
