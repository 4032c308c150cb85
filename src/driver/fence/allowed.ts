// Reads the places of --allow-write and `allowWrites`, and makes them ready for the kernel.
import { existsSync, statSync } from 'node:fs';
import { mkdir, rm, rmdir, stat, writeFile } from 'node:fs/promises';
import { dirname, extname, resolve } from 'node:path';
import { errorMessage, InputError } from '../../base/errors.js';
import { displayPath } from '../../base/paths.js';
import { DATA_FILE, localPath, realPath } from './places.js';

export interface Permit {
  kind: 'folder' | 'file' | 'table' | 'format';
  /** A real path, a URI, or a name in lower case. */
  place: string;
}

const NAME = /^[\w-]+(\.[\w-]+)*$/;

/** A relative path starts from `dir`. One that does not exist is a folder, unless it has an extension. */
export function permitOf(text: string, dir: string): Permit {
  const given = localPath(text);
  if (given === undefined) return { kind: 'folder', place: text.replace(/(?<=\/\/)[^/]*:[^/]*@/, '') };
  const path = realPath(resolve(dir, given));
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found && NAME.test(text) && !DATA_FILE.test(text))
    return { kind: text.includes('.') ? 'table' : 'format', place: text.toLowerCase() };
  const isFolder = found?.isDirectory() ?? (text.endsWith('/') || extname(path) === '');
  return { kind: isFolder ? 'folder' : 'file', place: path };
}

export const isLocalPermit = ({ place }: Permit): boolean => place.startsWith('/');

export function shownPermit(permit: Permit): string {
  const { kind, place } = permit;
  if (isLocalPermit(permit)) return `the ${kind} ${displayPath(place)}`;
  return kind === 'folder' ? place : `the ${kind} ${place}`;
}

/** The kernel can only be told of what exists. So what is missing is made, and removed again if it stays empty. */
export class Placeholders {
  private readonly made: Permit[] = [];

  async make(permit: Permit): Promise<void> {
    const { kind, place } = permit;
    if (!isLocalPermit(permit) || existsSync(place)) return;
    await this.make({ kind: 'folder', place: dirname(place) });
    try {
      await (kind === 'folder' ? mkdir(place) : writeFile(place, '', { flag: 'wx' }));
    } catch (error) {
      throw new InputError(
        `${shownPermit(permit)} cannot be made, so writes to it cannot be allowed: ${errorMessage(error)}`,
        'Name a place that you can write to.',
      );
    }
    this.made.unshift(permit);
  }

  async removeEmpty(): Promise<void> {
    for (const { kind, place } of this.made) {
      if (kind === 'folder') await rmdir(place).catch(() => undefined);
      else if ((await stat(place).catch(() => undefined))?.size === 0) await rm(place);
    }
  }
}
