import { existsSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { basename, isAbsolute } from 'node:path';
import type { Context } from '../../base/context.js';
import { BenchError, InputError } from '../../base/errors.js';
import { isInside } from '../../base/files.js';
import { distinct } from '../../base/lists.js';
import { displayPath } from '../../base/paths.js';
import { locateTables } from '../../dataset/find/locate.js';
import type { SharedChange } from '../../results/types.js';
import { axisNamed } from '../../suite/matrix/axes.js';
import { loadSuite } from '../../suite/load/load.js';
import { chosenVariants, selectQueries } from '../../suite/matrix/select.js';
import { expandIds } from '../../suite/matrix/patterns.js';
import { DEFAULT_SCALE } from '../../suite/model/defaults.js';
import type { Query, Suite, Variant } from '../../suite/model/types.js';
import { ensureUnpacked } from '../../toolchain/maven/artifacts.js';
import type { Checkout } from './git/git.js';
import { tableChanges } from './git/tables.js';
import { codesOf, variantsOf } from './helpers.js';
import type { Request } from '../request.js';

function load(
  args: string[],
  request: Request,
  context: Context,
  relocate?: Checkout['pathOf'],
): Promise<Suite> {
  const isGenerated = (request.data ?? request.table ?? request.vary?.scale) === undefined;
  return loadSuite(args, {
    ...request,
    tables: request.table,
    tableKeys: request.tableKey,
    params: request.param,
    variables: request.var,
    // The older commit may lack the reference, so it takes today's where it has that variant.
    reference: relocate ? undefined : request.reference,
    relocate,
    scale: isGenerated ? (request.scale ?? DEFAULT_SCALE) : undefined,
    fetch: (artifact) => ensureUnpacked(artifact, context),
  });
}

const filesOf = (variant: Variant): string[] => codesOf(variant).map(({ file }) => file);

/** Warns of files that git does not hold, which are the same on both sides. */
async function outsideWarnings(suite: Suite, { copy }: Checkout): Promise<string[]> {
  const { imports, jars = [], artifacts } = suite;
  const files = distinct([...variantsOf(suite).flatMap(filesOf), ...imports, ...jars.filter(isAbsolute)]);
  const outside = (await Promise.all(files.map((file) => realpath(file)))).filter(
    (file) => ![copy, ...Object.values(artifacts ?? {})].some((folder) => isInside(file, folder)),
  );
  return outside.map(
    (file) => `${displayPath(file)} is outside the repository, so both sides of --against run today's.`,
  );
}

export async function chosenSuite(args: string[], request: Request, context: Context): Promise<Suite> {
  const choice = { queries: request.query, variants: request.variant, all: request.all, vary: request.vary };
  return selectQueries(await load(args, request, context), { ...choice, preset: request.preset });
}

/** The same choice from the older suite, which may lack some of what was chosen. */
function chooseAgain(older: Suite, { query, variant, all, preset, vary = {} }: Request): Suite {
  const known = older.queries.map(({ id }) => id);
  const ids = query ? expandIds(query, known) : known;
  const queries = older.queries
    .filter(({ id }) => ids.includes(id))
    .map((one): Query => ({ ...one, variants: chosenVariants(one, { variants: variant, all }) }))
    .filter(({ variants }) => variants.length > 0);
  const variants = queries.flatMap((one) => one.variants);
  const reaching = Object.entries(vary).filter(([axis]) => variants.some(axisNamed(axis).reaches));
  return selectQueries({ ...older, queries }, { all: true, preset, vary: Object.fromEntries(reaching) });
}

/** The suite as it was at a commit, reading today's data, and how that data differs from the commit's. */
export async function suiteAt(
  checkout: Checkout,
  args: string[],
  today: Suite,
  request: Request,
  context: Context,
): Promise<Suite & { tableChanges: SharedChange[] }> {
  const files = today.file ? [today.file] : args;
  const present = (await Promise.all(files.map(checkout.pathOf))).filter((copy) => existsSync(copy));
  if (present.length === 0) {
    throw new InputError(
      `--against ${request.against}: that commit has no ${files.map((file) => basename(file)).join(' or ')}`,
      'Name a commit that has the suite.',
    );
  }
  try {
    const older = chooseAgain(await load(present, request, context, checkout.pathOf), request);
    for (const query of older.queries) {
      if (query.variants.some(({ id }) => id === request.reference)) query.reference = request.reference;
    }
    const warnings = [...checkout.warnings, ...(await outsideWarnings(older, checkout))];
    const tables = Object.values(older.tables).map((table) => {
      const { files, catalog, format } = today.tables[table.name] ?? table;
      return [table.name, { ...table, files, catalog, format }] as const;
    });
    const suite = {
      ...older,
      warnings,
      dir: today.dir,
      generator: today.generator,
      tables: Object.fromEntries(tables),
    };
    const variants = [older, today].flatMap(variantsOf);
    const read = Object.values(older.tables).filter(({ name }) =>
      variants.some((one) => one.tables.includes(name)),
    );
    return { ...suite, tableChanges: await tableChanges(read, suite, checkout, request) };
  } catch (error) {
    if (!(error instanceof BenchError)) throw error;
    throw new InputError(
      `--against ${request.against}: at that commit, ${error.message}`,
      [error.remedy, ...checkout.warnings].join('\n'),
    );
  }
}

/** The user's files that a suite names. A table that cannot be found is left for its own error. */
export async function inputsOf(
  suite: Suite,
  { data: dataDir, scale }: Request,
): Promise<{ files: string[]; tableFolders: string[] }> {
  const tables = await Promise.all(
    Object.keys(suite.tables).map((name) =>
      locateTables({ suite, tables: [name], dataDir, scale }).catch(() => []),
    ),
  );
  const local = tables.flat().flatMap(({ origin }) => (origin.kind === 'local' ? origin : []));
  const files = [
    suite.file ?? [],
    ...suite.queries.map(({ expect, variants }) => [expect ?? [], ...variants.map(filesOf)].flat()),
    ...local.map((origin) => origin.files.map(({ path }) => path)),
  ].flat();
  return { files, tableFolders: local.flatMap(({ roots }) => roots) };
}
