import { decompress } from 'lzfjs';
import { check, type BlockFormat } from './blocks.js';

export const LZF_MAGIC = Buffer.from('ZV');
// After the magic: whether it is compressed (1 byte), the stored size (2), and if compressed the plain size (2).
const STORED_HEADER = 5;
const COMPRESSED_HEADER = 7;

export const lzf: BlockFormat = {
  headerBytes: STORED_HEADER,
  size(bytes) {
    check(LZF_MAGIC.equals(bytes.subarray(0, LZF_MAGIC.length)));
    return (bytes[2] ? COMPRESSED_HEADER : STORED_HEADER) + bytes.readUInt16BE(3);
  },
  decode(block) {
    if (!block[2]) return block.subarray(STORED_HEADER);
    const plain = decompress(block.subarray(COMPRESSED_HEADER));
    check(plain.length === block.readUInt16BE(5));
    return plain;
  },
};
