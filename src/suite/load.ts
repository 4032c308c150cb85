import { InputError } from '../base/errors.js';
import { buildSuite } from './build-suite.js';
import { findSuiteFile } from './find.js';
import { applyOverrides, type Overrides } from './overrides.js';
import { throwProblems } from './problems.js';
import { suiteFromSql } from './sql-files.js';
import type { Suite } from './types.js';

export function isSqlFile(path: string): boolean {
  return /\.sql$/i.test(path);
}

/** `args` is a built-in name, a suite file or its folder, or SQL files. Tables' files are not looked at. */
export async function loadSuite(args: string[], overrides: Overrides = {}): Promise<Suite> {
  const [first] = args;
  if (first !== undefined && args.every(isSqlFile)) return suiteFromSql(args, overrides);
  if (first === undefined || args.length > 1) {
    throw new InputError(
      `expected one suite, or only .sql files, but got ${args.join(' ') || 'nothing'}`,
      'Run one suite at a time. Give data with --table NAME=PATH, and put Python variants in a suite.yaml.',
    );
  }
  const { suite, document } = await buildSuite(await findSuiteFile(first));
  throwProblems(document.problems);
  return applyOverrides(suite, overrides);
}
