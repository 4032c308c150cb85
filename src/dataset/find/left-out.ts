// Which files of a folder Spark reads. A property test holds these rules to the real Spark.
import { basename, extname } from 'node:path';
import { InputError } from '../../base/errors.js';
import { distinct, groupBy, listSome } from '../../base/lists.js';
import { shownPath, type Disk, type DiskEntry } from './disk.js';
import { asFile, splitFolders, isPartitioned, partitionsOf, rootOf, type DataFile } from './data-files.js';

const CAUSES = {
  hidden: 'Spark reads no name that starts with _ or a dot',
  copying: 'a name that ends in ._COPYING_ is a copy that has not finished',
  subfolder: 'Spark enters only folders such as key=value',
  stray: "only files in the table's key=value folders are read",
  backup: "a name like that is an editor's backup",
  empty: 'there is nothing in it',
  uncommitted: "the folder's own records say that a write failed, or was replaced",
};

/** A file or a folder that may hold rows, and is no part of the table. */
export interface LeftOut {
  path: string;
  cause: keyof typeof CAUSES;
}

/** Spark leaves these out by itself. It would read the others, or look for the table's columns in them. */
export const LEFT_OUT_BY_SPARK: LeftOut['cause'][] = ['hidden', 'copying', 'subfolder'];

const NATURAL_ORDER = new Intl.Collator('en', { numeric: true });

/** What writers and tools leave beside their files. It holds no rows, so it is not named. */
const MARKER =
  /^(_SUCCESS|_(common_|spark_)?metadata|_(committed|started)_.*|\..*\.crc|\.DS_Store|\.git(keep|ignore|attributes))$/;

export function isHidden(name: string): boolean {
  return /^(\.|_[^=]*$)|\._COPYING_$/.test(name);
}

export function hiddenOnes(entries: DiskEntry[]): LeftOut[] {
  return entries
    .filter(({ path, isFolder, bytes }) => (isFolder || bytes > 0) && !MARKER.test(basename(path)))
    .map(({ path }) => ({ path, cause: path.endsWith('._COPYING_') ? 'copying' : 'hidden' }));
}

export function inNameOrder<T extends { path: string }>(items: T[]): T[] {
  return items.toSorted((one, other) => NATURAL_ORDER.compare(one.path, other.path));
}

/** Every file at any depth, but for the names that `skips`. */
export async function filesUnder(
  root: DiskEntry,
  disk: Disk,
  skips: (name: string) => boolean,
): Promise<{ files: DataFile[]; skipped: DiskEntry[] }> {
  if (!root.isFolder) return { files: [asFile(root)], skipped: [] };
  const [files, skipped]: [DataFile[], DiskEntry[]] = [[], []];
  const enter = async (folder: string): Promise<void> => {
    const inner: string[] = [];
    for (const entry of await disk.list(folder)) {
      const { path, bytes, isFolder } = entry;
      if (skips(basename(path))) skipped.push(entry);
      else if (isFolder) inner.push(path);
      else files.push({ path, name: path.slice(root.path.length + 1), bytes });
    }
    await Promise.all(inner.map(enter));
  };
  await enter(root.path);
  return { files: inNameOrder(files), skipped: inNameOrder(skipped) };
}

/** Spark would lose the files that lie beside a partition's folder, in silence, or else fail. */
export function refuseUnevenFolders(table: string, files: DataFile[]): void {
  const layoutOf = (file: DataFile): string =>
    [...splitFolders(file).above, ...partitionsOf(file).map(({ name }) => `${name}=`)]
      .join('/')
      .toLowerCase();
  const [first, other] = [...groupBy(files, layoutOf).values()].flatMap(([file]) => file?.path ?? []);
  if (first === undefined || other === undefined) return;
  throw new InputError(
    `table ${table} is partitioned in two ways: ${shownPath(first)} and ${shownPath(other)} are not under the same key=value folders`,
    'Move the files that are out of place, or name only those that belong.',
  );
}

/** Of the files under one folder: those in its partitions or, if it has none, those directly in it. */
export function tableFiles(table: string, all: DataFile[]): { files: DataFile[]; leftOut: LeftOut[] } {
  const files = all.filter(isPartitioned);
  if (files.length === 0) {
    const inner = all.filter(({ name }) => name.includes('/'));
    const subfolders = distinct(inner.map((file) => `${rootOf(file)}/${file.name.split('/')[0]}`));
    return {
      files: all.filter(({ name }) => !name.includes('/')),
      leftOut: subfolders.map((path) => ({ path, cause: 'subfolder' })),
    };
  }
  // A note or a manifest beside the partitions is no lost data.
  const endings = new Set(files.map(({ name }) => extname(name)));
  const strays = all.filter((file) => !isPartitioned(file));
  refuseUnevenFolders(table, [...files, ...strays.filter(({ name }) => endings.has(extname(name)))]);
  return { files, leftOut: strays.map(({ path }) => ({ path, cause: 'stray' })) };
}

/** One warning for each cause. */
export function leftOutWarnings(table: string, leftOut: LeftOut[]): string[] {
  return [...groupBy(leftOut, ({ cause }) => cause)].map(([cause, some]) => {
    const paths = listSome(some.map(({ path }) => shownPath(path)));
    return `table ${table} leaves out ${paths}: ${CAUSES[cause]}`;
  });
}
