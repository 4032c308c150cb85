// Answers each piece of a zstd stream with the blocks that it completes.
import { parentPort } from 'node:worker_threads';
import { Decompress } from 'fzstd';

const ready: Uint8Array[] = [];
const decoder = new Decompress((block) => ready.push(block));

// The decoder is never told that the input has ended, so a last frame that was cut short is no error.
parentPort?.on('message', (piece: Uint8Array) => {
  decoder.push(piece);
  parentPort?.postMessage(ready.splice(0));
});
