import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { fileBytes } from '../../src/driver/job/compress.js';
import { decode } from '../../src/eventlog/codecs/decode.js';

/** What a file holds, from the inside if it is compressed. */
export async function storedText(path: string): Promise<string> {
  return (await buffer(decode(fileBytes(path)))).toString();
}

/** The files in and below a folder, hidden and compressed ones too, that hold `text`. */
export async function filesHolding(dir: string, text: RegExp): Promise<string[]> {
  const found: string[] = [];
  for (const name of readdirSync(dir, { recursive: true, encoding: 'utf8' })) {
    const path = join(dir, name);
    if (statSync(path).isFile() && text.test(await storedText(path))) found.push(name);
  }
  return found;
}
