// Single files from Maven, pinned by their checksums.
import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Context } from '../../base/context.js';
import { digestOf } from '../../base/digest.js';
import { InputError } from '../../base/errors.js';
import { insideFolder } from '../../base/files.js';
import { ensureInstalled } from '../install.js';
import type { Pinned } from './download.js';

const jarIn = async (dir: string): Promise<string | undefined> =>
  (await readdir(dir)).filter((name) => name.endsWith('.jar')).map((name) => join(dir, name))[0];

/** From the user's repository. The libraries for that are loaded only now. */
export async function fetchJar(pinned: Pinned, dir: string, context: Context): Promise<string> {
  const { downloadJar } = await import('./download.js');
  const { userRepository } = await import('./repository.js');
  return downloadJar(pinned, await userRepository(), dir, context);
}

export async function ensureJar(pinned: Pinned, context: Context): Promise<string> {
  const dir = await ensureInstalled(
    {
      name: `jar-${digestOf(pinned)}`,
      title: pinned.maven,
      install: (into) => fetchJar(pinned, into, context),
      works: async (at) => (await jarIn(at)) !== undefined,
    },
    context,
  );
  return (await jarIn(dir)) ?? '';
}

/** Gives a folder that holds those of the jar's files which match `files`. */
export async function ensureUnpacked(
  { files, ...pinned }: Pinned & { files: string[] },
  context: Context,
): Promise<string> {
  const install = async (dir: string): Promise<void> => {
    const { unzipSync } = await import('fflate');
    const { default: picomatch } = await import('picomatch');
    const jar = await fetchJar(pinned, dir, context);
    const isWanted = picomatch(files);
    const entries = unzipSync(await readFile(jar), {
      filter: ({ name }) => !name.endsWith('/') && isWanted(name),
    });
    if (Object.keys(entries).length === 0)
      throw new InputError(
        `${pinned.maven} has no file that matches ${files.join(' or ')}`,
        "Correct the artifact's `files`.",
      );
    for (const [name, content] of Object.entries(entries)) {
      const path = insideFolder(join(dir, 'files'), name);
      await mkdir(dirname(path), { recursive: true });
      await writeFile(path, content);
    }
    await rm(jar);
  };
  const name = `artifact-${digestOf([pinned, files])}`;
  const works = async (at: string): Promise<boolean> => (await readdir(at)).includes('files');
  return join(await ensureInstalled({ name, title: pinned.maven, install, works }, context), 'files');
}
