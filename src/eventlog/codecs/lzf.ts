import { append, check, repeat, type BlockFormat } from './blocks.js';

export const LZF_MAGIC = Buffer.from('ZV');
// After the magic: whether it is compressed (1 byte), the stored size (2), and if compressed the plain size (2).
const STORED_HEADER = 5;
const COMPRESSED_HEADER = 7;

function expand(input: Buffer, size: number): Buffer {
  const output = Buffer.allocUnsafe(size);
  let end = 0;
  for (let at = 0; at < input.length;) {
    const control = input[at++]!;
    if (control < 32) {
      end = append(output, end, input, at, control + 1);
      at += control + 1;
    } else {
      const length = (control >> 5) + 2 + (control >> 5 === 7 ? input.readUInt8(at++) : 0);
      end = repeat(output, end, ((control & 31) << 8) + input.readUInt8(at++) + 1, length);
    }
  }
  check(end === size);
  return output;
}

export const lzf: BlockFormat = {
  headerBytes: STORED_HEADER,
  size(bytes) {
    check(LZF_MAGIC.equals(bytes.subarray(0, LZF_MAGIC.length)));
    return (bytes[2] ? COMPRESSED_HEADER : STORED_HEADER) + bytes.readUInt16BE(3);
  },
  decode: (block) =>
    block[2]
      ? expand(block.subarray(COMPRESSED_HEADER), block.readUInt16BE(5))
      : block.subarray(STORED_HEADER),
};
