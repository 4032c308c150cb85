import type { z } from 'zod';
import { nearest } from '../../base/nearest.js';
import type { Path, SuiteDocument } from './document.js';
import { quote } from '../model/problems.js';
import { suiteSchema, type WrittenSuite } from './schema.js';

type Issue = z.core.$ZodIssue;

function valueAt(root: unknown, path: Path): unknown {
  return path.reduce((value, key) => (value as Record<string | number, unknown> | undefined)?.[key], root);
}

/** Of a union's branches, the one that got past the value's type says best what is wrong. */
function flatten(issue: Issue): Issue[] {
  if (issue.code !== 'invalid_union') return [issue];
  const wrongType = ({ code, path }: Issue): boolean =>
    path.length === 0 && (code === 'invalid_type' || code === 'invalid_union');
  const branch = issue.errors.find((issues) => !issues.some(wrongType));
  return branch?.flatMap((inner) => flatten({ ...inner, path: [...issue.path, ...inner.path] })) ?? [issue];
}

function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (Array.isArray(value)) return value.length > 0 ? 'a list' : 'an empty list';
  return value === null ? 'empty' : 'a mapping';
}

function label(path: Path): string {
  return path.filter((key) => typeof key === 'string').join('.') || 'the suite';
}

function report(document: SuiteDocument, issue: Issue): void {
  const path = issue.path as Path;
  const lines = issue.message.split('\n');
  // What is wrong in `defaults` is reported once, there.
  if (document.isInherited(path)) return;
  if (issue.code === 'unrecognized_keys') {
    issue.keys.forEach((key, index) => {
      if (document.isInherited([...path, key])) return;
      const remedy = /:\S/.test(key) ? 'Put a space after the colon.' : (lines[index] ?? '');
      document.report([...path, key], `unknown key ${quote(key)} in ${label(path)}`, remedy);
    });
    return;
  }
  const value = valueAt(document.value, path);
  if (value !== undefined) {
    const remedy =
      lines[1] ?? (value === null ? 'Give it a value, or remove the key.' : 'Correct the value.');
    document.report(path, `${label(path)} must be ${lines[0]}, but is ${describe(value)}`, remedy);
    return;
  }
  const [parent, key] = [path.slice(0, -1), String(path.at(-1))];
  // A misspelt key is reported once, as unknown.
  if (nearest(key, document.keys(parent))) return;
  document.report(
    path,
    `${label(parent)} has no ${key}`,
    `Add ${key === 'version' ? '`version: 1`' : `the key ${key}`}.`,
  );
}

/** Deletes the innermost key that holds `path`. */
function remove(root: unknown, path: Path): void {
  const end = path.findLastIndex(
    (key, index) => typeof key === 'string' && valueAt(root, path.slice(0, index + 1)) !== undefined,
  );
  if (end >= 0) Reflect.deleteProperty(valueAt(root, path.slice(0, end)) as object, path[end] ?? '');
}

/** Reports what does not fit the schema, and returns what does, so that it can be checked further. */
export function checkShape(document: SuiteDocument): Partial<WrittenSuite> {
  const rest = structuredClone(document.value);
  let result: z.ZodSafeParseResult<Partial<WrittenSuite>> = suiteSchema.safeParse(rest);
  for (const issue of result.error?.issues.flatMap(flatten) ?? []) report(document, issue);
  // Removing a required key spoils the mapping around it, which goes in the next round.
  for (let round = 0; result.error && round < 8; round++) {
    for (const issue of result.error.issues.flatMap(flatten)) {
      const path = issue.path as Path;
      if (issue.code === 'unrecognized_keys') issue.keys.forEach((key) => remove(rest, [...path, key]));
      else remove(rest, path);
    }
    result = suiteSchema.partial().safeParse(rest);
  }
  return result.data ?? {};
}
