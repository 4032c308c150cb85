// Gives an application a CSV table as its author knows it, with its own header and dialect.
import { join } from 'node:path';
import type { Context } from '../../base/context.js';
import { digestOf } from '../../base/digest.js';
import { exists } from '../../base/files.js';
import { withLock } from '../../base/lock.js';
import { homePath } from '../../base/paths.js';
import type { Storage } from '../../storage/types.js';
import type { Table } from '../../suite/model/types.js';
import { looksLikeGlob, storedName } from '../find/files.js';
import { localOrigin, type LocalOrigin, type Origin, type TablesRequest } from '../find/locate.js';
import { codecEnding, hasFitName } from '../find/names.js';
import { generateFiles } from '../generate/files.js';
import { hashFile } from '../typed/content.js';
import { tableFolder } from './cache.js';
import { upload } from './upload.js';

/** The files that `bench data generate` would write. */
async function generated(
  table: Table,
  { generator, names }: Extract<Origin, { kind: 'generated' }>,
  { suite, scale }: TablesRequest,
  digest: string,
  context: Context,
): Promise<LocalOrigin> {
  const queries = names.map((name) => [name, generator.files[name]?.sql, generator.files[name]?.header]);
  const out = homePath('data', tableFolder(digest), `generated-${digestOf(queries)}`);
  await withLock(out, `generate table ${table.name}`, context, async () => {
    const isThere = await Promise.all(names.map((name) => exists(join(out, name))));
    if (isThere.includes(false))
      await generateFiles({ suite, tables: [table.name], out, scale, overwrite: true }, context);
  });
  return localOrigin(table, out, String);
}

/** The URI of one file or folder that holds just those files. `digest` is that of the table's rows. */
export async function placeOriginal(
  table: Table,
  origin: Exclude<Origin, { kind: 'external' }>,
  request: TablesRequest,
  digest: string,
  storage: Storage,
  context: Context,
): Promise<string> {
  const { files, roots, isAsNamed } =
    origin.kind === 'local' ? origin : await generated(table, origin, request, digest, context);
  const endings: string[] = [];
  for (const file of files) endings.push(await codecEnding(file));
  const isFit = files.every((file, at) => hasFitName(file, endings[at])) && !roots.some(looksLikeGlob);
  if (storage.kind === 'file' && isAsNamed && isFit && roots.length === 1) return `file://${roots[0]}`;
  // Files of different folders may share a name.
  const names = files.map((file, at) =>
    isFit && roots.length === 1 ? file.name : `${storedName(file, at, 'csv')}${endings[at]}`,
  );
  const hashes = [];
  for (const file of files) hashes.push(await hashFile(file, context.signal));
  const folder = `${tableFolder(digest)}/original-${digestOf([names, hashes])}`;
  for (const [at, { path }] of files.entries())
    await upload(storage, path, `${folder}/${names[at]}`, context);
  const isOneFile = roots.length === 1 && roots[0] === files[0]?.path;
  return storage.sparkUri(isOneFile ? `${folder}/${names[0]}` : folder);
}
