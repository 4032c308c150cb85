import { createRequire } from 'node:module';
import { BenchError } from '../../base/errors.js';
import { sum } from '../../base/lists.js';

// The only module that knows parquetjs-lite. Its full reader refuses types that Spark writes,
// so only its footer decoder is used.

interface SchemaElement {
  name: string;
  type: number | null;
}

type Int64 = { valueOf(): number } | null;

interface FileMetaData {
  num_rows: Int64;
  schema: SchemaElement[];
  row_groups: { columns: { meta_data: { total_compressed_size: Int64 } | null }[] }[];
  key_value_metadata: { key: string }[] | null;
}

export type ReadRange = (offset: number, length: number) => Promise<Buffer>;

interface ParquetJs {
  ParquetEnvelopeReader: new (
    read: ReadRange,
    close: () => void,
    size: number,
  ) => { readFooter(): Promise<FileMetaData> };
}

let library: ParquetJs | undefined;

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
/** PAR1 at each end, and the footer's length. */
const FRAME_BYTES = 12;

export interface Footer {
  rows: number;
  /** With Parquet's physical types, such as INT64. */
  columns: { name: string; type: string }[];
  /** The same for files whose columns and types are the same. */
  schema: string;
  /** The keys of its writer's notes. */
  keys: string[];
  /** What is neither its rows nor the footer: indexes, padding, or another file. */
  otherBytes: number;
}

/** Reads a Parquet file's footer, and none of its rows. undefined if it has no sound footer. */
export async function readFooter(range: ReadRange, bytes: number): Promise<Footer | undefined> {
  library ??= createRequire(import.meta.url)('parquetjs-lite') as ParquetJs;
  if (bytes < FRAME_BYTES) return undefined;
  // One request is enough for most footers.
  const tailStart = Math.max(0, bytes - TAIL_BYTES);
  const tail = await range(tailStart, bytes - tailStart);
  const read = async (offset: number, length: number): Promise<Buffer> =>
    offset >= tailStart
      ? tail.subarray(offset - tailStart, offset - tailStart + length)
      : range(offset, length);
  try {
    const footer = await new library.ParquetEnvelopeReader(read, () => undefined, bytes).readFooter();
    const chunks = footer.row_groups.flatMap(({ columns }) => columns);
    const rowBytes = sum(chunks.map(({ meta_data }) => Number(meta_data?.total_compressed_size)));
    return {
      rows: Number(footer.num_rows),
      schema: JSON.stringify(footer.schema.slice(1)),
      keys: footer.key_value_metadata?.map(({ key }) => key) ?? [],
      otherBytes: bytes - rowBytes - tail.readUInt32LE(tail.length - 8) - FRAME_BYTES,
      columns: footer.schema
        .slice(1)
        .map(({ name, type }) => ({ name, type: PHYSICAL_TYPES[type ?? -1] ?? 'GROUP' })),
    };
  } catch (error) {
    if (error instanceof BenchError) throw error;
    return undefined;
  }
}
