import { BenchError, EnvironmentError, errorCode, errorMessage } from '../base/errors.js';
import { displayPath } from '../base/paths.js';

const FREE_SPACE = 'Free some space (`bench clean` shows what bench holds), then try again.';
const WRITABLE = 'Check its permissions, or choose another folder with --out or SPARKBENCH_HOME.';
const NOT_A_FOLDER = [
  'a file is in the way of this folder',
  'Move the file, or choose another folder.',
] as const;

const SYSTEM_ERRORS: Record<string, readonly [cause: string, remedy: string]> = {
  ENOSPC: ['the disk is full', FREE_SPACE],
  EDQUOT: ['the disk quota is used up', FREE_SPACE],
  EACCES: ['permission denied', WRITABLE],
  EPERM: ['permission denied', WRITABLE],
  EROFS: ['the file system is read-only', WRITABLE],
  ENOTDIR: NOT_A_FOLDER,
  EEXIST: NOT_A_FOLDER,
  EISDIR: ['a folder is in the way of this file', 'Move the folder, or choose another place.'],
  ELOOP: ['its links lead in a circle', 'Correct the link, or choose another path.'],
  ENAMETOOLONG: ['a name in it is longer than 255 bytes', 'Choose a shorter name.'],
};

/** DuckDB and other libraries give the system's words, and not its code. */
const WORDS: [RegExp, string][] = [
  [/permission denied|operation not permitted/i, 'EACCES'],
  [/read-only file system/i, 'EROFS'],
  [/no space left on device/i, 'ENOSPC'],
];

/** Any error, as one that a user can act on. */
export function explained(error: unknown): BenchError {
  if (error instanceof BenchError) return error;
  const byWords = WORDS.find(([words]) => words.test(errorMessage(error)))?.[1];
  const known = SYSTEM_ERRORS[errorCode(error) ?? ''] ?? SYSTEM_ERRORS[byWords ?? ''];
  if (!known) {
    return new EnvironmentError(
      `unexpected failure: ${errorMessage(error)}`,
      'This is a fault in bench. Run again with SPARKBENCH_DEBUG=1, and report the trace.',
    );
  }
  const { dest, path: given } = error as { dest?: string; path?: string };
  const path = dest ?? given ?? /["'](\/[^"']+)["']/.exec(errorMessage(error))?.[1];
  return new EnvironmentError(path ? `${displayPath(path)}: ${known[0]}` : known[0], known[1]);
}
