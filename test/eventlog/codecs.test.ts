// Streams written out from the formats' descriptions. test/slow/eventlog.test.ts reads what Spark writes.
import fc from 'fast-check';
import { xxHash32 } from 'js-xxhash';
import { expect, test } from 'vitest';
import { decode } from '../../src/eventlog/codecs/decode.js';
import { UnreadableError } from '../../src/eventlog/files/unreadable.js';

const bytes = (...parts: (string | number[])[]) =>
  Buffer.concat(
    parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : Buffer.from(part))),
  );

function lz4Block(method: number, plain: string, body: Buffer): Buffer {
  const block = bytes(
    'LZ4Block',
    [method, body.length, 0, 0, 0, plain.length, 0, 0, 0, 0, 0, 0, 0],
    [...body],
  );
  block.writeUInt32LE(xxHash32(plain, 0x9747b28c) & 0xfffffff, 17);
  return block;
}

const PLAIN = `${'ab'.repeat(11)}!end`;

// Each has "ab", a copy of 20 bytes from 2 back, "!", and then a second block.
const STREAMS = {
  lz4: Buffer.concat([
    lz4Block(0x25, `${'ab'.repeat(11)}!`, bytes([0x2f], 'ab', [2, 0, 1, 0x10], '!')),
    lz4Block(0x15, 'end', bytes('end')),
  ]),
  lzf: bytes('ZV', [1, 0, 8, 0, 23, 1], 'ab', [0xe0, 11, 1, 0], '!', 'ZV', [0, 0, 3], 'end'),
  snappy: bytes(
    '\x82SNAPPY\0',
    [0, 0, 0, 1, 0, 0, 0, 1],
    [0, 0, 0, 9, 23, 1 << 2],
    'ab',
    [(19 << 2) | 2, 2, 0, 0],
    '!',
    [0, 0, 0, 5, 3, 2 << 2],
    'end',
  ),
};

async function plain(stream: Buffer): Promise<string> {
  async function* oneByOne() {
    for (const byte of stream) yield Buffer.of(byte);
  }
  let text = '';
  for await (const chunk of decode(oneByOne())) text += chunk.toString();
  return text;
}

test.each(Object.entries(STREAMS))(
  '%s decodes, and leaves out a block that is cut short',
  async (_, stream) => {
    expect(await plain(stream)).toBe(PLAIN);
    expect(await plain(stream.subarray(0, -1))).toBe(PLAIN.slice(0, 23));
  },
);

test('a copy from before the start is damage', async () => {
  const stream = lz4Block(0x25, `${'ab'.repeat(11)}!`, bytes([0x2f], 'ab', [9, 0, 1, 0x10], '!'));
  await expect(plain(stream)).rejects.toThrow('its lz4 data is damaged');
});

test.each(Object.entries(STREAMS))('damage to %s never escapes as another error', async (_, stream) => {
  const property = fc.asyncProperty(fc.nat(stream.length - 1), fc.nat(255), async (at, byte) => {
    const outcome = await plain(Buffer.from(stream).fill(byte, at, at + 1)).catch((error) => error);
    expect(typeof outcome === 'string' || outcome instanceof UnreadableError).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test("lz4's checksum finds a changed letter", async () => {
  const changed = Buffer.from(STREAMS.lz4).fill('E', STREAMS.lz4.length - 3, STREAMS.lz4.length - 2);
  await expect(plain(changed)).rejects.toThrow('its lz4 data is damaged');
});
