import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { digestOf } from '../../base/digest.js';
import { exists } from '../../base/files.js';
import type { Suite } from '../../suite/model/types.js';

async function fileDigest(path: string): Promise<string> {
  const hash = createHash('sha256');
  await pipeline(createReadStream(path), hash);
  return hash.digest('hex');
}

/** The modules and packages that a variant in `dir` can import. */
async function modulesIn(dir: string): Promise<string[]> {
  const found = await Promise.all(
    (await readdir(dir, { withFileTypes: true })).map(async (entry) => {
      const path = join(dir, entry.name);
      if (entry.isDirectory()) return (await exists(join(path, '__init__.py'))) ? modulesIn(path) : [];
      return entry.name.endsWith('.py') && (await exists(path)) ? [path] : [];
    }),
  );
  return found.flat().sort();
}

/** Changes when anything that decides what the chosen cells do changes, wherever the suite is. */
export async function fingerprintOf(suite: Suite): Promise<string> {
  const variants = suite.queries.flatMap((query) => query.variants);
  const python = variants.filter(({ file }) => file.endsWith('.py'));
  const folders = new Set(python.flatMap(({ file }) => [dirname(file), ...suite.imports]));
  const files = [
    ...(await Promise.all([...folders].map(modulesIn))).flat(),
    ...variants.filter(({ kind }) => kind === 'submit').map(({ file }) => file),
    ...suite.queries.flatMap(({ expect }) => expect ?? []),
  ];
  const digests = [];
  for (const file of files) digests.push(await fileDigest(file));
  const queries = suite.queries.map((query) => ({
    ...query,
    expect: undefined,
    variants: query.variants.map((variant) => ({ ...variant, file: basename(variant.file) })),
  }));
  return digestOf([queries, digests]);
}
