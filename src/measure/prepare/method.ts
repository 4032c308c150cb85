import { randomInt } from 'node:crypto';
import type { Method } from '../../results/types.js';
import type { Suite } from '../../suite/model/types.js';
import type { Request } from '../types.js';

const DEFAULTS = { trials: 3, warmups: 2, samples: 2, timeoutSeconds: 600 };

/** The command line wins over the suite, and the suite over the defaults. */
export function methodOf({ measure }: Suite, request: Request): Method {
  const method: Method = {
    mode: 'warm',
    trials: request.trials ?? measure.trials ?? DEFAULTS.trials,
    warmups: request.warmups ?? measure.warmups ?? DEFAULTS.warmups,
    samples: request.samples ?? measure.samples ?? DEFAULTS.samples,
    timeoutSeconds: request.timeout ?? measure.timeoutSeconds ?? DEFAULTS.timeoutSeconds,
    seed: request.seed ?? randomInt(1_000_000),
    precision: request.precision,
  };
  if (request.smoke) return { ...method, mode: 'smoke', trials: 1, warmups: 0, samples: 1 };
  return request.cold ? { ...method, mode: 'cold', warmups: 0 } : method;
}
