import { randomInt } from 'node:crypto';
import { InputError } from '../../base/errors.js';
import type { Method } from '../../results/types.js';
import type { Suite } from '../../suite/model/types.js';
import type { Request } from '../request.js';

export const FIXED_COUNTS = { trials: 3, warmups: 2, samples: 2 };
const DEFAULT_TIMEOUT_SECONDS = 600;

/**
 * Spark keeps 100 generated classes, so cells would evict each other's, and pay to compile them again. It is only a
 * limit: a class takes memory once it exists.
 */
const CODE_CACHE = { least: 10_000, forEachCell: 200 };

export interface Chosen {
  method: Method;
  /** Its counts are the baseline's. */
  fromBaseline: boolean;
}

/** The command line wins over the suite. With no counts in either, a fixed baseline's hold, or the run is adaptive. */
export function chooseMethod(
  { measure, allowWrites = [] }: Pick<Suite, 'measure' | 'allowWrites'>,
  request: Request,
  cells: number,
  baseline?: Method,
): Chosen {
  const trials = request.trials ?? measure.trials;
  const warmups = request.warmups ?? measure.warmups;
  const samples = request.samples ?? measure.samples;
  const hasCounts = [trials, warmups, samples].some((count) => count !== undefined);
  const fixedBaseline = baseline?.adaptive || baseline?.mode === 'smoke' ? undefined : baseline;
  const model = hasCounts ? undefined : fixedBaseline;
  const method: Method = {
    mode: request.cold ? 'cold' : (model?.mode ?? 'warm'),
    adaptive: false,
    trials: trials ?? model?.trials ?? FIXED_COUNTS.trials,
    warmups: warmups ?? model?.warmups ?? FIXED_COUNTS.warmups,
    samples: samples ?? model?.samples ?? FIXED_COUNTS.samples,
    timeoutSeconds: request.timeout ?? measure.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS,
    seed: request.seed ?? randomInt(1_000_000),
    precision: request.precision,
    // A larger cache than the baseline had would hide a slowdown.
    codeCache:
      fixedBaseline && !fixedBaseline.codeCache
        ? undefined
        : Math.max(CODE_CACHE.least, cells * CODE_CACHE.forEachCell),
  };
  const fromBaseline = model !== undefined && !request.smoke;
  // Real writes happen a number of times that is known beforehand.
  const writes = [...allowWrites, ...(request.allowWrite ?? [])].length > 0;
  if (writes && (request.precision ?? request.maxTime) !== undefined) {
    throw new InputError(
      `${request.precision === undefined ? '--max-time' : '--precision'} cannot be used where real writes are allowed, since it leaves open how often they happen`,
      'Leave it out. To measure more exactly, raise --trials.',
    );
  }
  if (!hasCounts && !model && !writes && !request.smoke && !request.cold) {
    return { method: { ...method, adaptive: true, trials: 0, warmups: 0, samples: 0 }, fromBaseline };
  }
  if (request.maxTime !== undefined && request.precision === undefined) {
    const source = fromBaseline ? "the baseline's" : 'fixed';
    throw new InputError(
      `--max-time limits only --precision and adaptive runs, and this run has ${source} counts`,
      'Leave out the counts, --cold and --smoke; or add --precision 5%; or limit each execution with --timeout.',
    );
  }
  if (request.smoke)
    return { method: { ...method, mode: 'smoke', trials: 1, warmups: 0, samples: 1 }, fromBaseline };
  return { method: method.mode === 'cold' ? { ...method, warmups: 0 } : method, fromBaseline };
}

/**
 * An archive of classes changes how far the JVM's compiler has got after a fixed number of warm-ups, and so would
 * change those samples. An adaptive run waits for the compiler, and a smoke run's times are never judged.
 */
export function mayStartQuickly({ mode, adaptive }: Method): boolean {
  return mode === 'smoke' || adaptive === true;
}
