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

/** Writes states to their run folder. */
export class Saver {
  private readonly written = new WeakSet<RunFile>();

  constructor(private readonly dir: string) {}

  async saveFiles({ files }: RunState): Promise<void> {
    for (const [path, file] of files) {
      if (this.written.has(file)) continue;
      await writeFileAtomic(join(this.dir, path), await contentOf(this.dir, file));
      this.written.add(file);
    }
  }

  /** First the files that it names, then results.json. */
  async save(state: RunState): Promise<void> {
    await this.saveFiles(state);
    await writeRun(this.dir, withFigures(state.run));
  }
}
