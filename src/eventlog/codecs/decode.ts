import { pipeline } from 'node:stream';
import { constants, createGunzip } from 'node:zlib';
import { decoderOf } from '../../base/text.js';
import { DamagedError, UnreadableError } from '../files/unreadable.js';
import { decodeBlocks } from './blocks.js';
import { lz4, LZ4_MAGIC } from './lz4.js';
import { lzf, LZF_MAGIC } from './lzf.js';
import { snappy, SNAPPY_MAGIC } from './snappy.js';
import { decodeZstd, ZSTD_MAGIC } from './zstd.js';

type Chunks = AsyncIterable<Buffer>;

function decodeGzip(chunks: Chunks): Chunks {
  // Z_SYNC_FLUSH accepts a stream that was cut short. Errors reach the reader through the stream itself.
  const gunzip = createGunzip({ finishFlush: constants.Z_SYNC_FLUSH, chunkSize: 256 << 10 });
  return pipeline(chunks, gunzip, () => undefined);
}

/** What PowerShell's `>` writes. */
async function* decodeUtf16(chunks: Chunks, encoding: string): Chunks {
  const textOf = decoderOf(encoding);
  for await (const chunk of chunks) yield Buffer.from(textOf(chunk));
}

const CODECS: { name: string; magic: Buffer; decode: (chunks: Chunks) => Chunks }[] = [
  { name: 'zstd', magic: ZSTD_MAGIC, decode: decodeZstd },
  { name: 'lz4', magic: LZ4_MAGIC, decode: (chunks) => decodeBlocks(chunks, lz4) },
  { name: 'snappy', magic: SNAPPY_MAGIC, decode: (chunks) => decodeBlocks(chunks, snappy) },
  { name: 'lzf', magic: LZF_MAGIC, decode: (chunks) => decodeBlocks(chunks, lzf) },
  { name: 'gzip', magic: Buffer.from([0x1f, 0x8b]), decode: decodeGzip },
  { name: 'UTF-16', magic: Buffer.from([0xff, 0xfe]), decode: (chunks) => decodeUtf16(chunks, 'utf-16le') },
  { name: 'UTF-16', magic: Buffer.from([0xfe, 0xff]), decode: (chunks) => decodeUtf16(chunks, 'utf-16be') },
];
const ZIP_MAGIC = Buffer.from('PK\x03\x04');
const MAGIC_BYTES = 8;

/** A log's plain bytes. The codec is known by its first bytes, so a file that was renamed still reads. */
export async function* decode(chunks: AsyncGenerator<Buffer>): Chunks {
  let head: Buffer = Buffer.alloc(0);
  let readFailed = false;
  async function* whole(): Chunks {
    yield head;
    try {
      yield* chunks;
    } catch (error) {
      readFailed = true;
      throw error;
    }
  }
  const startsWith = (magic: Buffer): boolean => magic.equals(head.subarray(0, magic.length));

  try {
    while (head.length < MAGIC_BYTES) {
      const next = await chunks.next();
      if (next.done) break;
      head = Buffer.concat([head, next.value]);
    }
    if (startsWith(ZIP_MAGIC))
      throw new UnreadableError('this is a zip archive', 'Unzip it, and name the log inside.');
    const codec = CODECS.find(({ magic }) => startsWith(magic));
    try {
      yield* codec ? codec.decode(whole()) : whole();
    } catch (error) {
      throw codec && !readFailed ? new DamagedError(`its ${codec.name} data is damaged`) : error;
    }
  } finally {
    await chunks.return(undefined);
  }
}
