import type { Layout } from '../../model/types.js';
import type { SuiteDocument } from '../document.js';
import type { WrittenSuite } from '../schema.js';

const PARQUET = ['none', 'snappy', 'gzip', 'lz4', 'zstd'];
const TEXT = ['none', 'gzip', 'bzip2'];

/** Those that need no native library. */
const CODECS: Record<Layout['format'], string[]> = {
  parquet: PARQUET,
  delta: PARQUET,
  orc: ['none', 'snappy', 'zlib', 'lz4', 'zstd'],
  avro: ['none', 'snappy', 'deflate', 'bzip2', 'xz', 'zstandard'],
  csv: TEXT,
  json: TEXT,
};

function problemOf(name: string, layout: Layout): [message: string, remedy: string] | undefined {
  const { format, compression, bucketBy, buckets, files, partitionBy = [], sortBy = [] } = layout;
  if (name === 'default') return ['default stands for a table as it is stored', 'Choose another name.'];
  if (compression && !CODECS[format].includes(compression))
    return [
      `${format} cannot be compressed with ${compression}`,
      `Use one of: ${CODECS[format].join(', ')}.`,
    ];
  if (!bucketBy !== !buckets) return ['bucketBy and buckets go together', 'Give both, or neither.'];
  if (buckets && files) return ['each bucket is a file, so files cannot apply', 'Remove files.'];
  if (buckets && format === 'delta') return ['Delta has no buckets', 'Choose another format.'];
  const twice = [...(bucketBy ?? []), ...sortBy].find((column) => partitionBy.includes(column));
  return twice === undefined
    ? undefined
    : [`${twice} has one value in each partition, so it cannot sort or bucket it`, 'Name it only once.'];
}

export function buildLayouts(
  document: SuiteDocument,
  written: WrittenSuite['layouts'],
): Record<string, Layout> {
  const layouts = document.entries(['layouts'], written).map(([name, { format = 'parquet', ...keys }]) => {
    const layout = { format, ...keys };
    const problem = problemOf(name, layout);
    if (problem) document.report(['layouts', name], ...problem);
    return [name, layout] as const;
  });
  return Object.fromEntries(layouts);
}
