import { InputError } from '../../base/errors.js';
import { buildSuite } from './build/suite.js';
import { findSuiteFile } from './find.js';
import { applyOverrides, type Overrides } from './overrides.js';
import { tolerate } from '../model/problems.js';
import { suiteFromSql } from './sql-files.js';
import type { Suite } from '../model/types.js';

export function areSqlFiles(args: string[]): boolean {
  return args.length > 0 && args.every((path) => /\.sql$/i.test(path));
}

export function onlySuite(args: string[]): string {
  if (args[0] !== undefined && args.length === 1) return args[0];
  throw new InputError(
    `expected one suite, or only .sql files, but got ${args.join(' ') || 'nothing'}`,
    'Run one suite at a time. Give data with --table NAME=PATH, and put Python variants in a suite.yaml.',
  );
}

/** `args` is a built-in name, a suite file or its folder, or SQL files. Tables' files are not looked at. */
export async function loadSuite(args: string[], overrides: Overrides = {}): Promise<Suite> {
  if (areSqlFiles(args)) return (await suiteFromSql(args, overrides)).suite;
  const { suite, document } = await buildSuite(await findSuiteFile(onlySuite(args)), overrides.relocate);
  const variants = suite.queries.flatMap((query) => query.variants);
  const warnings = [...(suite.warnings ?? []), ...tolerate(document.problems, variants)];
  return applyOverrides({ ...suite, warnings }, overrides);
}
