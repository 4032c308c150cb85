// More input, lost pruning and more files.
import { groupBy, sum } from '../../../base/lists.js';
import { formatBytes, formatCount, plural } from '../../../base/units.js';
import type { Profile, ScanProfile } from '../profile.js';
import { excessMs, growth, pairOff, versus, withoutNumbers, type Gap } from './gap.js';

const MORE_INPUT = 1.2;
const MUCH_MORE = 1.5;
/** Spark can miss nearly all the bytes that it reads from local Parquet files. Their size then says more. */
const LEAST_COUNTED = 0.02;
const TIMES_FILES = 3;
const LEAST_MORE_FILES = 50;

type Table = ScanProfile & { scans: number };

/** A table's scans together. */
function tablesOf({ scans }: Profile): Table[] {
  return [...groupBy(scans, ({ name }) => name).values()].map((same) => {
    const total = (key: 'rows' | 'bytes' | 'files' | 'partitions' | 'readBytes'): number | undefined =>
      same.some((scan) => scan[key] !== undefined) ? sum(same.map((scan) => scan[key] ?? 0)) : undefined;
    // The filters that matter are those of the scan that reads most.
    const [largest] = same.toSorted((a, b) => (b.rows ?? 0) - (a.rows ?? 0)) as [ScanProfile];
    return {
      ...largest,
      scans: same.length,
      rows: total('rows'),
      bytes: same.every(({ bytes }) => bytes !== undefined) ? total('bytes') : undefined,
      files: total('files'),
      partitions: total('partitions'),
      readBytes: same.every(({ readBytes }) => readBytes) ? total('readBytes') : undefined,
      ms: sum(same.map(({ ms }) => ms)),
    };
  });
}

function size({ rows, bytes, scans }: Pick<Table, 'rows' | 'bytes' | 'scans'>): string {
  const amount =
    rows === undefined
      ? formatBytes(bytes ?? 0)
      : `${plural(rows, 'row')}${bytes ? ` (${formatBytes(bytes)})` : ''}`;
  return scans > 1 ? `${amount} in ${scans} scans` : amount;
}

/** The columns and functions in some filters, without their values. */
const termsOf = (filters: string): string[] =>
  filters.match(/(?<=\()[a-z_]\w*(?=[ ,)(])|\w+(?= (?:[<>=!]+|(?:NOT )?(?:IN|LIKE)|IS) )|dynamicpruning/gi) ??
  [];
const lacksTerm = (own: string, other: string): boolean =>
  termsOf(other).some((term) => !termsOf(own).includes(term));

function lostPruning(own: Table, other: Table): Omit<Gap, 'kind' | 'ms'> | undefined {
  const where = `, in ${own.name}`;
  if (own.scans !== other.scans) return undefined;
  if (
    lacksTerm(own.partitionFilters, other.partitionFilters) &&
    (growth(own.bytes, other.bytes) ?? growth(own.rows, other.rows) ?? 0) >= MORE_INPUT
  ) {
    const read = (table: Table): string =>
      `${table.partitions === undefined ? size(table) : plural(table.partitions, 'partition')} with ${table.partitionFilters ? `the partition filter ${table.partitionFilters}` : 'no partition filter'}`;
    return versus('reads', read(own), read(other), where);
  }
  const sameFiles = (growth(own.bytes, other.bytes) ?? 1) < MORE_INPUT;
  if (
    (sameFiles || own.iceberg) &&
    lacksTerm(own.pushedFilters, other.pushedFilters) &&
    (growth(own.rows, other.rows) ?? 0) >= MORE_INPUT
  ) {
    const read = ({ rows = 0, files, iceberg, pushedFilters }: Table): string =>
      `${plural(rows, 'row')}${iceberg && files ? ` in ${plural(files, 'file')}` : ''} with ${pushedFilters ? `the pushed filter ${pushedFilters}` : 'no pushed filter'}`;
    return versus('reads', read(own), read(other), where);
  }
  const readsMore = (growth(own.readBytes, other.readBytes) ?? 0) >= MUCH_MORE;
  if (sameFiles && readsMore && own.columns.length > other.columns.length) {
    const read = ({ columns, readBytes = 0 }: Table): string =>
      `${plural(columns.length, 'column')} (${formatBytes(readBytes)})`;
    return versus('reads', read(own), read(other), where);
  }
  return undefined;
}

function moreFiles(own: Table, other: Table, rowGrowth: number): Gap | undefined {
  const { files = 0 } = own;
  const factor = (growth(own.files, other.files) ?? 0) / Math.max(1, rowGrowth);
  if (factor < TIMES_FILES || files - (other.files ?? 0) < LEAST_MORE_FILES) return undefined;
  const words = versus('reads', plural(files, 'file'), formatCount(other.files ?? 0), `, in ${own.name}`);
  return { kind: 'files', ...words, ms: excessMs(own.ms, factor), notable: true };
}

function tableGaps(one: Profile, own: Table, other: Table): Gap[] {
  const rowGrowth = growth(own.rows, other.rows);
  // Rows that a scan adds also cost time in the stages after it.
  const allRows = sum(one.scans.map(({ rows = 0 }) => rows));
  const rowsMs = allRows > 0 ? (one.jobMs * ((own.rows ?? 0) - (other.rows ?? 0))) / allRows : 0;
  // Files can grow in columns that are not read, and what Spark counts as read depends on its version.
  const bytesGrowth = Math.min(
    growth(own.bytes, other.bytes) ?? 1,
    growth(own.readBytes, other.readBytes) ?? Infinity,
  );
  const pruning = lostPruning(own, other);
  if (pruning) {
    const ms = Math.max(
      rowsMs,
      excessMs(own.ms, Math.max(rowGrowth ?? 1, bytesGrowth, growth(own.readBytes, other.readBytes) ?? 1)),
    );
    return [{ kind: 'pruning', ...pruning, ms, notable: true }];
  }
  const files = moreFiles(own, other, rowGrowth ?? bytesGrowth);
  const where = `, in ${own.name}`;
  // Some formats count their rows before the filters that they were given, and others after.
  const sameFormat = own.name.split(' of ')[0] === other.name.split(' of ')[0];
  if ((rowGrowth ?? 0) >= MORE_INPUT && (sameFormat || bytesGrowth >= MORE_INPUT)) {
    const ms = Math.max(rowsMs, excessMs(own.ms, rowGrowth ?? 1));
    return [
      { kind: 'input', ...versus('reads', size(own), size(other), where), ms },
      ...(files ? [files] : []),
    ];
  }
  if (files) return [files];
  if (bytesGrowth < MUCH_MORE) return [];
  const isRead = [own, other].every(({ readBytes = 0, bytes = 0 }) => readBytes >= LEAST_COUNTED * bytes);
  const [more, less] = [own, other].map((table) =>
    formatBytes((isRead ? table.readBytes : table.bytes) ?? 0),
  ) as [string, string];
  const words = {
    message: `reads ${more}, not ${less}, in ${own.name}`,
    reverse: `reads ${less}, not ${more}, in ${other.name}`,
  };
  return [{ kind: 'input', ...words, ms: excessMs(own.ms, bytesGrowth) }];
}

/** For work with no plan, whose scans are not known. */
function totalGaps(one: Profile, other: Profile): Gap[] {
  const factor = growth(one.inputRows, other.inputRows) ?? 1;
  // Python counts its rows in batches, which are not a plan's rows.
  if (one.planned !== other.planned || factor < MORE_INPUT) return [];
  const read = ({ inputRows: rows, inputBytes: bytes }: Profile): string => size({ rows, bytes, scans: 1 });
  return [{ kind: 'input', ...versus('reads', read(one), read(other)), ms: excessMs(one.jobMs, factor) }];
}

export function scanGaps(one: Profile, other: Profile): Gap[] {
  if (!one.planned || !other.planned) return totalGaps(one, other);
  const { pairs, own, others } = pairOff(
    tablesOf(one),
    tablesOf(other),
    ({ name }) => name,
    ({ name, table }) => withoutNumbers(table ?? name),
    ({ columns }) => columns.toSorted().join(),
  );
  // One table for another is still a comparison of two inputs.
  if (own.length === 1 && others.length === 1) pairs.push([own.pop(), others.pop()] as [Table, Table]);
  const added = own.map((table): Gap => ({
    kind: 'input',
    message: `also reads ${size(table)}, in ${table.name}`,
    isNew: true,
    reverse: `has no ${table.name}, which read ${size(table)}`,
    ms: (table.ms * (table.rows ?? 0)) / Math.max(1, table.rows ?? 0, one.inputRows / 2),
  }));
  return [...pairs.flatMap(([table, partner]) => tableGaps(one, table, partner)), ...added];
}

export function writeGaps(one: Profile, other: Profile): Gap[] {
  return pairOff(
    one.writes,
    other.writes,
    ({ name }) => name,
    () => '',
  ).pairs.flatMap(([own, before]) => {
    const factor = own.files / before.files / Math.max(1, growth(one.inputRows, other.inputRows) ?? 1);
    if (factor < TIMES_FILES || own.files - before.files < LEAST_MORE_FILES) return [];
    const words = versus('writes', plural(own.files, 'file'), formatCount(before.files), `, to ${own.name}`);
    return { kind: 'files', topic: 'writes', ...words, ms: excessMs(own.ms, factor), notable: true };
  });
}
