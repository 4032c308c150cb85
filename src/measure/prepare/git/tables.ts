// Both sides of --against read today's data. This finds the tables that the older commit had otherwise.
import { join, relative, resolve } from 'node:path';
import { InputError } from '../../../base/errors.js';
import { isInside } from '../../../base/files.js';
import { absolute } from '../../../base/paths.js';
import { isGenerated, localOrigin, locateTables } from '../../../dataset/find/locate.js';
import { realPath } from '../../../driver/fence/places.js';
import type { SharedChange } from '../../../results/types.js';
import { isUri } from '../../../suite/load/overrides.js';
import type { Suite, Table } from '../../../suite/model/types.js';
import type { Request } from '../../request.js';
import { fileDigest } from '../helpers.js';
import { maybeChanged, untrackedIn, type Checkout } from './git.js';

/** Each tells whether git says so of a file of the working tree. */
type Status = Record<'differs' | 'untracked' | 'ignored', (file: string) => boolean>;

/** git names a whole folder, or a submodule, in place of its files. */
function among(paths: string[]): (file: string) => boolean {
  const listed = new Set(paths);
  return (file) => file.split('/').some((_, at, parts) => listed.has(parts.slice(0, at + 1).join('/')));
}

async function statusOf(checkout: Checkout): Promise<Status> {
  const { top } = checkout;
  return {
    differs: among(await maybeChanged(checkout)),
    untracked: among(await untrackedIn(top)),
    ignored: among(await untrackedIn(top, ['--ignored', '--exclude-standard'])),
  };
}

function orNone(error: unknown): never[] {
  if (error instanceof InputError) return [];
  throw error;
}

/** With links followed. A path that has no table gives none. */
async function filesAt(table: Table, paths: string[]): Promise<string[]> {
  const found = paths.map((path) =>
    localOrigin({ ...table, files: [path] }, '/', String).then(({ files }) => files, orNone),
  );
  return (await Promise.all(found)).flat().map(({ path }) => realPath(path));
}

const pathsOf = ({ files }: Table, dir: string): string[] =>
  files.filter((file) => !isUri(file)).map((file) => resolve(dir, file));

/** These have no files to list, and so count by name. */
const externalsOf = ({ files, catalog }: Table): string[] => [files.filter(isUri), catalog ?? []].flat();

async function changedFiles(
  [older, today]: [Table, Table],
  dir: string,
  { top, copy, pathOf }: Checkout,
  status: Status,
): Promise<SharedChange['files']> {
  const inTree = (file: string): string => (isInside(file, copy) ? join(top, relative(copy, file)) : file);
  const committed = await filesAt(older, await Promise.all(pathsOf(older, dir).map(pathOf)));
  // Data that is kept out of git is taken to have been there. A new file among committed ones is an addition.
  const keptOut = (await filesAt(older, pathsOf(older, dir))).filter(
    committed.length > 0 ? status.ignored : status.untracked,
  );
  const before = new Set([...committed.map(inTree), ...keptOut, ...externalsOf(older)]);
  const after = new Set([...(await filesAt(today, pathsOf(today, dir))), ...externalsOf(today)]);
  const changes: SharedChange['files'] = [];
  for (const original of committed) {
    const file = inTree(original);
    if (after.has(file) && status.differs(file) && (await fileDigest(original)) !== (await fileDigest(file)))
      changes.push({ file, kind: 'changed' });
  }
  for (const file of after) if (!before.has(file)) changes.push({ file, kind: 'added' });
  for (const file of before) if (!after.has(file)) changes.push({ file, kind: 'removed' });
  return changes;
}

/** `declared` are the tables as the older suite has them, and `suite` has them as they will be read. */
export async function tableChanges(
  declared: Table[],
  suite: Suite,
  checkout: Checkout,
  { data: dataDir }: Request,
): Promise<SharedChange[]> {
  if (declared.length === 0) return [];
  const status = await statusOf(checkout);
  const nameOf = (file: string): string =>
    file.startsWith('/') ? relative(realPath(suite.dir), file) : file;
  const changes: SharedChange[] = [];
  for (const older of declared) {
    // A table that cannot be found is left for its own error.
    const [found] = await locateTables({ suite, tables: [older.name], dataDir }).catch(orNone);
    if (!found || isGenerated(found.origin)) continue;
    const files = await changedFiles([older, found.table], absolute(dataDir ?? suite.dir), checkout, status);
    if (files.length > 0)
      changes.push({ id: older.name, files: files.map(({ file, kind }) => ({ file: nameOf(file), kind })) });
  }
  return changes;
}
