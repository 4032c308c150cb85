import { InputError } from '../../base/errors.js';
import { buildSuite } from './build/suite.js';
import { findSuiteFile, sqlFolder } from './find.js';
import { applyOverrides, type Overrides } from './overrides.js';
import { tolerate } from '../model/problems.js';
import { suiteFromScripts } from './files/scripts.js';
import { folderName, suiteFromFolder, suiteFromSql, type Loaded } from './files/sql.js';
import type { Suite } from '../model/types.js';

export function onlySuite(args: string[]): string {
  if (args[0] !== undefined && args.length === 1) return args[0];
  throw new InputError(
    `expected one suite or folder, only .sql files or only .py files, but got ${args.join(' ') || 'nothing'}`,
    'Run one suite at a time. Give data with --table NAME=PATH. To compare SQL with Python, write a suite.yaml.',
  );
}

/** The suite that SQL files, scripts or a folder of SQL files make. Undefined if `args` name a suite file. */
export async function suiteFromFiles(args: string[], overrides: Overrides): Promise<Loaded | undefined> {
  const areAll = (kind: RegExp): boolean => args.length > 0 && args.every((path) => kind.test(path));
  if (areAll(/\.sql$/i)) return suiteFromSql(args, overrides);
  if (areAll(/\.py$/)) return { suite: await suiteFromScripts(args, overrides), problems: [] };
  const files = await sqlFolder(onlySuite(args));
  return files && suiteFromFolder(onlySuite(args), files, overrides);
}

function tolerating({ suite, problems }: Loaded): Suite {
  const variants = suite.queries.flatMap((query) => query.variants);
  return { ...suite, warnings: [...(suite.warnings ?? []), ...tolerate(problems, variants)] };
}

/** `args` is a built-in name, a suite file or its folder, or the user's files. Tables' files are not looked at. */
export async function loadSuite(args: string[], overrides: Overrides = {}): Promise<Suite> {
  const made = await suiteFromFiles(args, overrides);
  if (made) return tolerating(made);
  const { suite, document } = await buildSuite(await findSuiteFile(onlySuite(args)), overrides);
  return applyOverrides(tolerating({ suite, problems: document.problems }), overrides);
}

/** What its runs record, which needs none of their flags. */
export async function nameOfSuite(path: string): Promise<string> {
  if (await sqlFolder(path)) return folderName(path);
  return (await buildSuite(await findSuiteFile(path))).suite.name;
}
