// Finds the present state of an Iceberg table that is given by its folder, with no catalog to ask.
import { basename } from 'node:path';
import { InputError } from '../../base/errors.js';
import { shownPath, type Disk, type DiskEntry } from './disk.js';
import { ICEBERG_METADATA, textAtStart } from './sniff.js';

/** Every writer puts the table's id among the first keys, ahead of its schemas and snapshots. */
const ID_WITHIN_BYTES = 4000;

const REMEDY =
  "Name the .metadata.json file that the table's catalog points to, or give the table by `catalog`.";

const versionOf = ({ path }: DiskEntry): number => Number(ICEBERG_METADATA.exec(basename(path))?.[1] ?? -1);

async function tableId({ path }: DiskEntry, disk: Disk): Promise<string | undefined> {
  return /"table-uuid"\s*:\s*"([^"]+)"/.exec(await textAtStart(path, disk, ID_WITHIN_BYTES))?.[1];
}

export async function newestMetadata(folder: string, disk: Disk): Promise<DiskEntry> {
  const states = (await disk.list(`${folder}/metadata`)).filter((entry) => versionOf(entry) >= 0);
  states.sort((one, other) => versionOf(other) - versionOf(one));
  const [newest, next] = states as [DiskEntry, DiskEntry?];
  // A table that is dropped keeps its files, and one that is made again counts from 0 beside them.
  const id = await tableId(newest, disk);
  const lastWritten = states.toSorted((one, other) => other.modifiedMs - one.modifiedMs);
  for (const state of lastWritten.slice(0, disk.mostOpened)) {
    const other = await tableId(state, disk);
    if (id !== undefined && other !== undefined && other !== id)
      throw new InputError(
        `${shownPath(folder)} holds two Iceberg tables, as when one is dropped and made again: ${basename(newest.path)} is of one, and ${basename(state.path)} of the other`,
        REMEDY,
      );
  }
  if (!next || versionOf(newest) !== versionOf(next)) return newest;
  throw new InputError(
    `${shownPath(folder)} has two newest states, ${basename(newest.path)} and ${basename(next.path)}, and only its catalog knows which holds`,
    REMEDY,
  );
}
