import { append, check, MAX_BLOCK_BYTES, repeat, type BlockFormat } from './blocks.js';

export const LZ4_MAGIC = Buffer.from('LZ4Block');
// After the magic: the method (1 byte), then the stored size, the plain size and a checksum (4 each).
const HEADER_BYTES = 21;
const STORED = 0x10;
const MIN_MATCH = 4;

function expand(input: Buffer, size: number): Buffer {
  check(size <= MAX_BLOCK_BYTES);
  const output = Buffer.allocUnsafe(size);
  let at = 0;
  let end = 0;
  const extended = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more; more = input[at++] === 255) length += input.readUInt8(at);
    return length;
  };
  while (at < input.length) {
    const token = input[at++]!;
    const literals = extended(token >> 4);
    end = append(output, end, input, at, literals);
    at += literals;
    if (at === input.length) break;
    const distance = input.readUInt16LE(at);
    at += 2;
    end = repeat(output, end, distance, extended(token & 15) + MIN_MATCH);
  }
  check(end === size);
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
    return (block.readUInt8(8) & 0xf0) === STORED ? body : expand(body, block.readUInt32LE(13));
  },
};
