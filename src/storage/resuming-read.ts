import { Readable } from 'node:stream';
import { formatCount } from '../base/units.js';
import { answerTimeoutMs } from './endpoint.js';
import { HdfsFault } from './faults.js';
import type { Answer } from './transfer.js';

type Chunk = Buffer | undefined;

/** Runs `work` on an answer that starts `from` bytes in, and again after a fault that may pass. */
type Attempt = (from: number, work: (answer: Answer) => Promise<Chunk>) => Promise<Chunk>;

async function* chunksOf(bytes: number, attempt: Attempt): AsyncGenerator<Buffer> {
  let done = 0;
  let open: Answer & { chunks: AsyncIterator<Buffer> };
  let close = (): void => undefined;

  async function next(): Promise<Chunk> {
    // Only while it waits: a reader that is slow to take the bytes is no fault of the server's.
    open.body.socket?.setTimeout(answerTimeoutMs());
    try {
      const chunk = await open.chunks.next();
      if (!chunk.done) return chunk.value;
      if (done >= bytes) return undefined;
      throw new Error(`${formatCount(done)} of ${formatCount(bytes)} bytes arrived`);
    } catch (error) {
      throw open.faultOf(error);
    } finally {
      open.body.socket?.setTimeout(0);
    }
  }

  const reopen = (): Promise<Chunk> =>
    attempt(done, (answer) => {
      close();
      close = () => void answer.body.destroy();
      open = { ...answer, chunks: answer.body[Symbol.asyncIterator]() as AsyncIterator<Buffer> };
      return next();
    });

  // An attempt that brought some bytes is followed by a fresh series, so only those that bring none can run out.
  async function afterFault(error: unknown): Promise<Chunk> {
    if (!(error instanceof HdfsFault)) throw error;
    return done >= bytes ? undefined : reopen();
  }

  try {
    for (let chunk = await reopen(); chunk; chunk = await next().catch(afterFault)) {
      done += chunk.length;
      yield chunk;
    }
  } finally {
    close();
  }
}

/** A read that goes on from where it was cut or stalled. It gives at least `bytes`, or an error. */
export function resumingRead(bytes: number, attempt: Attempt): Readable {
  return Readable.from(chunksOf(bytes, attempt), { objectMode: false });
}
