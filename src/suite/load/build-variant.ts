import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';
import { InputError } from '../../base/errors.js';
import { nearest, suggest } from '../../base/nearest.js';
import { newVariant } from '../model/defaults.js';
import type { Path, SuiteDocument } from './document.js';
import { quote } from '../model/problems.js';
import { KINDS, VARIANT_KINDS } from '../model/kinds.js';
import type { WrittenVariant } from './schema.js';
import { checkSource } from '../scan/source.js';
import { readText } from './text.js';
import type { Variant } from '../model/types.js';

/** The absolute path of a file or folder that the suite names at `path`, if it is there. */
export async function locate(
  document: SuiteDocument,
  path: Path,
  written: string,
  kind: 'file' | 'folder',
): Promise<string | undefined> {
  const named = resolve(dirname(document.file), written);
  const found = (await document.relocate?.(named)) ?? named;
  const facts = await stat(found).catch(() => undefined);
  if (kind === 'file' ? facts?.isFile() : facts?.isDirectory()) return found;
  const guess = facts ? undefined : nearest(basename(found), await readdir(dirname(found)).catch(() => []));
  const remedy = guess
    ? `Did you mean ${guess}?`
    : `Give the path of a ${kind}, from the suite file's folder, with / between folders.`;
  document.report(path, `${quote(written)} ${facts ? `is not a ${kind}` : 'does not exist'}`, remedy);
  return undefined;
}

export function checkTableNames(document: SuiteDocument, path: Path, names: string[] = []): void {
  const known = document.keys(['tables']);
  for (const name of names.filter((one) => !known.includes(one))) {
    document.report(path, `table ${name} is not declared`, suggest(name, known));
  }
}

export function checkConf(document: SuiteDocument, path: Path, conf: Record<string, string> = {}): void {
  for (const key of Object.keys(conf).filter((one) => !/^spark\.[^\s=]+$/.test(one))) {
    document.report(
      [...path, key],
      `${quote(key)} is not a Spark setting`,
      "Write the whole key, from spark. on. Hadoop's keys go under spark.hadoop.",
    );
  }
}

function checkKeys(
  document: SuiteDocument,
  path: Path,
  written: WrittenVariant,
  kind: Variant['kind'],
): void {
  for (const key of Object.keys(written)) {
    const kinds = VARIANT_KINDS.filter((one) => KINDS[one].keys.includes(key));
    if (kinds.length > 0 && !kinds.includes(kind)) {
      document.report(
        [...path, key],
        `${key} does not apply to ${kind} variants`,
        `Remove it. It is for ${kinds.join(' and ')} variants.`,
      );
    }
  }
  if (written.format === 'parquet' && (KINDS[kind].readsOnlyCsv || written.inferSchema)) {
    document.report(
      [...path, 'format'],
      `${KINDS[kind].readsOnlyCsv ? `an ${kind} variant` : 'a variant with inferSchema'} reads CSV, not Parquet`,
      'Remove the format.',
    );
  }
  checkConf(document, [...path, 'conf'], written.conf);
  checkTableNames(document, [...path, 'tables'], written.tables);
}

async function readSource(document: SuiteDocument, path: Path, file: string): Promise<string | undefined> {
  try {
    return file.endsWith('.jar') ? '' : await readText(file, document.warnings);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    document.report(path, `${basename(file)} ${error.message}`, error.remedy);
    return undefined;
  }
}

/** The variant at `path`, or undefined after reporting why there can be none. */
export async function buildVariant(
  document: SuiteDocument,
  path: Path,
  written: WrittenVariant,
  query: { id: string; params: string[]; tables?: string[] },
): Promise<Variant | undefined> {
  const id = String(path.at(-1));
  const [kind, second] = VARIANT_KINDS.filter((one) => written[one] !== undefined);
  if (!kind || second) {
    // With a key removed as unknown or invalid, the cause is already reported.
    if (second || document.keys(path).length === Object.keys(written).length) {
      document.report(
        path,
        `variant ${id} ${second ? `is both ${kind} and ${second}` : 'names no file'}`,
        `Give it exactly one of ${VARIANT_KINDS.join(', ')}.`,
      );
    }
    return undefined;
  }
  checkKeys(document, path, written, kind);
  const name = written[kind] ?? '';
  if (!KINDS[kind].file.test(name) || (kind === 'sql' && /^\s*(select|with)\s/i.test(name))) {
    document.report(
      [...path, kind],
      `${quote(name)} is not a file for a variant of kind ${kind}`,
      'sql takes a .sql file, dataframe and rdd a .py file, and submit a .py or .jar file.',
    );
    return undefined;
  }
  const file = await locate(document, [...path, kind], name, 'file');
  const source = file && (await readSource(document, [...path, kind], file));
  if (file === undefined || source === undefined) return undefined;

  const variant = newVariant({ id, kind, file, source });
  const given = written.tables ?? query.tables;
  const { tables, problems } = checkSource(variant, {
    tables: document.keys(['tables']),
    tablesGiven: given !== undefined,
    params: query.params,
    howToAddTable: () => `Declare it under tables in ${basename(document.file)}.`,
    howToAddParam: () => `Give it a value under params in query ${query.id}.`,
  });
  for (const problem of problems) document.problems.push(problem);
  return {
    ...variant,
    format: written.format ?? (written.inferSchema ? 'csv' : variant.format),
    asStored: variant.asStored && !written.format && !written.inferSchema,
    optional: written.optional,
    inferSchema: written.inferSchema ?? false,
    conf: written.conf ?? {},
    join: written.join,
    tables: given ? [...new Set(given)] : tables,
    args: written.args ?? [],
    mainClass: written.class,
  };
}
