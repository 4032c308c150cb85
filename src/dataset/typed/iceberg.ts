// Finds the present state of an Iceberg table that is given by its folder, with no catalog to ask.
import { readdir, readFile, realpath } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { digestOf } from '../../base/digest.js';
import { InputError } from '../../base/errors.js';
import { displayPath } from '../../base/paths.js';
import { ICEBERG_METADATA, isGzip } from '../find/format.js';

export async function newestMetadata(folder: string): Promise<string> {
  const versionOf = (name = ''): number => Number(ICEBERG_METADATA.exec(name)?.[1] ?? -1);
  const [newest = '', next] = (await readdir(join(folder, 'metadata'))).sort(
    (a, b) => versionOf(b) - versionOf(a),
  );
  if (versionOf(newest) !== versionOf(next)) return join(folder, 'metadata', newest);
  throw new InputError(
    `${displayPath(folder)} has two newest states, ${newest} and ${next}, and only its catalog knows which holds`,
    'Name one of those files as the table, or give the table by `catalog`.',
  );
}

/** Its files are found by the absolute paths that it records, so a copy would be read from the original. */
export async function icebergDigest(file: string): Promise<string> {
  const bytes = await readFile(file);
  const folder = dirname(dirname(file));
  let text: string, location: unknown;
  try {
    text = (isGzip(bytes) ? gunzipSync(bytes) : bytes).toString();
    ({ location } = JSON.parse(text) as { location?: unknown });
  } catch {
    throw new InputError(`${displayPath(file)} is damaged`, "Name the table's previous .metadata.json file.");
  }
  const recorded = await realpath(String(location).replace(/^file:/, '')).catch(() => undefined);
  if (recorded === (await realpath(folder))) return digestOf(text);
  throw new InputError(
    `${displayPath(folder)} is an Iceberg table that was moved or copied from ${String(location)}, where it would still be read`,
    "Give the table there, or rewrite its paths with Iceberg's rewrite_table_path.",
  );
}
