import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { packagePath } from '../../base/paths.js';

export const ZSTD_MAGIC = Buffer.from([0x28, 0xb5, 0x2f, 0xfd]);
/** A log shrinks 20-fold or more, so small steps keep down what is held at once. */
const STEP_BYTES = 16 << 10;
const STEPS_AHEAD = 4;

/** Decodes in a thread of its own, since that takes longer than reading the events does. */
export async function* decodeZstd(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const worker = new Worker(packagePath('dist/eventlog/codecs/zstd-worker.js'), { execArgv: [] });
  const replies = on(worker, 'message');
  async function* nextReply(): AsyncGenerator<Buffer> {
    const [blocks] = (await replies.next()).value as [Uint8Array[]];
    for (const { buffer, byteOffset, length } of blocks) yield Buffer.from(buffer, byteOffset, length);
  }
  try {
    let ahead = 0;
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += STEP_BYTES) {
        // A copy, because a view would take the whole chunk with it.
        worker.postMessage(new Uint8Array(chunk.subarray(at, at + STEP_BYTES)));
        if (ahead < STEPS_AHEAD) ahead++;
        else yield* nextReply();
      }
    }
    for (; ahead > 0; ahead--) yield* nextReply();
  } finally {
    await worker.terminate();
  }
}
