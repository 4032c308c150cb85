import { ZSTDDecoder } from 'zstddec/stream';
import { check } from './blocks.js';

export const ZSTD_MAGIC = Buffer.from([0x28, 0xb5, 0x2f, 0xfd]);

/** Each frame stands alone, as in Spark's own logs. Frames of 1 MiB take a fifth more room. */
const FRAME_BYTES = 4 << 20;

export async function* encodeZstd(chunks: AsyncIterable<Buffer>): AsyncGenerator<Uint8Array> {
  const { Zstd } = await import('@hpcc-js/wasm-zstd');
  // Its streaming calls share one state, and several logs may be compressed at once.
  const zstd = await Zstd.load();
  let held: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of chunks) {
    held.push(chunk);
    bytes += chunk.length;
    if (bytes < FRAME_BYTES) continue;
    yield zstd.compress(Buffer.concat(held));
    [held, bytes] = [[], 0];
  }
  yield zstd.compress(Buffer.concat(held));
}

/** A last frame that was cut short gives what it has. */
export async function* decodeZstd(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const decoder = new ZSTDDecoder();
  await decoder.init();
  // The library pulls its input without waiting. It yields between two pulls, so one chunk ahead is enough.
  let ahead: Buffer | undefined;
  let patience = 0;
  function* input(): Generator<Buffer> {
    for (let chunk; (chunk = ahead);) {
      [ahead, patience] = [undefined, chunk.length];
      yield chunk;
    }
  }
  const output = decoder.decodeStreaming(input());
  function* decoded(isWanted: () => boolean): Generator<Buffer> {
    for (let step; isWanted() && !(step = output.next()).done;) {
      const { buffer, byteOffset, length } = step.value;
      // On damage it gives nothing, without end. A sound step that gives nothing has used at least a byte.
      check(length > 0 || patience-- > 0);
      if (length > 0) yield Buffer.from(buffer, byteOffset, length);
    }
  }
  for await (const chunk of chunks) {
    if (chunk.length > 0) ahead = chunk;
    yield* decoded(() => ahead !== undefined);
  }
  try {
    yield* decoded(() => true);
  } catch (error) {
    if (!(error instanceof Error && error.message.startsWith('Incomplete stream'))) throw error;
  }
}
