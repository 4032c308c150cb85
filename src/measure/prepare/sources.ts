// What a run keeps for its report besides each variant's own source.
import { stat } from 'node:fs/promises';
import { InputError } from '../../base/errors.js';
import { redactCode } from '../../base/secrets.js';
import { readText } from '../../suite/load/text.js';
import type { Suite } from '../../suite/model/types.js';
import { modulesOf, variantsOf } from './helpers.js';

// A variant may import a whole package, which no report should hold.
const MOST_BYTES = { each: 20_000, all: 200_000 };

function textIfAny(path: string): Promise<string | undefined> {
  return readText(path, []).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    return undefined;
  });
}

/** It is a file of its own, so that rewording it changes no variant. */
export function pseudocodeOf(file: string): Promise<string | undefined> {
  return textIfAny(file.replace(/\.\w+$/, '.pseudo'));
}

/** By digest. */
export async function helperSources(suite: Suite): Promise<Record<string, string> | undefined> {
  const modules = await modulesOf(variantsOf(suite), suite.imports);
  const paths = new Map(modules.map(({ digest, path }) => [digest, path]));
  const sources: Record<string, string> = {};
  let left = MOST_BYTES.all;
  for (const [digest, path] of paths) {
    const { size } = await stat(path);
    const text = size <= Math.min(left, MOST_BYTES.each) ? await textIfAny(path) : undefined;
    if (text === undefined) continue;
    sources[digest] = redactCode(text);
    left -= size;
  }
  return paths.size > 0 ? sources : undefined;
}
