import { mean, tCritical, tTail, variance } from './basics.js';

const CONFIDENCE = 0.95;

/** A time or a ratio of times, estimated on a log scale from one value for each trial. */
export interface Estimate {
  value: number;
  /** Of the side with fewer, when there are two. */
  trials: number;
  /** Needs two trials. */
  spread?: Spread;
}

/** Of the logarithm of an estimate. */
export interface Spread {
  standardError: number;
  freedom: number;
  /** The standard error that a single trial would have. */
  noise: number;
}

export interface Interval {
  low: number;
  high: number;
}

export function geometricMean(values: readonly number[]): Estimate {
  const logs = values.map(Math.log);
  const trials = logs.length;
  if (trials === 1) return { value: values[0] ?? NaN, trials };
  const noise = Math.sqrt(variance(logs));
  const spread = { standardError: noise / Math.sqrt(trials), freedom: trials - 1, noise };
  return { value: Math.exp(mean(logs)), trials, spread };
}

/** `next` over `base`, in the trials that both have; undefined if they share none. */
export function pairedRatio(
  next: ReadonlyMap<number, number>,
  base: ReadonlyMap<number, number>,
): Estimate | undefined {
  const ratios = [...next].flatMap(([trial, value]) => {
    const other = base.get(trial);
    return other === undefined ? [] : [value / other];
  });
  return ratios.length > 0 ? geometricMean(ratios) : undefined;
}

/** `next` over `base`, from independent trials, by Welch's method. */
export function welchRatio(next: readonly number[], base: readonly number[]): Estimate {
  const [a, b] = [geometricMean(next), geometricMean(base)];
  const ratio = { value: a.value / b.value, trials: Math.min(a.trials, b.trials) };
  if (!a.spread || !b.spread) return ratio;
  const [first, second] = [a.spread.standardError ** 2, b.spread.standardError ** 2];
  const freedom =
    first + second === 0
      ? a.spread.freedom + b.spread.freedom
      : (first + second) ** 2 / (first ** 2 / a.spread.freedom + second ** 2 / b.spread.freedom);
  const noise = Math.hypot(a.spread.noise, b.spread.noise);
  return { ...ratio, spread: { standardError: Math.sqrt(first + second), freedom, noise } };
}

/** The 95% t interval. */
export function intervalOf({ value, spread }: Estimate): Interval | undefined {
  if (!spread) return undefined;
  const factor = Math.exp(tCritical((1 - CONFIDENCE) / 2, spread.freedom) * spread.standardError);
  return { low: value / factor, high: value * factor };
}

/** The one-sided p value against a true ratio of 1: small when the ratio is surely above it. */
export function pAboveOne({ value, spread }: Estimate): number | undefined {
  if (!spread) return undefined;
  return value === 1 ? 0.5 : tTail(Math.log(value) / spread.standardError, spread.freedom);
}
