// Sees whether any process touches a path that differs. In the copy of the commit, each such path becomes a link that
// leads nowhere. The kernel stamps a link's access time when it is followed, be it only to ask whether a file exists,
// and a folder's when it is listed. And what cannot be read cannot be kept for a later cell.
import { existsSync } from 'node:fs';
import { lstat, lutimes, mkdtemp, readdir, rename, rm, symlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { groupBy } from '../../base/lists.js';
import type { DifferingPath } from './trees.js';

/** Gives the path that was touched since it was last called, if one was. */
export type Look = () => Promise<(DifferingPath & { listed: boolean }) | undefined>;

/** Usual mounts stamp an access only if the last one is older than the last change, which is set to 1 s. */
const unstamp = (path: string): Promise<void> => lutimes(path, 0, 1);

async function takeStamp(path: string): Promise<boolean> {
  const isStamped = (await lstat(path)).atimeMs > 0;
  if (isStamped) await unstamp(path);
  return isStamped;
}

/** False where the folder's file system keeps no access times, as under `noatime`. */
export async function stampsAccesses(parent: string): Promise<boolean> {
  const folder = await mkdtemp(join(parent, 'stamps-'));
  const link = join(folder, 'link');
  await symlink('nowhere', link);
  await Promise.all([link, folder].map(unstamp));
  existsSync(link);
  await readdir(folder);
  const stamped = await Promise.all([link, folder].map(takeStamp));
  await rm(folder, { recursive: true });
  return stamped.every(Boolean);
}

/** The copy is as it was once `work` has ended. */
export async function whileWatching<T>(
  copy: string,
  paths: DifferingPath[],
  work: (look: Look) => Promise<T>,
): Promise<T> {
  const aside = await mkdtemp(join(dirname(copy), 'aside-'));
  const folders = groupBy(paths, ({ path }) => dirname(path));
  const watched = [
    ...paths.map((one) => ({ place: join(copy, one.path), seen: { ...one, listed: false } })),
    ...[...folders].map(([folder, [one]]) => ({
      place: join(copy, folder),
      seen: { ...(one as DifferingPath), listed: true },
    })),
  ];
  // Also what is new, where the copy was given a link to today's file.
  const held = await Promise.all(paths.map(({ path }) => lstat(join(copy, path)).catch(() => undefined)));
  for (const [at, { path }] of paths.entries()) {
    if (held[at]) await rename(join(copy, path), join(aside, String(at)));
    await symlink(join(aside, 'nowhere', 'at-all'), join(copy, path));
  }
  for (const { place } of watched) await unstamp(place);
  try {
    return await work(async () => {
      const stamped = await Promise.all(watched.map(({ place }) => takeStamp(place)));
      return watched[stamped.indexOf(true)]?.seen;
    });
  } finally {
    for (const [at, { path }] of paths.entries()) {
      await rm(join(copy, path));
      if (held[at]) await rename(join(aside, String(at)), join(copy, path));
    }
  }
}
