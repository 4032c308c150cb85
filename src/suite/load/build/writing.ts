// The keys of a variant that writes: `setup`, `output`, and the arguments that stand for tables.
import { displayPath } from '../../../base/paths.js';
import { OUTPUT_ARGUMENT, tableIn } from '../../model/arguments.js';
import { quote } from '../../model/problems.js';
import type { Code, Variant } from '../../model/types.js';
import { buildCode } from './code.js';
import type { Path, SuiteDocument } from '../document.js';

export async function buildSetup(
  document: SuiteDocument,
  path: Path,
  file: string,
): Promise<Code | undefined> {
  if (/\.(sql|py)$/i.test(file))
    return buildCode(document, path, { kind: /\.py$/i.test(file) ? 'dataframe' : 'sql', file });
  document.report(path, `${quote(file)} is not a file for a setup`, 'Name a .sql or a .py file.');
  return undefined;
}

function outputProblem(
  { id, kind, args, output: { table, format, options } = {} }: Variant,
  tables: string[],
  params: string[],
): [message: string, remedy: string] | undefined {
  if ((table === undefined) === (format === undefined))
    return [
      `output needs a table or a format, and has ${table ? 'both' : 'neither'}`,
      'Write { table: NAME } for a table, or { format: parquet } for a folder.',
    ];
  if (table === undefined) {
    if (params.includes('output'))
      return ['the parameter output is the folder that is written', 'Give your own parameter another name.'];
    if (kind === 'submit' && !args.includes(OUTPUT_ARGUMENT))
      return [
        `variant ${id} is not told where to write`,
        `Add "${OUTPUT_ARGUMENT}" to its args, as a whole argument.`,
      ];
    return undefined;
  }
  if (options) return ['options are for reading a folder, and this output is a table', 'Remove them.'];
  if (kind === 'submit')
    return [
      `variant ${id} is an application with a catalog of its own, so its output cannot be a table`,
      `Give it output: { format: parquet }, and "${OUTPUT_ARGUMENT}" in its args.`,
    ];
  if (!tables.some((name) => name.toLowerCase() === table.toLowerCase())) return undefined;
  return [
    `the output ${table} is one of the suite's tables, which are never changed`,
    `Give the output another name, and have \`setup\` copy ${table} to it.`,
  ];
}

export function checkOutput(document: SuiteDocument, path: Path, variant: Variant, params: string[]): void {
  // With a key removed as unknown or invalid, the cause is already reported.
  if (!variant.output || document.keys(path).length !== Object.keys(variant.output).length) return;
  const problem = outputProblem(variant, document.keys(['tables']), params);
  if (problem) document.report(path, ...problem);
}

/** An argument that only resembles one of bench's is the application's own, and gets a warning. */
export function tablesInArguments(document: SuiteDocument, path: Path, { args, output }: Variant): string[] {
  const declared = document.keys(['tables']);
  const isFilled = (arg: string): boolean =>
    arg === OUTPUT_ARGUMENT ? output !== undefined : declared.includes(tableIn(arg) ?? '');
  for (const arg of args.filter((one) => /\{(output|table:.*)\}/.test(one) && !isFilled(one)))
    document.warnings.push(
      `${displayPath(document.file)}, line ${document.line(path)}: ${quote(arg)} stays text. Only a whole argument is filled in, and only for a declared table or output.`,
    );
  return args.filter(isFilled).flatMap((arg) => tableIn(arg) ?? []);
}
