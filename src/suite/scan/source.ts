import { didYouMean } from '../../base/nearest.js';
import type { SuiteProblem } from '../model/problems.js';
import { KINDS } from '../model/kinds.js';
import { scanPython } from './python.js';
import { scanSql } from './sql.js';
import { statementAt } from './statements.js';
import type { Scan } from './types.js';
import { filled, unfilled } from './variables.js';
import { lineFinder } from '../load/text.js';
import type { Code } from '../model/types.js';

/** What the offsets of a scan count in. */
function scannedText({ kind, source, variables }: Code): string {
  return kind === 'sql' ? filled(source, variables) : source;
}

export function scan(code: Code): Scan {
  const { language } = KINDS[code.kind];
  if (!language) return { problems: [], tables: [], params: [], names: [] };
  return language === 'sql' ? scanSql(scannedText(code)) : scanPython(code.source, code.function);
}

interface Declared {
  tables: string[];
  /** The suite says which tables the variant reads, or a setup makes more, so other names are not ours to judge. */
  tablesGiven: boolean;
  params: string[];
  howToAddTable: (name: string) => string;
  howToAddParam: (name: string) => string;
}

function remedy(name: string, known: string[], howToAdd: (name: string) => string): string {
  return [didYouMean(name, known), howToAdd(name)].filter(Boolean).join(' ');
}

/** The tables that a variant reads, and what is wrong in its source. */
export function checkSource(
  variant: Code & { setup?: Code },
  declared: Declared,
): { tables: string[]; problems: SuiteProblem[] } {
  const { problems, tables, params } = scan(variant);
  const text = scannedText(variant);
  const isSql = variant.kind === 'sql';
  if (isSql && variant.variables) problems.push(...unfilled(text, variant.variables, variant.setup?.source));
  // SQL ignores letter case, and a Python dict does not.
  const fold = (name: string): string => (isSql ? name.toLowerCase() : name);
  const known = new Set(declared.tables.map(fold));
  for (const { name, offset, certain } of declared.tablesGiven ? [] : (tables ?? [])) {
    if (!certain || known.has(fold(name))) continue;
    problems.push({
      offset,
      message: `table ${name} is not declared`,
      remedy: remedy(name, declared.tables, declared.howToAddTable),
      confined: true,
      doubt: isSql ? { table: name } : undefined,
    });
  }
  for (const { name, offset, certain } of params) {
    if (!certain || declared.params.includes(name)) continue;
    problems.push({
      offset,
      message: `parameter ${name} is not declared`,
      remedy: remedy(name, declared.params, declared.howToAddParam),
      doubt: isSql ? { param: name } : undefined,
    });
  }
  const read = new Set(tables?.map(({ name }) => fold(name)) ?? known);
  // After USE, a table with a database is named by the end of its name.
  const ends = (tables ?? []).flatMap(({ name, certain }) => (certain ? [] : `.${fold(name)}`));
  const isRead = (name: string): boolean =>
    read.has(name) || read.has(`spark_catalog.${name}`) || ends.some((end) => name.endsWith(end));
  const lineAt = lineFinder(text);
  return {
    tables: declared.tables.filter((name) => isRead(fold(name))),
    problems: problems.map(({ offset, doubt, ...problem }) => ({
      file: variant.file,
      line: lineAt(offset),
      ...problem,
      doubt: doubt && { ...doubt, statement: statementAt(text, offset) },
    })),
  };
}
