// A run's flags are stored without their secrets, so --resume must be given those again.
import { literally, REDACTED } from '../base/secrets.js';
import { flagOf } from './options/flags.js';

type Flags = Record<string, unknown>;

const isObject = (value: unknown): value is Flags => typeof value === 'object' && value !== null;
const isNamed = (value: unknown): value is Flags => isObject(value) && !Array.isArray(value);

/** Of a flag such as --var, only the names that held a secret need be given. */
export function withSecretsGiven<T extends object>(stored: Flags, given: T): T {
  const merged = Object.entries(given).map(([flag, value]: [string, unknown]) => {
    const earlier = stored[flag];
    return [flag, isNamed(value) && isNamed(earlier) ? { ...earlier, ...value } : value];
  });
  return { ...stored, ...Object.fromEntries(merged) } as T;
}

/** Whether a flag's value is the stored one, with any text where that had a secret. */
export function fitsStored(value: unknown, stored: unknown): boolean {
  if (typeof value === 'string' && typeof stored === 'string')
    return new RegExp(`^${stored.split(REDACTED).map(literally).join('.+')}$`, 's').test(value);
  if (!isObject(value) || !isObject(stored)) return value === stored;
  return Object.keys({ ...value, ...stored }).every((key) => fitsStored(value[key], stored[key]));
}

/** The flags that still lack their secrets, as the user would write them. Empty if there are none. */
export function missingSecret(flags: Flags): string {
  const lacks = (value: unknown): boolean => JSON.stringify(value ?? '').includes(REDACTED);
  return Object.entries(flags)
    .flatMap(([name, value]) => {
      const flag = flagOf(name);
      if (!isNamed(value)) return lacks(value) ? `${flag} ...` : [];
      return Object.keys(value).flatMap((key) => (lacks(value[key]) ? `${flag} ${key}=...` : []));
    })
    .join(' ');
}
