import jStat from 'jstat';

export function mean(values: readonly number[]): number {
  return jStat.mean(values);
}

export function median(values: readonly number[]): number {
  return jStat.median(values);
}

/** Of a sample: divided by n - 1. */
export function variance(values: readonly number[]): number {
  return jStat.variance(values, true);
}

/** The chance that Student's t exceeds `t`. */
export function tTail(t: number, freedom: number): number {
  if (!Number.isFinite(t)) return t > 0 ? 0 : 1;
  return jStat.studentt.cdf(-t, freedom);
}

/** The value that Student's t exceeds with chance `tail`. */
export function tCritical(tail: number, freedom: number): number {
  return -jStat.studentt.inv(tail, freedom);
}
