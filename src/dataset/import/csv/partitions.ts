// Folders such as country=DE give a CSV file more columns.
import { InputError } from '../../../base/errors.js';
import { listSome } from '../../../base/lists.js';
import type { Column } from '../../../suite/model/types.js';
import type { Partition } from '../../find/data-files.js';
import { findColumns, namesOf } from '../headers.js';
import type { Reading } from '../reading.js';
import { findShape } from './dialect.js';

type Found = ReturnType<typeof findShape>;

/** With no `columns`, the folders' come after the file's own, as in Spark. */
function withFolders({ shape, header }: Found, partitions: Partition[]): Found {
  const found = findColumns(namesOf(partitions), shape.names);
  const added = partitions.filter((_, at) => found[at] === -1);
  const names = [...shape.names, ...namesOf(added)];
  const positions = [...shape.positions, ...added];
  return { header, shape: { ...shape, names, positions } };
}

/** The declared columns that the file lacks are taken from its folders. */
function filledIn(find: (own: Column[]) => Found, columns: Column[], partitions: Partition[]): Found {
  const inFolders = findColumns(namesOf(columns), namesOf(partitions));
  const without = (): Found => find(columns.filter((_, at) => inFolders[at] === -1));
  let found = inFolders.every((at) => at === -1) ? without() : undefined;
  try {
    found ??= find(columns);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    found = without();
  }
  const { header, shape } = found;
  const positions = columns.map(
    ({ name }, at) => shape.positions[shape.names.indexOf(name)] ?? partitions[inFolders[at] ?? -1] ?? 0,
  );
  return { header, shape: { ...shape, names: namesOf(columns), positions } };
}

/** Where a file has a column of its folder's name, the file's own values stand. */
export function shapeWithPartitions(
  start: string,
  file: string,
  columns: Column[] | undefined,
  partitions: Partition[],
  reading: Reading,
): Found {
  const find = (own?: Column[]): Found => findShape(start, file, own, reading);
  if (!columns) return withFolders(find(), partitions);
  const found = filledIn(find, columns, partitions);
  const offered = [...(found.header?.cells ?? []), ...namesOf(partitions)].filter((name) => name.trim());
  const used = findColumns(offered, namesOf(columns));
  const lost = offered.filter((_, at) => used[at] === -1);
  if (lost.length > 0 && !reading.table.columns)
    reading.warn(`${file}: some values are left out, since the table's first file lacks ${listSome(lost)}`);
  return found;
}
