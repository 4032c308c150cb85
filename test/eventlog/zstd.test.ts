import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { decode } from '../../src/eventlog/codecs/decode.js';

const BLOCK_BYTES = 50_000;
const plain = Buffer.from(Array.from({ length: 200_000 }, (_, at) => at).join('\n'));

/** A frame with a 128 KiB window, whose blocks are all of one type: 0 is stored as it is, and 3 is reserved. */
function frame(type: number) {
  const parts = [Buffer.from('28b52ffd0038', 'hex')];
  for (let at = 0; at < plain.length; at += BLOCK_BYTES) {
    const block = plain.subarray(at, at + BLOCK_BYTES);
    const header = Buffer.alloc(3);
    header.writeUIntLE((block.length << 3) | (type << 1) | Number(at + BLOCK_BYTES >= plain.length), 0, 3);
    parts.push(header, block);
  }
  return Buffer.concat(parts);
}

function decoded(bytes: Buffer) {
  const pieces = [bytes.subarray(0, 100_001), bytes.subarray(100_001)];
  return buffer(decode(Readable.from(pieces)[Symbol.asyncIterator]() as AsyncGenerator<Buffer>));
}

test('a long stream comes out whole and in order', async () => {
  expect((await decoded(frame(0))).equals(plain)).toBe(true);
});

test('a stream that was cut short gives what it has', async () => {
  const cut = frame(0).subarray(0, 10.5 * BLOCK_BYTES);
  // Less the frame's header, and those of eleven blocks.
  expect((await decoded(cut)).equals(plain.subarray(0, cut.length - 6 - 11 * 3))).toBe(true);
});

test('damage is an error, not a wait', async () => {
  await expect(decoded(frame(3))).rejects.toThrow('its zstd data is damaged');
});
