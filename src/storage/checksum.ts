import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { createRequire } from 'node:module';
import type * as Crc32 from 'crc-32';

const crc32c = createRequire(import.meta.url)('crc-32/crc32c.js') as typeof Crc32;

/** As GETFILECHECKSUM gives it. */
export interface FileChecksum {
  algorithm: string;
  bytes: string;
}

/**
 * Whether a local file has the checksum that HDFS reports: an MD5 of each block's MD5 of its chunks'
 * CRCs. Undefined for an algorithm other than the default.
 */
export async function hasChecksum(
  file: string,
  remote: FileChecksum & { blockBytes: number },
  signal: AbortSignal,
): Promise<boolean | undefined> {
  const chunkBytes = Number(/^MD5-of-\d+MD5-of-(\d+)CRC32C$/.exec(remote.algorithm)?.[1]);
  if (!chunkBytes) return undefined;
  const blocks: Buffer[] = [];
  let block = createHash('md5');
  let filled = 0;
  const endBlock = (): void => {
    blocks.push(block.digest());
    block = createHash('md5');
    filled = 0;
  };
  const crc = Buffer.alloc(4);
  const reads = createReadStream(file, { highWaterMark: chunkBytes * 2048, signal }) as AsyncIterable<Buffer>;
  for await (const data of reads) {
    for (let at = 0; at < data.length; at += chunkBytes) {
      crc.writeInt32BE(crc32c.buf(data.subarray(at, at + chunkBytes)));
      block.update(crc);
      filled += chunkBytes;
      if (filled >= remote.blockBytes) endBlock();
    }
  }
  if (filled > 0) endBlock();
  // Hadoop digests its whole buffer, which starts at 32 bytes and doubles, with the unused zeros.
  const padded = Math.max(32, 2 ** Math.ceil(Math.log2(blocks.length * 16)));
  // The digest follows the two sizes, of 4 and 8 bytes.
  return remote.bytes.slice(24, 56) === createHash('md5').update(Buffer.concat(blocks, padded)).digest('hex');
}
