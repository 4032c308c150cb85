import { stat } from 'node:fs/promises';
import type { Context } from '../../base/context.js';
import { digestOf } from '../../base/digest.js';
import { withLock } from '../../base/lock.js';
import { homePath } from '../../base/paths.js';
import type { Storage } from '../../storage/types.js';

/** A stored file is named for its content and appears only when whole, so the right size means the right file. */
export async function upload(storage: Storage, file: string, path: string, context: Context): Promise<void> {
  const { size } = await stat(file);
  const isThere = async (): Promise<boolean> => (await storage.stat(path))?.bytes === size;
  if (await isThere()) return;
  const lock = homePath('data', 'work', `upload-${digestOf(storage.sparkUri(path))}`);
  await withLock(lock, 'upload a table', context, async () => {
    if (!(await isThere())) await storage.put(file, path, context);
  });
}
