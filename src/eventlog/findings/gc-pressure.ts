import type { Scope } from '../scope.js';
import type { Finding } from '../types.js';
import { formatMs, percent } from '../wording.js';

const LEAST_SHARE = 0.1;
const LEAST_MS = 2000;

export function gcPressure({ metrics: { gcMs, runMs } }: Scope): Finding | undefined {
  if (gcMs < LEAST_MS || gcMs < LEAST_SHARE * runMs) return undefined;
  return {
    kind: 'gc-pressure',
    message: `Garbage collection took ${formatMs(gcMs)}, ${percent(gcMs, runMs)} of task time.`,
    remedy:
      'Give executors more memory (the driver, in local mode), cache less, or build fewer objects per row.',
  };
}
