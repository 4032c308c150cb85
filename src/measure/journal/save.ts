import { copyFile, mkdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { insideFolder, writeFileAtomic } from '../../base/files.js';
import { withFigures } from '../../compare/derived.js';
import { writeRun } from '../../results/store.js';
import type { RunFile, RunState } from '../state.js';

/** Returns a function that writes a state to its run folder: first the files that it names, then results.json. */
export function saverOf(dir: string): (state: RunState) => Promise<void> {
  const written = new WeakSet<RunFile>();
  return async ({ run, files }) => {
    for (const [path, file] of files) {
      if (written.has(file)) continue;
      if ('text' in file) {
        await writeFileAtomic(join(dir, path), file.text);
      } else {
        await mkdir(dirname(join(dir, path)), { recursive: true });
        await copyFile(insideFolder(dir, file.copyOf), join(dir, path));
      }
      written.add(file);
    }
    await writeRun(dir, withFigures(run));
  };
}
