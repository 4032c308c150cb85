// The only module that knows parquetjs-lite. Its full reader refuses types that Spark writes,
// so only its decoder of footers is used.
import { createRequire } from 'node:module';
import { sum } from '../../base/lists.js';

interface FileMetaData {
  num_rows: number;
  schema: { name: string; type: number | null }[];
  row_groups: { columns: { meta_data: { total_compressed_size: number } | null }[] }[];
  key_value_metadata: { key: string }[] | null;
  read(protocol: object): void;
}

const parquet = createRequire(import.meta.url)('parquetjs-lite/gen-nodejs/parquet_types') as {
  FileMetaData: new () => FileMetaData;
  Type: Record<string, number>;
};
const thrift = createRequire(import.meta.url)('parquetjs-lite/modules/thrift-lite') as {
  TFramedTransport: new (bytes: Buffer) => object;
  TCompactProtocol: new (transport: object) => { readByte(): number };
};

/** The library makes three buffers for each 64-bit number, which took most of the time. A double holds any size or count. */
class Protocol extends thrift.TCompactProtocol {
  readI64(): number {
    let zigzag = 0;
    for (let weight = 1; ; weight *= 0x80) {
      const byte = this.readByte();
      zigzag += (byte & 0x7f) * weight;
      if (!(byte & 0x80)) return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
    }
  }
}

const PHYSICAL_TYPES = Object.keys(parquet.Type);
const MAGIC = 'PAR1';
/** One request is then enough for most footers. */
const TAIL_BYTES = 64_000;
/** After the footer: its length, and MAGIC. */
const END_BYTES = 8;

export type ReadRange = (offset: number, length: number) => Promise<Buffer>;

interface Footer {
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
  if (bytes < MAGIC.length + END_BYTES) return undefined;
  const tailStart = Math.max(0, bytes - TAIL_BYTES);
  const tail = await range(tailStart, bytes - tailStart);
  if (tail.subarray(-MAGIC.length).toString() !== MAGIC) return undefined;
  const length = tail.readUInt32LE(tail.length - END_BYTES);
  const start = bytes - END_BYTES - length;
  if (start < MAGIC.length) return undefined;
  const encoded = start >= tailStart ? tail.subarray(start - tailStart) : await range(start, length);
  try {
    const footer = new parquet.FileMetaData();
    footer.read(new Protocol(new thrift.TFramedTransport(encoded)));
    const chunks = footer.row_groups.flatMap(({ columns }) => columns);
    const rowBytes = sum(chunks.map(({ meta_data }) => Number(meta_data?.total_compressed_size)));
    const fields = footer.schema.slice(1);
    return {
      rows: footer.num_rows,
      columns: fields.map(({ name, type }) => ({ name, type: PHYSICAL_TYPES[type ?? -1] ?? 'GROUP' })),
      schema: JSON.stringify(fields),
      keys: footer.key_value_metadata?.map(({ key }) => key) ?? [],
      otherBytes: start - MAGIC.length - rowBytes,
    };
  } catch {
    return undefined;
  }
}
