// Folders such as country=DE give a CSV file more columns.
import type { Column } from '../../../suite/model/types.js';
import type { Partition } from '../../find/files.js';
import { findColumns } from '../names.js';
import type { CsvShape } from './shape.js';

const namesOf = (partitions: Partition[]): string[] => partitions.map(({ name }) => name);

/** Those of a table's columns that the file itself must hold. */
export function inFile(columns: Column[] | undefined, partitions: Partition[]): Column[] | undefined {
  const found = findColumns(columns ?? [], namesOf(partitions));
  return columns?.filter((_, at) => found[at] === -1);
}

/** With no `columns`, the folders' come after the file's own, as in Spark. */
export function withPartitions(
  shape: CsvShape,
  columns: Column[] | undefined,
  partitions: Partition[],
): CsvShape {
  if (!columns) {
    const found = findColumns(partitions, shape.names);
    const added = partitions.filter((_, at) => found[at] === -1);
    return {
      ...shape,
      names: [...shape.names, ...namesOf(added)],
      positions: [...shape.positions, ...added],
    };
  }
  const own = [...shape.positions];
  return {
    ...shape,
    names: columns.map(({ name }) => name),
    positions: findColumns(columns, namesOf(partitions)).map((at) => partitions[at] ?? own.shift() ?? 0),
  };
}
