import { mean, tCritical, tTail, variance } from './basics.js';

/** The chance that an interval misses the truth. */
const ERROR_RATE = 0.05;

/** Beyond this, t is as good as normal. */
const MOST_FREEDOM = 1000;

/** A time or a ratio of times, estimated on a log scale from one value for each trial. */
export interface Estimate {
  value: number;
  /** Of the side with fewer, when there are two. */
  trials: number;
  /** Needs two trials, or a prior. */
  spread?: Spread;
  /** From blocks: the standard error that they show, with no prior. It guides, and judges nothing. */
  roughError?: number;
}

/** Of the logarithm of an estimate. */
export interface Spread {
  standardError: number;
  freedom: number;
  /** The standard error that a single trial would have. */
  noise: number;
  /** Where a run looks at an estimate several times: the share of the error rate that one look may spend. */
  lookShare?: number;
  /** It allows for how JVMs differ by a prior, or by other cells, and so holds with fewer than three trials. */
  isAssumed?: boolean;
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
export function ratioByTrial(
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

/** Adds an error that more samples would not reduce, as the standard deviation of a logarithm. */
export function withSystematicError(estimate: Estimate, error: number): Estimate {
  const { spread } = estimate;
  if (!spread) return estimate;
  const standardError = Math.hypot(spread.standardError, error);
  const freedom = Math.min(MOST_FREEDOM, spread.freedom * (standardError / spread.standardError) ** 4);
  return { ...estimate, spread: { ...spread, standardError, freedom } };
}

/** A few trials can agree by chance, so their standard error is raised to `least`. The interval never narrows. */
export function withLeastError(estimate: Estimate, least: number): Estimate {
  const { spread, trials } = estimate;
  if (!spread || spread.standardError >= least) return estimate;
  return { ...estimate, spread: { ...spread, standardError: least, noise: least * Math.sqrt(trials) } };
}

export function withLookShare(estimate: Estimate, lookShare: number | undefined): Estimate {
  const { spread } = estimate;
  return spread && lookShare ? { ...estimate, spread: { ...spread, lookShare } } : estimate;
}

/** Half the width of the interval's logarithm. `family` estimates share the error rate. */
export function marginOf({ standardError, freedom, lookShare = 1 }: Spread, family = 1): number {
  return tCritical((ERROR_RATE * lookShare) / family / 2, freedom) * standardError;
}

export function intervalAround(value: number, margin: number): Interval {
  return { low: value / Math.exp(margin), high: value * Math.exp(margin) };
}

/** Of a speed-up, from that of its ratio of times. */
export function inverted({ low, high }: Partial<Interval> = {}): Partial<Interval> {
  return { low: high && 1 / high, high: low && 1 / low };
}

/** The 95% t interval. */
export function intervalOf({ value, spread }: Estimate): Interval | undefined {
  return spread && intervalAround(value, marginOf(spread));
}

/** The one-sided p value against a true ratio of 1: small when the ratio is surely above it. */
export function pAboveOne({ value, spread }: Estimate): number | undefined {
  if (!spread) return undefined;
  const p = value === 1 ? 0.5 : tTail(Math.log(value) / spread.standardError, spread.freedom);
  return Math.min(1, p / (spread.lookShare ?? 1));
}
