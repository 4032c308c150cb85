// A suite made of plain PySpark scripts.
import { InputError } from '../../../base/errors.js';
import { currentFolder } from '../../../base/paths.js';
import { newQuery, newVariant } from '../../model/defaults.js';
import type { Suite } from '../../model/types.js';
import { withAnswerFlags, type Overrides } from '../overrides.js';
import { sourceOf, variantFiles } from './names.js';

const FOR_QUERIES: [keyof Overrides, flag: string][] = [
  ['tables', '--table'],
  ['tableKeys', '--table-key'],
  ['params', '--param'],
  ['variables', '--var'],
  ['sink', '--sink'],
  ['ordered', '--ordered'],
  ['orderedBy', '--ordered-by'],
  ['ignore', '--ignore'],
];

/** One query, with each script as a whole application. */
export async function suiteFromScripts(paths: string[], overrides: Overrides): Promise<Suite> {
  const [, idle] = FOR_QUERIES.find(([key]) => overrides[key] !== undefined) ?? [];
  if (idle)
    throw new InputError(
      `${idle} does nothing to a script, which reads its own data and prints its own answer`,
      'Leave it out. To give a script arguments or tables, make it a submit variant in a suite.yaml.',
    );
  const query = newQuery('scripts');
  const warnings: string[] = [];
  // As under spark-submit, relative paths start where the command was typed.
  const cwd = (await overrides.relocate?.(currentFolder())) ?? currentFolder();
  for (const [id, file] of variantFiles(paths)) {
    const source = await sourceOf(file, warnings);
    query.variants.push({ ...newVariant({ id, kind: 'submit', file, source }), cwd });
  }
  const queries = withAnswerFlags([query], overrides);
  return { name: 'scripts', dir: currentFolder(), imports: [], tables: {}, queries, measure: {}, warnings };
}
