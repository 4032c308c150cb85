import { InputError } from '../../base/errors.js';
import { buildSuite } from './build/suite.js';
import { settled, type Parser } from './doubts.js';
import { findSuiteFile } from './find.js';
import { onlySuite, suiteFromFiles } from './load.js';
import { applyOverrides, type Overrides } from './overrides.js';
import { throwProblems } from '../model/problems.js';
import type { Suite } from '../model/types.js';

/** Throws an InputError if something is wrong with a table's files. */
type TableCheck = (suite: Suite, table: string) => Promise<unknown>;

/** Like loadSuite, but no problem is tolerated, and those of the tables' files are listed with the others. */
export async function validateSuite(
  args: string[],
  overrides: Overrides,
  checkTable: TableCheck,
  parse: Parser,
): Promise<Suite> {
  const made = await suiteFromFiles(args, overrides);
  if (made) {
    const { suite, problems } = made;
    throwProblems(await settled(problems, parse));
    for (const table of Object.keys(suite.tables)) await checkTable(suite, table);
    return suite;
  }
  const { suite: written, document } = await buildSuite(await findSuiteFile(onlySuite(args)), overrides);
  let suite = written;
  try {
    suite = applyOverrides(written, overrides);
  } catch (error) {
    // The name may be missing only because its part of the file could not be read.
    throwProblems(document.problems.filter(({ doubt }) => !doubt));
    throw error;
  }
  for (const table of Object.keys(suite.tables)) {
    await checkTable(suite, table).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      document.report(['tables', table, 'file'], error.message, error.remedy);
    });
  }
  throwProblems(await settled(document.problems, parse));
  return suite;
}
