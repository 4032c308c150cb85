import { formatBytes, plural } from '../../base/units.js';
import { roleOf } from '../plan/names.js';
import type { Scope } from '../scope.js';
import type { Finding } from '../types.js';
import { operatorsIn } from './operators/scope.js';
import { worst } from './worst.js';

const MOST_FILES = 100;
const SMALL_BYTES = 3 * 2 ** 20;

export function smallFiles(scope: Scope): Finding | undefined {
  const small = operatorsIn(scope).flatMap(({ name, files = 0, bytes = Infinity }) =>
    roleOf(name) === 'scan' && files > MOST_FILES && bytes / files < SMALL_BYTES ? { files, bytes } : [],
  );
  const scan = worst(small, ({ files }) => files);
  if (!scan) return undefined;
  return {
    kind: 'small-files',
    message: `One scan read ${plural(scan.files, 'file')} that average ${formatBytes(scan.bytes / scan.files)}.`,
    remedy: 'Rewrite the table as fewer, larger files: call coalesce or repartition before writing it.',
  };
}
