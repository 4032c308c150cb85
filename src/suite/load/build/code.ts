// Finds and reads the files that a suite names.
import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../../base/errors.js';
import { exists } from '../../../base/files.js';
import { distinct } from '../../../base/lists.js';
import { didYouMean } from '../../../base/nearest.js';
import { quote } from '../../model/problems.js';
import type { Code, Suite } from '../../model/types.js';
import type { Path, SuiteDocument } from '../document.js';
import { readText } from '../text.js';

/** The folder that a path starts from, and the rest of it. NAME:path starts from that artifact's. */
export function rootAndRest(written: string, dir: string, artifacts?: Suite['artifacts']): [string, string] {
  const [, name = '', rest = ''] = /^([^:/]+):(.*)/s.exec(written) ?? [];
  return artifacts && Object.hasOwn(artifacts, name) ? [artifacts[name] ?? dir, rest] : [dir, written];
}

/** The absolute path of a file or folder that the suite names at `path`, if it is there. */
export async function locate(
  document: SuiteDocument,
  path: Path,
  written: string,
  kind: 'file' | 'folder',
): Promise<string | undefined> {
  const { relocate, artifacts } = document.outside;
  const named = resolve(...rootAndRest(written, dirname(document.file), artifacts));
  const found = (await relocate?.(named)) ?? named;
  const facts = await stat(found).catch(() => undefined);
  if (kind === 'file' ? facts?.isFile() : facts?.isDirectory()) return found;
  const beside = facts ? [] : await readdir(dirname(found)).catch(() => []);
  const remedy =
    didYouMean(basename(found), beside) ??
    `Give the path of a ${kind}, from the suite file's folder, with / between folders.`;
  document.report(path, `${quote(written)} ${facts ? `is not a ${kind}` : 'does not exist'}`, remedy);
  return undefined;
}

export async function readSource(
  document: SuiteDocument,
  path: Path,
  file: string,
): Promise<string | undefined> {
  try {
    return file.endsWith('.jar') ? '' : await readText(file, document.warnings);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    document.report(path, `${basename(file)} ${error.message}`, error.remedy);
    return undefined;
  }
}

/** A module of a package imports from the folder above that package. A named function also does from the suite's. */
async function placeOf(code: Code, suiteFile: string): Promise<Pick<Code, 'package' | 'folders'>> {
  if (code.kind === 'submit' || (!code.function && !/^\s*from +\./m.test(code.source))) return {};
  const parts: string[] = [];
  let root = dirname(code.file);
  for (; root !== dirname(root) && (await exists(join(root, '__init__.py'))); root = dirname(root))
    parts.unshift(basename(root));
  return { package: parts.join('.') || undefined, folders: distinct([root, dirname(suiteFile)]) };
}

/** Undefined after reporting why there is none. */
export async function buildCode(
  document: SuiteDocument,
  path: Path,
  written: Pick<Code, 'kind' | 'file' | 'function'>,
): Promise<Code | undefined> {
  const file = await locate(document, path, written.file, 'file');
  const source = file && (await readSource(document, path, file));
  if (file === undefined || source === undefined) return undefined;
  const code = { ...written, file, source };
  return file.endsWith('.py') ? { ...code, ...(await placeOf(code, document.file)) } : code;
}
