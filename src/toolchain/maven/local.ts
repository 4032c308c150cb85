// Maven's local repository, which holds what `mvn install` built and what Maven has downloaded.
import { stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { exists } from '../../base/files.js';

/** Whether the remote file at `path` describes something that `local` has a build of its own of. */
export async function describesLocal(path: string, local: string): Promise<boolean> {
  const file = join(local, path);
  if (/\.(sha1|md5)$/.test(path)) return exists(file.replace(/\.\w+$/, ''));
  // It would lead the resolver to the last snapshot that was published.
  if (path.endsWith('-SNAPSHOT/maven-metadata.xml'))
    return exists(join(dirname(file), 'maven-metadata-local.xml'));
  return false;
}

/** Changes when the file does. Undefined if there is no such file. */
export async function stampOf(file: string): Promise<string | undefined> {
  const facts = await stat(file).catch(() => undefined);
  return facts?.isFile() ? `${facts.size} ${facts.mtimeMs}` : undefined;
}
