// More input, lost pruning and more files.
import { groupBy, sum } from '../../../base/lists.js';
import { formatBytes, formatCount, plural } from '../../../base/units.js';
import type { Profile, ScanProfile } from '../profile.js';
import {
  excessMs,
  growth,
  inputGrowth,
  pairByName,
  pairOff,
  versus,
  withoutNumbers,
  type Excess,
} from './excess.js';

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

/** If `own` lost a filter or reads more columns: how to say what a side reads, so that this shows. */
function lostPruning(own: Table, other: Table): ((table: Table) => string) | undefined {
  if (own.scans !== other.scans) return undefined;
  const [moreBytes, moreRows] = [growth(own.bytes, other.bytes), growth(own.rows, other.rows) ?? 0];
  if (lacksTerm(own.partitionFilters, other.partitionFilters) && (moreBytes ?? moreRows) >= MORE_INPUT) {
    return (table) =>
      `${table.partitions === undefined ? size(table) : plural(table.partitions, 'partition')} with ${table.partitionFilters ? `the partition filter ${table.partitionFilters}` : 'no partition filter'}`;
  }
  const sameFiles = (moreBytes ?? 1) < MORE_INPUT;
  if (
    (sameFiles || own.iceberg) &&
    lacksTerm(own.pushedFilters, other.pushedFilters) &&
    moreRows >= MORE_INPUT
  ) {
    return ({ rows = 0, files, iceberg, pushedFilters }) =>
      `${plural(rows, 'row')}${iceberg && files ? ` in ${plural(files, 'file')}` : ''} with ${pushedFilters ? `the pushed filter ${pushedFilters}` : 'no pushed filter'}`;
  }
  const readsMore = (growth(own.readBytes, other.readBytes) ?? 0) >= MUCH_MORE;
  if (sameFiles && readsMore && own.columns.length > other.columns.length)
    return ({ columns, readBytes = 0 }) => `${plural(columns.length, 'column')} (${formatBytes(readBytes)})`;
  return undefined;
}

function moreFiles(own: Table, other: Table, rowGrowth: number): Excess[] {
  const { files = 0 } = own;
  const factor = (growth(own.files, other.files) ?? 0) / Math.max(1, rowGrowth);
  if (factor < TIMES_FILES || files - (other.files ?? 0) < LEAST_MORE_FILES) return [];
  const words = versus('reads', plural(files, 'file'), formatCount(other.files ?? 0), `, in ${own.name}`);
  return [{ kind: 'files', ...words, ms: excessMs(own.ms, factor), notable: true }];
}

function tableExcess(one: Profile, own: Table, other: Table): Excess[] {
  const rowGrowth = growth(own.rows, other.rows);
  // Rows that a scan adds also cost time in the stages after it.
  const allRows = sum(one.scans.map(({ rows = 0 }) => rows));
  const rowsMs = allRows > 0 ? (one.jobMs * ((own.rows ?? 0) - (other.rows ?? 0))) / allRows : 0;
  // Files can grow in columns that are not read, and what Spark counts as read depends on its version.
  const readGrowth = growth(own.readBytes, other.readBytes);
  const bytesGrowth = Math.min(growth(own.bytes, other.bytes) ?? 1, readGrowth ?? Infinity);
  const reads = (say: (table: Table) => string) => versus('reads', say(own), say(other), `, in ${own.name}`);
  const pruning = lostPruning(own, other);
  if (pruning) {
    const ms = Math.max(rowsMs, excessMs(own.ms, Math.max(rowGrowth ?? 1, bytesGrowth, readGrowth ?? 1)));
    return [{ kind: 'pruning', ...reads(pruning), ms, notable: true }];
  }
  const files = moreFiles(own, other, rowGrowth ?? bytesGrowth);
  // Some formats count their rows before the filters that they were given, and others after.
  if (rowGrowth && rowGrowth >= MORE_INPUT && (own.reader === other.reader || bytesGrowth >= MORE_INPUT))
    return [{ kind: 'input', ...reads(size), ms: Math.max(rowsMs, excessMs(own.ms, rowGrowth)) }, ...files];
  if (files.length > 0 || bytesGrowth < MUCH_MORE) return files;
  const isRead = [own, other].every(({ readBytes = 0, bytes = 0 }) => readBytes >= LEAST_COUNTED * bytes);
  const amount = (table: Table): string => formatBytes((isRead ? table.readBytes : table.bytes) ?? 0);
  const reverse = `reads ${amount(other)}, not ${amount(own)}, in ${other.name}`;
  return [{ kind: 'input', ...reads(amount), reverse, ms: excessMs(own.ms, bytesGrowth) }];
}

/** For work with no plan, whose scans are not known. */
function unplannedExcess(one: Profile, other: Profile): Excess[] {
  const factor = inputGrowth(one, other);
  // Python counts its rows in batches, which are not a plan's rows.
  if (one.planned !== other.planned || factor < MORE_INPUT) return [];
  const read = ({ inputRows: rows, inputBytes: bytes }: Profile): string => size({ rows, bytes, scans: 1 });
  return [{ kind: 'input', ...versus('reads', read(one), read(other)), ms: excessMs(one.jobMs, factor) }];
}

export function scanExcess(one: Profile, other: Profile): Excess[] {
  if (!one.planned || !other.planned) return unplannedExcess(one, other);
  const { pairs, own, others } = pairOff(
    tablesOf(one),
    tablesOf(other),
    ({ name }) => name,
    ({ name, table }) => withoutNumbers(table ?? name),
    ({ columns }) => columns.toSorted().join(),
  );
  // One table for another is still a comparison of two inputs.
  if (own.length === 1 && others.length === 1) pairs.push([own.pop(), others.pop()] as [Table, Table]);
  const added = own.map((table): Excess => ({
    kind: 'input',
    message: `also reads ${size(table)}, in ${table.name}`,
    isNew: true,
    reverse: `has no ${table.name}, which read ${size(table)}`,
    ms: (table.ms * (table.rows ?? 0)) / Math.max(1, table.rows ?? 0, one.inputRows / 2),
  }));
  return [...pairs.flatMap(([table, partner]) => tableExcess(one, table, partner)), ...added];
}

export function writeExcess(one: Profile, other: Profile): Excess[] {
  return pairByName(one.writes, other.writes).pairs.flatMap(([own, before]) => {
    const factor = own.files / before.files / inputGrowth(one, other);
    if (factor < TIMES_FILES || own.files - before.files < LEAST_MORE_FILES) return [];
    const words = versus('writes', plural(own.files, 'file'), formatCount(before.files), `, to ${own.name}`);
    return { kind: 'files', topic: 'writes', ...words, ms: excessMs(own.ms, factor), notable: true };
  });
}
