import { readFile, stat } from 'node:fs/promises';
import { LinesAndColumns } from 'lines-and-columns';
import { errorCode, errorMessage, InputError } from '../../base/errors.js';
import { displayPath } from '../../base/paths.js';
import { decoderOf, encodingOf, notUnicode, WESTERN } from '../../base/text.js';
import { formatBytes } from '../../base/units.js';
import { MAX_FILE_BYTES } from '../model/limits.js';

/** What a Python file says of its own encoding, in its first two lines. */
function codingOf(bytes: Uint8Array): string | undefined {
  const start = Buffer.from(bytes.subarray(0, 500)).toString('latin1');
  const name = /^(?:.*\r?\n)??[ \t]*#.*?coding[:=][ \t]*([-\w.]+)/.exec(start)?.[1];
  return name && !/^(utf|latin|iso.?8859.?1$)/i.test(name) ? name : undefined;
}

/** An error's message completes "<file> ...". */
export function decodeText(bytes: Uint8Array, path: string, warnings: string[]): string {
  const detected = encodingOf(bytes);
  const declared = detected === WESTERN && path.endsWith('.py') ? codingOf(bytes) : undefined;
  const encoding = declared ?? detected;
  if (declared) warnings.push(`${displayPath(path)} is not UTF-8, and was read as ${declared}, as it says.`);
  else if (encoding === WESTERN)
    warnings.push(`${notUnicode(displayPath(path))} If that is wrong, save it as UTF-8.`);
  try {
    const textOf = decoderOf(encoding);
    return textOf(bytes) + textOf();
  } catch {
    throw new InputError(
      `cannot be read as ${encoding}, which it ${declared ? 'names' : 'starts as'}`,
      'Save it as UTF-8 text.',
    );
  }
}

function unreadable(error: unknown): never {
  const cause = errorCode(error) ?? errorMessage(error);
  if (cause === 'ENOENT') throw new InputError('does not exist', 'Correct the path.');
  throw new InputError(`cannot be read (${cause})`, 'Check its path and permissions.');
}

/** A hand-written file however it was saved, with LF line ends. An error's message completes "<file> ...". */
export async function readText(path: string, warnings: string[]): Promise<string> {
  const facts = await stat(path).catch(unreadable);
  if (!facts.isFile()) throw new InputError('is not a file', 'Name a file.');
  if (facts.size > MAX_FILE_BYTES) {
    throw new InputError(
      `is ${formatBytes(facts.size)}, over the limit of ${formatBytes(MAX_FILE_BYTES)}`,
      'Check that it is the right file. Data belongs in a table.',
    );
  }
  const bytes = await readFile(path).catch(unreadable);
  const text = decodeText(bytes, path, warnings);
  if (text.includes('\0')) throw new InputError('is not a text file', 'Save it as UTF-8 text.');
  // Old Windows tools end a file with Ctrl-Z.
  return (text.endsWith('\x1a') ? text.slice(0, -1) : text)
    .replace(/^\uFEFF+/, '')
    .replace(/\r+\n|\r/g, '\n');
}

/** Returns the line, from 1, of an offset in `text`. */
export function lineFinder(text: string): (offset: number) => number {
  const places = new LinesAndColumns(text);
  return (offset) => (places.locationForIndex(Math.min(offset, text.length))?.line ?? 0) + 1;
}
