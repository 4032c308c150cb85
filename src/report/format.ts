import type { Interval } from '../stats/estimate.js';

/** A measurement to about three digits, without its unit: "0.034", "0.21", "12.3", "1204". */
export function formatNumber(value: number): string {
  if (value >= 99.95) return value.toFixed(0);
  if (value >= 9.995) return value.toFixed(1);
  if (value >= 0.0995 || value <= 0) return value.toFixed(2);
  return value.toFixed(Math.min(9, 1 - Math.floor(Math.log10(Number(value.toPrecision(2))))));
}

/** Always in seconds, so that a column can be compared at a glance. */
export function formatSeconds(seconds: number): string {
  return `${formatNumber(seconds)} s`;
}

function ratioDigits(ratio: number): string {
  if (ratio >= 9.95) return ratio.toFixed(0);
  return ratio >= 1.995 ? ratio.toFixed(1) : formatNumber(ratio);
}

/** "1.07x", "5.6x", "11x". */
export function formatRatio(ratio: number): string {
  return `${ratioDigits(ratio)}x`;
}

/** "0.19 to 0.24", or nothing when there is no interval. */
export function formatInterval({ low, high }: Partial<Interval> = {}, format = formatNumber): string {
  return low === undefined || high === undefined ? '' : `${format(low)} to ${format(high)}`;
}

/** An end that is close to 1 gets another digit, since the verdict turns on which side of 1 it lies. */
export function formatRatioInterval(interval?: Partial<Interval>): string {
  const isClose = (end: number): boolean => end.toFixed(2) === '1.00' && end.toFixed(3) !== '1.000';
  return formatInterval(interval, (end) => (isClose(end) ? end.toFixed(3) : ratioDigits(end)));
}

/** A ratio of new over base as a change: "+12%", "-3.5%". */
export function formatChange(ratio: number): string {
  const percent = Math.abs(ratio - 1) * 100;
  return `${ratio < 1 && percent >= 0.05 ? '-' : '+'}${percent.toFixed(percent < 9.95 ? 1 : 0)}%`;
}

/** An amount of anything, to three digits or to the unit: "0.0412", "37.5", "12,400". */
export function formatAmount(value: number): string {
  const digits = value < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 };
  return value.toLocaleString('en-US', digits);
}

/** A stage's largest task over its median one. */
export function formatSkew(ratio: number): string {
  return ratio > 999 ? '>999x' : `${ratio.toFixed(ratio < 10 ? 1 : 0)}x`;
}

/** A file name that TeX takes on any engine. `at` keeps changed names apart. */
export function plainName(name: string, at: number): string {
  const plain = name.replace(/[^A-Za-z0-9-]+/g, '-').slice(0, 60);
  return plain === name ? name : `${plain}_${at + 1}`.replace(/^-+/, '');
}

export const SKEW_NOTE = "Skew is a stage's largest task over its median one.";

/** What is left of some optional texts. */
export function present(...texts: (string | string[] | false | undefined)[]): string[] {
  return texts.flat().filter((text): text is string => Boolean(text));
}

/** Such as "2 Window, Sort". */
export function countedNames(counts: [name: string, count: number][]): string {
  return counts.map(([name, count]) => (count > 1 ? `${count} ${name}` : name)).join(', ');
}
