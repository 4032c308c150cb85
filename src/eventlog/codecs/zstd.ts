import { Decompress } from 'fzstd';

export const ZSTD_MAGIC = Buffer.from([0x28, 0xb5, 0x2f, 0xfd]);
/** A log shrinks 20-fold or more, so small steps keep down what is held at once. */
const STEP_BYTES = 32 << 10;

/** The decoder is never told that the input has ended, so a last frame that was cut short is no error. */
export async function* decodeZstd(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const ready: Buffer[] = [];
  const decoder = new Decompress((data) =>
    ready.push(Buffer.from(data.buffer, data.byteOffset, data.length)),
  );
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += STEP_BYTES) {
      decoder.push(chunk.subarray(at, at + STEP_BYTES));
      yield* ready.splice(0);
    }
  }
}
