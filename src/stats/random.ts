import { createHash } from 'node:crypto';

/** Uniform numbers in [0, 1) that depend on the seed alone. Hashing a counter keeps nearby seeds unrelated. */
export function createRandom(seed: number): () => number {
  const BLOCK_BYTES = 4096;
  let block = Buffer.alloc(0);
  let blocks = 0;
  let offset = 0;
  return () => {
    if (offset === block.length) {
      block = createHash('shake128', { outputLength: BLOCK_BYTES }).update(`${seed}:${blocks++}`).digest();
      offset = 0;
    }
    offset += 4;
    return block.readUInt32BE(offset - 4) / 2 ** 32;
  };
}

/** The numbers for one part of a run, such as a trial. The prime keeps the parts of different seeds apart. */
export function seededRandom(seed: number, part: number): () => number {
  return createRandom(seed * 7919 + part);
}

/** A copy in random order. */
export function shuffle<T>(items: readonly T[], random: () => number): T[] {
  return items
    .map((item) => ({ item, place: random() }))
    .sort((a, b) => a.place - b.place)
    .map(({ item }) => item);
}
