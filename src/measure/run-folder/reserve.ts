import { mkdir, readdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../../base/context.js';
import { errorCode, InputError } from '../../base/errors.js';
import { fitName, safeName } from '../../base/files.js';
import { STALE_LOCK_MS, tryLock } from '../../base/lock.js';
import { RESULTS_FILE, RUN_FILES } from '../../base/outputs.js';
import { currentFolder, displayPath } from '../../base/paths.js';

/** Refuses an --out folder in which a run would overwrite anything. */
export async function checkFree(dir: string): Promise<void> {
  const names = await readdir(dir).catch((error: unknown): string[] => {
    if (errorCode(error) === 'ENOENT') return [];
    const cause = errorCode(error) === 'ENOTDIR' ? 'is not a folder' : 'cannot be read';
    throw new InputError(`${displayPath(dir)} ${cause}`, 'Give --out a new folder.');
  });
  if (names.includes(RESULTS_FILE)) {
    throw new InputError(
      `${displayPath(dir)} already holds a run`,
      'Give --out a new folder, or finish a partial run with --resume.',
    );
  }
  const clash = names.find((name) => RUN_FILES.includes(name));
  if (clash) throw new InputError(`${displayPath(dir)} already holds ${clash}`, 'Give --out a new folder.');
}

/** Makes output/<suite>/<time>, with a number after it if another run began in the same second. */
export async function newFolder(suite: string, startedAt: string): Promise<string> {
  const path = join(
    currentFolder(),
    'output',
    fitName(safeName(suite), 255),
    startedAt.replace(/\.\d+/, '').replaceAll(':', '-'),
  );
  await mkdir(dirname(path), { recursive: true });
  for (let count = 1; ; count++) {
    const dir = count === 1 ? path : `${path}-${count}`;
    try {
      await mkdir(dir);
      return dir;
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error;
    }
  }
}

/** Runs `work` as the only command in a run folder. It waits just long enough for a killed one's lock to lapse. */
export async function holdingFolder<T>(dir: string, context: Context, work: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + STALE_LOCK_MS + 3000;
  let release;
  while (!(release = await tryLock(join(dir, '.run')))) {
    if (Date.now() > deadline) {
      throw new InputError(
        `another bench is writing to ${displayPath(dir)}`,
        'Wait for it to end, or stop it.',
      );
    }
    context.progress({ message: `Checking that no other bench is writing to ${displayPath(dir)}` });
    await sleep(250, undefined, { signal: context.signal });
  }
  try {
    return await work();
  } finally {
    await release();
  }
}
