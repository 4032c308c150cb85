import { randomBytes } from 'node:crypto';
import { mkdir, open, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError } from './errors.js';
import { displayPath } from './paths.js';

/** A hidden, unique name beside `path`, to write under and then rename. */
export function temporaryName(path: string): string {
  return join(dirname(path), `.${basename(path)}.${randomBytes(4).toString('hex')}.tmp`);
}

/** Readers see the old content or the new, never a part, even after a crash or a full disk. */
export async function writeFileAtomic(path: string, content: string | Uint8Array): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const temporary = temporaryName(path);
  try {
    const file = await open(temporary, 'wx');
    try {
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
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
