// What Spark needs of a file's name.
import { basename } from 'node:path';
import { localDisk } from './disk.js';
import type { DataFile } from './files.js';
import { isHidden } from './folder.js';
import { CODEC_ENDING, isGzip } from './format.js';

/** Spark knows a text file's codec by this. */
export async function codecEnding({ path }: DataFile): Promise<string> {
  return isGzip(await localDisk.read(path, 0, 2)) ? '.gz' : (CODEC_ENDING.exec(path)?.[0] ?? '');
}

/** Spark passes over a hidden name, and fails on a colon. `ending` is the codec's, for a text file. */
export function hasFitName({ path }: DataFile, ending?: string): boolean {
  const showsCodec = ending === undefined || path.endsWith('.gz') === (ending === '.gz');
  return showsCodec && !isHidden(basename(path)) && !path.includes(':');
}
