import { isAscii, isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { errorCode, errorMessage, InputError } from '../../../base/errors.js';
import { displayPath } from '../../../base/paths.js';
import { decoderOf, encodingOf, notUnicode, WESTERN } from '../../../base/text.js';
import { formatBytes } from '../../../base/units.js';
import { localDisk } from '../../find/disk.js';
import { isGzip } from '../../find/sniff.js';
import type { Reading } from '../reading.js';

export const MAX_LINE_BYTES = 8_000_000;
export const LF = 10;
const CR = 13;
const CHUNK_BYTES = 1 << 20;
/** Enough to tell UTF-16 by. */
const START_BYTES = 1024;

const NOT_TEXT: [start: RegExp, what: string][] = [
  [/^504b0304/, 'a zip archive or an Excel workbook'],
  [/^d0cf11e0/, 'an Excel workbook'],
  [/^425a683\d314159/, 'compressed with bzip2'],
  [/^28b52ffd/, 'compressed with zstd'],
  [/^fd377a58/, 'compressed with xz'],
  [/^25504446/, 'a PDF'],
  [/^(fffe0000|0000feff)/, 'UTF-32 text'],
];

/** A fault in the bytes, `lines` line ends past the text that was yielded before it. */
class TextFault extends Error {
  constructor(
    message: string,
    readonly remedy: string,
    readonly lines = 0,
  ) {
    super(message);
  }
}

async function* bytesOf(path: string): AsyncGenerator<Buffer, void> {
  const gzip = isGzip(await localDisk.read(path, 0, 2));
  const file = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  try {
    yield* gzip ? pipeline(file, createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined) : file;
  } catch (error) {
    if (!errorCode(error)?.startsWith('Z_')) throw error;
    throw new InputError(
      `${displayPath(path)}: the gzip data is damaged (${errorMessage(error)})`,
      'Download or compress the file again.',
    );
  }
}

function refuseOtherFormats(start: Buffer, path: string): void {
  const other = NOT_TEXT.find(([pattern]) => pattern.test(start.subarray(0, 8).toString('hex')));
  if (other) {
    throw new InputError(
      `${displayPath(path)} is ${other[1]}`,
      'Save it as UTF-8 CSV, which may be gzipped, or in a format that Spark reads.',
    );
  }
}

/** The one name of the encoding that a table declares. */
function declaredEncoding({ table, setKey }: Reading): string | undefined {
  try {
    return table.encoding && new TextDecoder(table.encoding).encoding;
  } catch {
    throw new InputError(
      `unknown encoding ${table.encoding}`,
      `Name one such as utf-8: ${setKey('encoding')}.`,
    );
  }
}

/** Cuts after the last line end of each chunk, and makes every line end LF. */
async function* wholeLines(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  const withLf = (bytes: Buffer): Buffer =>
    bytes.includes(CR) ? Buffer.from(bytes.toString('latin1').replace(/\r\r?\n|\r/g, '\n'), 'latin1') : bytes;
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    const firstEnd = Math.min(
      ...[LF, CR].map((end) => bytes.indexOf(end)).filter((at) => at >= 0),
      bytes.length,
    );
    if (firstEnd > MAX_LINE_BYTES) {
      const limit = formatBytes(MAX_LINE_BYTES);
      throw new TextFault(`the line is longer than the limit of ${limit}`, 'Check that the file is CSV.');
    }
    // A CR near the end may belong to a CRLF that the next chunk completes.
    const end = bytes.lastIndexOf(LF) + 1 || bytes.subarray(0, -2).lastIndexOf(CR) + 1;
    if (end > 0) yield withLf(bytes.subarray(0, end));
    rest = bytes.subarray(end);
  }
  if (rest.length > 0) yield withLf(Buffer.concat([rest, Buffer.of(LF)]));
}

/** Converts text in a known encoding to UTF-8. */
async function* transcode(
  chunks: AsyncIterable<Buffer>,
  encoding: string,
  { setKey }: Reading,
): AsyncGenerator<Buffer, void> {
  const textOf = decoderOf(encoding);
  try {
    for await (const chunk of chunks) yield Buffer.from(textOf(chunk));
    yield Buffer.from(textOf());
  } catch (error) {
    if (errorCode(error) !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw error;
    const cause = `from here on, some text is not ${encoding}`;
    throw new TextFault(cause, `Save the file as UTF-8, or ${setKey('encoding')}.`);
  }
}

function linesOf(piece: Buffer): Buffer[] {
  return piece
    .toString('latin1')
    .split('\n')
    .map((line) => Buffer.from(line, 'latin1'));
}

async function* decode(path: string, reading: Reading): AsyncGenerator<Buffer, void> {
  const chunks = bytesOf(path);
  const first = await chunks.next();
  if (first.done) return;
  async function* all(start: Buffer): AsyncGenerator<Buffer, void> {
    yield start;
    yield* chunks;
  }
  try {
    refuseOtherFormats(first.value, path);
    const hasBom = first.value.subarray(0, 3).toString('hex') === 'efbbbf';
    const atStart = encodingOf(first.value.subarray(0, START_BYTES));
    let encoding = hasBom || atStart.startsWith('utf-16') ? atStart : declaredEncoding(reading);
    if (encoding && encoding !== 'utf-8')
      return yield* wholeLines(transcode(all(first.value), encoding, reading));

    const western = decoderOf(WESTERN);
    for await (const piece of wholeLines(all(first.value.subarray(hasBom ? 3 : 0)))) {
      if (isAscii(piece)) {
        yield piece;
        continue;
      }
      // The first lines that are not ASCII settle it, however far down they are.
      if (encoding === undefined) {
        const lines = linesOf(piece).filter((line) => !isAscii(line));
        // A file that has both is refused below, at its first line that is not UTF-8.
        encoding = encodingOf(Buffer.concat([lines.find(isUtf8) ?? lines[0] ?? piece, Buffer.of(LF)]));
        if (encoding === WESTERN)
          reading.warn(`${notUnicode(displayPath(path))} If that is wrong, ${reading.setKey('encoding')}.`);
      }
      const utf8 = encoding !== WESTERN;
      if (utf8 !== isUtf8(piece)) {
        const at = linesOf(piece).findIndex((line) => !isAscii(line) && utf8 !== isUtf8(line));
        const cause = utf8 ? 'this line is not UTF-8' : 'this line is UTF-8, and earlier ones are not';
        throw new TextFault(cause, `Save the file as UTF-8, or ${reading.setKey('encoding')}.`, at);
      }
      yield utf8 ? piece : Buffer.from(western(piece));
    }
  } finally {
    await chunks.return(undefined);
  }
}

/** A file's text as UTF-8 with no byte-order mark, in pieces that each end with LF. */
export async function* utf8Lines(path: string, reading: Reading): AsyncGenerator<Buffer, void> {
  try {
    yield* decode(path, reading);
  } catch (error) {
    if (!(error instanceof TextFault)) throw error;
    // Lines are counted only now, so that a sound file does not pay for it.
    let line = 1 + error.lines;
    try {
      for await (const piece of decode(path, reading)) {
        for (let at = piece.indexOf(LF); at >= 0; at = piece.indexOf(LF, at + 1)) line++;
      }
    } catch {
      // The same fault again, with the lines before it counted.
    }
    throw new InputError(`${displayPath(path)}, line ${line}: ${error.message}`, error.remedy);
  }
}
