import { randomBytes } from 'node:crypto';
import { rm, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { writeFile } from 'atomically';
import { digestOf } from './digest.js';
import { InputError } from './errors.js';
import { displayPath } from './paths.js';

/** A hidden, unique name beside `path`, to write under and then rename. It is short, as `path` may fill the limit. */
export function temporaryName(path: string): string {
  return join(dirname(path), `.${randomBytes(6).toString('hex')}.tmp`);
}

/** Readers see the old content or the new, never a part, even after a crash or a full disk. */
export async function writeFileAtomic(path: string, content: string | Uint8Array): Promise<void> {
  const temporary = temporaryName(path);
  try {
    // The library would otherwise try again for seconds where permission is denied.
    await writeFile(path, content, { tmpCreate: () => temporary, timeout: 0 });
  } catch (error) {
    // The library does not wait for its own removal.
    await rm(temporary, { force: true }).catch(() => undefined);
    throw error instanceof Error ? Object.assign(error, { path }) : error;
  }
}

export async function writeJson(path: string, value: unknown): Promise<void> {
  await writeFileAtomic(path, `${JSON.stringify(value, null, 2)}\n`);
}

export async function exists(path: string): Promise<boolean> {
  return stat(path).then(
    () => true,
    () => false,
  );
}

/** Users' text as one file name. Distinct texts stay distinct: what is unsafe becomes ~ and its hex bytes. */
export function safeName(text: string): string {
  return text.replace(/^[.-]|[^\p{L}\p{N}._=-]/gu, (char) => `~${Buffer.from(char).toString('hex')}`);
}

/** File systems count a name's bytes, and most allow 255. A longer name is cut, and stays distinct. */
export function fitName(name: string, mostBytes: number): string {
  if (Buffer.byteLength(name) <= mostBytes) return name;
  const mark = `~${digestOf(name).slice(0, 8)}`;
  const { read } = new TextEncoder().encodeInto(name, new Uint8Array(mostBytes - mark.length));
  return name.slice(0, read) + mark;
}

/** Whether `path` is `folder` or is under it, going by their names alone. */
export function isInside(path: string, folder: string): boolean {
  return relative(folder, path).split(sep)[0] !== '..';
}

/** The path of one of a run's own files. A run may come from anywhere, so it cannot point outside itself. */
export function insideFolder(dir: string, path: string): string {
  const full = resolve(dir, path);
  if (isAbsolute(path) || !isInside(full, dir)) {
    throw new InputError(
      `the run in ${displayPath(dir)} names a file outside its folder: ${path}`,
      'Restore its results.json, or measure again with `bench run`.',
    );
  }
  return full;
}
