// When two values are the same.
import type { Rule, Value } from './types.js';
import { asFloat, isExact, isMapping, isMoment, isSingle, partsOf, toJson } from './value.js';

export type Closeness = Pick<Rule, 'tolerance' | 'toleranceStated'>;

/** The gap between two 32-bit floats, as a share of their size. */
export const SINGLE_PRECISION = 2 ** -23;

/** The last three of a double's sixteen digits. */
const LAST_DIGITS = 1e-13;

const ISO_TIMESTAMP = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:\.(\d*?)0*)?(?:Z|\+00:?00)?$/;

export function withinTolerance(a: number, b: number, { relative, absolute }: Rule['tolerance']): boolean {
  if (!Number.isFinite(a) || !Number.isFinite(b)) return Object.is(a, b);
  return Math.abs(a - b) <= Math.max(absolute, relative * Math.max(Math.abs(a), Math.abs(b)));
}

/** Any ISO text of a timestamp, in the one spelling that a Moment has. */
function momentText(value: Value): string | undefined {
  if (isMoment(value)) return value.moment;
  const [, day, time, fraction] = (typeof value === 'string' && ISO_TIMESTAMP.exec(value)) || [];
  return day && `${day} ${time}${fraction ? `.${fraction}` : ''}`;
}

/** With every digit, since two decimals can differ beyond those that a float has. */
function decimalsAreClose(a: string, b: string, { relative, absolute }: Rule['tolerance']): boolean {
  const scale = Math.max(...[a, b].map((text) => text.split('.')[1]?.length ?? 0));
  const [x = 0n, y = 0n] = [a, b].map((text) => {
    const [whole = '', fraction = ''] = text.split('.');
    return BigInt(whole + fraction.padEnd(scale, '0'));
  });
  const gap = Math.abs(Number(x - y)) / 10 ** scale;
  return gap <= Math.max(absolute, relative * Math.max(Math.abs(Number(a)), Math.abs(Number(b))));
}

const leastTolerance = (a: Value, b: Value): number => (isSingle(a) || isSingle(b) ? SINGLE_PRECISION : 0);

function inLastDigits(a: Value, b: Value, x: number, y: number): boolean {
  return withinTolerance(x, y, { relative: Math.max(LAST_DIGITS, leastTolerance(a, b)), absolute: 0 });
}

/** With every digit. Undefined if it has a fraction. */
function wholeOf(value: Value, float: number): bigint | undefined {
  if (isExact(value)) return value.exact.includes('.') ? undefined : BigInt(value.exact);
  return Number.isInteger(float) ? BigInt(float) : undefined;
}

/** At least one of them is a float. answers/close.py has the same rules. */
function numbersAreEqual(a: Value, b: Value, x: number, y: number, closeness: Closeness): boolean {
  const { tolerance, toleranceStated } = closeness;
  const areFloats = !isExact(a) && !isExact(b);
  if (areFloats && x === y) return true;
  // A whole number is likely an id, a count or a time, where no error is small.
  const [left, right] = toleranceStated ? [] : [wholeOf(a, x), wholeOf(b, y)];
  if (left !== undefined && right !== undefined)
    return left === right || (areFloats && inLastDigits(a, b, x, y));
  return withinTolerance(x, y, {
    ...tolerance,
    relative: Math.max(tolerance.relative, leastTolerance(a, b)),
  });
}

/** Of two equal values: the largest difference between their numbers that goes beyond the last digits. */
export function gapBetween(a: Value, b: Value): number {
  if (a === b || typeof a === 'string' || (isExact(a) && isExact(b))) return 0;
  const [x, y] = [asFloat(a), asFloat(b)];
  if (x !== undefined && y !== undefined) return inLastDigits(a, b, x, y) ? 0 : Math.abs(x - y);
  const right = partsOf(b) ?? [];
  return (partsOf(a) ?? []).reduce<number>(
    (most, part, at) => Math.max(most, gapBetween(part, right[at] ?? null)),
    0,
  );
}

export function equal(a: Value, b: Value, closeness: Closeness): boolean {
  const { tolerance, toleranceStated } = closeness;
  if (isExact(a) && isExact(b)) {
    if (a.exact === b.exact) return true;
    return (
      Boolean(toleranceStated && (a.decimal ?? b.decimal)) && decimalsAreClose(a.exact, b.exact, tolerance)
    );
  }
  const [x, y] = [asFloat(a), asFloat(b)];
  if (x !== undefined && y !== undefined) return numbersAreEqual(a, b, x, y, closeness);
  if (isMoment(a) || isMoment(b)) return momentText(a) === momentText(b);
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b) === 0;
  const [left, right] = [partsOf(a), partsOf(b)];
  if (!left || !right) return a === b;
  return (
    isMapping(a) === isMapping(b) &&
    left.length === right.length &&
    left.every((part, at) => equal(part, right[at] ?? null, closeness))
  );
}

/** Whether it holds a number that may equal another without being the same. */
export function isInexact(value: Value, closeness: Closeness): boolean {
  if (isExact(value)) return Boolean(closeness.toleranceStated && value.decimal);
  return (
    asFloat(value) !== undefined || (partsOf(value)?.some((part) => isInexact(part, closeness)) ?? false)
  );
}

/** A text that equal values share. With `numbers`, its finite numbers go there instead. */
export function skeleton(value: Value, numbers?: number[]): string {
  if (!numbers && isExact(value)) return value.exact;
  const float = asFloat(value);
  if (numbers && float !== undefined && Number.isFinite(float)) {
    numbers.push(float);
    return '#';
  }
  const parts = partsOf(value);
  if (parts) return `[${parts.map((part) => skeleton(part, numbers)).join()}]`;
  return toJson(momentText(value) ?? value);
}
