import { UnreadableError } from './unreadable.js';

const NEWLINE = 0x0a;
/** A plan can make a line of many megabytes, but Node cannot hold a string of twice this. */
const MAX_LINE_BYTES = 256e6;

/** Calls `take` with each line as bytes, which are good only during the call. Returns what follows the last break. */
export async function eachLine(chunks: AsyncIterable<Buffer>, take: (line: Buffer) => void): Promise<Buffer> {
  let pieces: Buffer[] = [];
  let held = 0;
  for await (const chunk of chunks) {
    let start = 0;
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE, start)) {
      const piece = chunk.subarray(start, end);
      take(held > 0 ? Buffer.concat([...pieces, piece]) : piece);
      if (held > 0) [pieces, held] = [[], 0];
      start = end + 1;
    }
    if (start === chunk.length) continue;
    pieces.push(chunk.subarray(start));
    held += chunk.length - start;
    if (held > MAX_LINE_BYTES) throw new UnreadableError(`a line is longer than ${MAX_LINE_BYTES / 1e6} MB`);
  }
  return Buffer.concat(pieces);
}
