import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { insideFolder, writeFileAtomic } from '../../base/files.js';
import { masked, scrub, scrubJson } from '../../base/scrub.js';
import { withFigures } from '../../compare/derived.js';
import { writeRun } from '../../results/store.js';
import type { RunFile, RunState } from '../state.js';

async function contentOf(dir: string, file: RunFile): Promise<string | Buffer> {
  if ('text' in file) return scrub(file.text);
  if ('json' in file) return `${JSON.stringify(scrubJson(file.json))}\n`;
  return masked(await readFile(insideFolder(dir, file.copyOf)));
}

/** Returns a function that writes a state to its run folder: first the files that it names, then results.json. */
export function saverOf(dir: string): (state: RunState) => Promise<void> {
  const written = new WeakSet<RunFile>();
  return async ({ run, files }) => {
    for (const [path, file] of files) {
      if (written.has(file)) continue;
      await writeFileAtomic(join(dir, path), await contentOf(dir, file));
      written.add(file);
    }
    await writeRun(dir, withFigures(run));
  };
}
