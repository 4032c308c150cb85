export function decode(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  return chunks;
}
