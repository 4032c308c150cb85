import { readFile, stat } from 'node:fs/promises';
import { errorCode, errorMessage, InputError } from '../../base/errors.js';
import { formatBytes } from '../../base/units.js';
import { MAX_FILE_BYTES } from '../model/limits.js';

function encodingOf(bytes: Uint8Array): string {
  // These files open with an ASCII character, so UTF-16 shows even without its byte-order mark.
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return 'utf-16le';
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    // Without `stream`, some Node 20 releases decode this as Latin-1, which has no euro sign or curly quotes.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}

/** A hand-written file however it was saved, with LF line ends. An error's message completes "<file> ...". */
export async function readText(path: string): Promise<string> {
  let bytes: Uint8Array;
  try {
    const facts = await stat(path);
    if (!facts.isFile()) throw new InputError('is not a file', 'Name a file.');
    if (facts.size > MAX_FILE_BYTES) {
      throw new InputError(
        `is ${formatBytes(facts.size)}, over the limit of ${formatBytes(MAX_FILE_BYTES)}`,
        'Check that it is the right file. Data belongs in a table.',
      );
    }
    bytes = await readFile(path);
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (errorCode(error) === 'ENOENT') throw new InputError('does not exist', 'Correct the path.');
    throw new InputError(
      `cannot be read (${errorCode(error) ?? errorMessage(error)})`,
      'Check its path and permissions.',
    );
  }
  const text = decodeText(bytes);
  if (text.includes('\0')) throw new InputError('is not a text file', 'Save it as UTF-8 text.');
  // Old Windows tools end a file with Ctrl-Z.
  return (text.endsWith('\x1a') ? text.slice(0, -1) : text)
    .replace(/^\uFEFF+/, '')
    .replace(/\r+\n|\r/g, '\n');
}

/** Returns the line, from 1, of an offset in `text`. */
export function lineFinder(text: string): (offset: number) => number {
  const starts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
  return (offset) => {
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  };
}
