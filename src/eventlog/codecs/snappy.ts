import snappyjs from 'snappyjs';
import { MAX_BLOCK_BYTES, type BlockFormat } from './blocks.js';

export const SNAPPY_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
const STREAM_HEADER_BYTES = 16;
const SIZE_BYTES = 4;

const startsStream = (bytes: Buffer): boolean => bytes.readUInt32BE(0) === SNAPPY_MAGIC.readUInt32BE(0);

/** snappy-java's stream: a header, then raw Snappy blocks that each follow their size. */
export const snappy: BlockFormat = {
  headerBytes: SIZE_BYTES,
  size: (bytes) => (startsStream(bytes) ? STREAM_HEADER_BYTES : SIZE_BYTES + bytes.readUInt32BE(0)),
  decode: (block) =>
    startsStream(block) ? Buffer.alloc(0) : snappyjs.uncompress(block.subarray(SIZE_BYTES), MAX_BLOCK_BYTES),
};
