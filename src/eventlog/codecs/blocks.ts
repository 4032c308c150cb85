/** A stream of blocks that each decompress alone. */
export interface BlockFormat {
  /** Enough of a block to tell its size. */
  headerBytes: number;
  /** The size of the block that starts `bytes`, header included. */
  size(bytes: Buffer): number;
  decode(block: Buffer): Buffer;
}

/** lz4-java's own limit, and far above Spark's 32 kB. A larger size is damage, and must not be allocated. */
export const MAX_BLOCK_BYTES = 32 << 20;

export function check(sound: boolean): void {
  if (!sound) throw new RangeError('bad block');
}

/** A last block that was cut short is left out. */
export async function* decodeBlocks(
  chunks: AsyncIterable<Buffer>,
  format: BlockFormat,
): AsyncGenerator<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    held = Buffer.concat([held, chunk]);
    while (held.length >= format.headerBytes) {
      const size = format.size(held);
      check(size <= 2 * MAX_BLOCK_BYTES);
      if (size > held.length) break;
      yield format.decode(held.subarray(0, size));
      held = held.subarray(size);
    }
  }
}
