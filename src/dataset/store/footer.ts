import { createRequire } from 'node:module';
import { buffer } from 'node:stream/consumers';
import { BenchError } from '../../base/errors.js';
import type { Storage } from '../../storage/types.js';

// The only module that knows parquetjs-lite. Its full reader refuses types that Spark writes,
// so only its footer decoder is used.

interface SchemaElement {
  name: string;
  type: number | null;
}

interface ParquetJs {
  ParquetEnvelopeReader: new (
    read: (offset: number, length: number) => Promise<Buffer>,
    close: () => void,
    size: number,
  ) => { readFooter(): Promise<{ num_rows: { valueOf(): number }; schema: SchemaElement[] }> };
}

const PHYSICAL_TYPES = [
  'BOOLEAN',
  'INT32',
  'INT64',
  'INT96',
  'FLOAT',
  'DOUBLE',
  'BYTE_ARRAY',
  'FIXED_LEN_BYTE_ARRAY',
];
const TAIL_BYTES = 64_000;

export interface Footer {
  rows: number;
  /** With Parquet's physical types, such as INT64. */
  columns: { name: string; type: string }[];
}

/** Reads a Parquet file's footer, and none of its rows. undefined if it has no sound footer. */
export async function readFooter(storage: Storage, path: string, bytes: number): Promise<Footer | undefined> {
  const { ParquetEnvelopeReader } = createRequire(import.meta.url)('parquetjs-lite') as ParquetJs;
  const range = async (offset: number, length: number): Promise<Buffer> =>
    buffer(await storage.read(path, { offset, length }));
  if (bytes < 12) return undefined;
  // One request is enough for most footers.
  const tailStart = Math.max(0, bytes - TAIL_BYTES);
  const tail = await range(tailStart, bytes - tailStart);
  const read = async (offset: number, length: number): Promise<Buffer> =>
    offset >= tailStart
      ? tail.subarray(offset - tailStart, offset - tailStart + length)
      : range(offset, length);
  try {
    const footer = await new ParquetEnvelopeReader(read, () => undefined, bytes).readFooter();
    return {
      rows: Number(footer.num_rows.valueOf()),
      columns: footer.schema
        .slice(1)
        .map(({ name, type }) => ({ name, type: PHYSICAL_TYPES[type ?? -1] ?? 'GROUP' })),
    };
  } catch (error) {
    if (error instanceof BenchError) throw error;
    return undefined;
  }
}
