import { xxHash32 } from 'js-xxhash';
import { decompressBlock } from 'lz4js';
import { check, MAX_BLOCK_BYTES, type BlockFormat } from './blocks.js';

export const LZ4_MAGIC = Buffer.from('LZ4Block');
// After the magic: the method (1 byte), then the stored size, the plain size and a checksum (4 each).
const HEADER_BYTES = 21;
const STORED = 0x10;
const SEED = 0x9747b28c;
const CHECKSUM_BITS = 0xfffffff;

function expand(input: Buffer, size: number): Buffer {
  check(size <= MAX_BLOCK_BYTES);
  const output = Buffer.allocUnsafe(size);
  check(decompressBlock(input, output, 0, input.length, 0) === size);
  return output;
}

/** lz4-java's block stream, which is not the standard LZ4 frame. */
export const lz4: BlockFormat = {
  headerBytes: HEADER_BYTES,
  size(bytes) {
    check(LZ4_MAGIC.equals(bytes.subarray(0, LZ4_MAGIC.length)));
    return HEADER_BYTES + bytes.readUInt32LE(9);
  },
  decode(block) {
    const body = block.subarray(HEADER_BYTES);
    const plain = (block.readUInt8(8) & 0xf0) === STORED ? body : expand(body, block.readUInt32LE(13));
    // The empty block that ends a stream has no checksum.
    check(plain.length === 0 || (xxHash32(plain, SEED) & CHECKSUM_BITS) === block.readUInt32LE(17));
    return plain;
  },
};
