import type { Exact, Mapping, Moment, Single, Struct, Value } from './types.js';

const has = (value: Value, key: string): boolean =>
  typeof value === 'object' && value !== null && key in value;

// Not through `has`, since it is asked of nearly every value, and one key is quicker to look for than any.
export const isExact = (value: Value): value is Exact =>
  typeof value === 'object' && value !== null && 'exact' in value;
export const isSingle = (value: Value): value is Single => has(value, 'single');
export const isMoment = (value: Value): value is Moment => has(value, 'moment');
const isStruct = (value: Value): value is Struct => has(value, 'names');
export const isMapping = (value: Value): value is Mapping =>
  has(value, 'entries') && !Array.isArray(value) && !(value instanceof Uint8Array);

/** Undefined for what is no number. */
export function asFloat(value: Value): number | undefined {
  if (isExact(value)) return Number(value.exact);
  if (isSingle(value)) return value.single;
  return typeof value === 'number' ? value : undefined;
}

/** With the fewest digits that give the same 32-bit float: 19.99, not 19.989999771118164. */
function shortest({ single }: Single): number {
  const candidates = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((digits) => Number(single.toPrecision(digits)));
  return candidates.find((number) => Math.fround(number) === single) ?? single;
}

/** The values inside a list, struct or map. A struct equals a tuple of its values. */
export function partsOf(value: Value): Value[] | undefined {
  if (Array.isArray(value)) return value;
  if (isStruct(value)) return value.values;
  return isMapping(value) ? value.entries : undefined;
}

/** From plain decimal notation, such as "-012.50". */
export function exact(text: string): Exact {
  const [, sign = '', whole = '', fraction = ''] = /^([+-]?)0*(\d*)(?:\.(\d*?)0*)?$/.exec(text) ?? [];
  const digits = `${whole || '0'}${fraction && `.${fraction}`}`;
  return { exact: sign === '-' && digits !== '0' ? `-${digits}` : digits };
}

export function toJson(value: Value): string {
  if (isExact(value)) return value.exact;
  const object = (entries: [string, Value][]): string =>
    `{${entries.map(([name, item]) => `${JSON.stringify(name)}:${toJson(item)}`).join(',')}}`;
  if (Array.isArray(value)) return `[${value.map(toJson).join(',')}]`;
  if (isStruct(value)) return object(value.names.map((name, at) => [name, value.values[at] ?? null]));
  if (isMapping(value)) return object(value.entries.map(([key, item]) => [toText(key), item]));
  if (isSingle(value)) return toJson(shortest(value));
  if (value === null || typeof value === 'boolean' || Number.isFinite(value)) return JSON.stringify(value);
  return JSON.stringify(toText(value));
}

/** As a field of a CSV file. */
export function toText(value: Value): string {
  if (value === null) return '';
  if (isExact(value)) return value.exact;
  if (isMoment(value)) return value.moment;
  if (isSingle(value)) return String(shortest(value));
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  return typeof value === 'object' ? toJson(value) : String(value);
}
