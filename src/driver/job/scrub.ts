import { createReadStream, createWriteStream } from 'node:fs';
import { readdir, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';
import { temporaryName } from '../../base/files.js';

/** Rewrites a text file, or each one in a folder, without its secrets. */
export async function scrubFiles(path: string, scrub: (text: string) => string): Promise<void> {
  const found = await stat(path).catch(() => undefined);
  if (!found) return;
  if (found.isDirectory()) {
    for (const name of await readdir(path)) {
      // Hadoop would refuse a file that no longer fits its checksum.
      if (name.endsWith('.crc')) await rm(join(path, name));
      else if (!name.endsWith('.arrow')) await scrubFiles(join(path, name), scrub);
    }
    return;
  }
  const temporary = temporaryName(path);
  await pipeline(
    async function* () {
      for await (const line of createInterface({ input: createReadStream(path), crlfDelay: Infinity })) {
        yield `${scrub(line)}\n`;
      }
    },
    createWriteStream(temporary, { mode: found.mode }),
  );
  await rename(temporary, path);
}
