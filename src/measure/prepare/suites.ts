import { basename } from 'node:path';
import { BenchError, InputError } from '../../base/errors.js';
import { exists } from '../../base/files.js';
import { axisNamed } from '../../suite/matrix/axes.js';
import { loadSuite } from '../../suite/load/load.js';
import { selectQueries } from '../../suite/matrix/select.js';
import type { Query, Suite } from '../../suite/model/types.js';
import type { Checkout } from './git.js';
import type { Request } from '../request.js';

function load(args: string[], request: Request): Promise<Suite> {
  const { table: tables, param: params, sink, ordered, vary } = request;
  return loadSuite(args, { tables, params, sink, ordered, vary });
}

export async function chosenSuite(args: string[], request: Request): Promise<Suite> {
  const choice = { queries: request.query, variants: request.variant, vary: request.vary };
  return selectQueries(await load(args, request), choice);
}

/** The same choice from the older suite, which may lack some of what was chosen. */
function chooseAgain(older: Suite, { query, variant, vary = {} }: Request): Suite {
  const queries = older.queries
    .filter(({ id }) => query?.includes(id) ?? true)
    .map((one): Query => ({
      ...one,
      variants: one.variants.filter(({ id }) => variant?.includes(id) ?? true),
    }))
    .filter(({ variants }) => variants.length > 0);
  const variants = queries.flatMap((one) => one.variants);
  const reaching = Object.entries(vary).filter(([axis]) => variants.some(axisNamed(axis).reaches));
  return selectQueries({ ...older, queries }, { vary: Object.fromEntries(reaching) });
}

/** The suite as it was at a commit, reading today's data. */
export async function suiteAt(
  checkout: Checkout,
  args: string[],
  today: Suite,
  request: Request,
): Promise<Suite> {
  const files = today.file ? [today.file] : args;
  const copies = await Promise.all(files.map(checkout.pathOf));
  const present = (
    await Promise.all(copies.map(async (copy) => ((await exists(copy)) ? [copy] : [])))
  ).flat();
  if (present.length === 0) {
    throw new InputError(
      `--against ${request.against}: that commit has no ${files.map((file) => basename(file)).join(' or ')}`,
      'Name a commit that has the suite.',
    );
  }
  try {
    const older = chooseAgain(await load(present, request), request);
    const tables = Object.values(older.tables).map(
      (table) => [table.name, { ...table, files: today.tables[table.name]?.files ?? table.files }] as const,
    );
    return { ...older, dir: today.dir, generator: today.generator, tables: Object.fromEntries(tables) };
  } catch (error) {
    if (!(error instanceof BenchError)) throw error;
    throw new InputError(`--against ${request.against}: at that commit, ${error.message}`, error.remedy);
  }
}
