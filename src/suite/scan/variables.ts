// Placeholders such as ${run_date}. Spark fills them in; this is only for looking at a file before it starts.
import { nearest } from '../../base/nearest.js';
import type { SourceProblem } from '../model/problems.js';
import { tokenize } from './tokens.js';

type Variables = Record<string, string>;

/** As Spark finds them. */
const PLACEHOLDER = /\$\{(?:(\w+?):)?(\S+?)\}/g;
const OF_SETTINGS = [undefined, 'hivevar', 'hiveconf', 'spark', 'sparkconf'];

interface Placeholder {
  text: string;
  prefix?: string;
  name: string;
  offset: number;
}

/** Those in comments do nothing, unless the comment is a hint. */
export function placeholdersIn(sql: string): Placeholder[] {
  if (!sql.includes('${')) return [];
  const tokens = tokenize(sql);
  const isCode = (offset: number): boolean => {
    const token = tokens.findLast((one) => one.offset <= offset);
    const end = token ? token.offset + token.text.length + Number(token.kind === 'quoted') : 0;
    return offset < end || /\/\*\+(?:(?!\*\/)[^])*$/.test(sql.slice(end, offset));
  };
  return [...sql.matchAll(PLACEHOLDER)]
    .map(({ 0: text, 1: prefix, 2: name = '', index: offset }) => ({ text, prefix, name, offset }))
    .filter(({ offset }) => isCode(offset));
}

/** A value may hold placeholders too. Its line breaks are left out, so that lines keep their numbers. */
export function filled(sql: string, variables: Variables = {}, within: string[] = []): string {
  return sql.replace(PLACEHOLDER, (text, prefix: string | undefined, name: string) =>
    OF_SETTINGS.includes(prefix) && Object.hasOwn(variables, name) && !within.includes(name)
      ? filled((variables[name] ?? '').replaceAll('\n', ' '), variables, [...within, name])
      : text,
  );
}

/** In SQL or in Python. The worker fails the cell if the code gives it no value after all. */
function maySet(code: string, name: string): boolean {
  return (code.match(/\bset\b[^;]*/gi) ?? []).some((rest) => rest.split(/[^\w.-]+/).includes(name));
}

/** `sql` has been filled. Spark would put empty text in place of what is left, and give a wrong answer. */
export function unfilled(sql: string, variables: Variables, setup = ''): SourceProblem[] {
  return placeholdersIn(sql).flatMap(({ text, prefix, name, offset }) => {
    const problem = (cause: string, remedy: string): SourceProblem[] => [
      { offset, message: `${text} ${cause}`, remedy },
    ];
    if (prefix === 'env') return name in process.env ? [] : problem('has no value', `Export ${name}.`);
    if (prefix === 'system' || name.startsWith('spark.')) return [];
    if (!OF_SETTINGS.includes(prefix))
      return problem('is not a form that Spark fills in', `Write \${${name}} or \${hivevar:${name}}.`);
    if (Object.hasOwn(variables, name)) return problem('is part of its own value', 'Give it another value.');
    if (maySet(`${setup};${sql.slice(0, offset)}`, name)) return [];
    const guess = nearest(name, Object.keys(variables));
    return problem('has no value', `${guess ? `Did you mean ${guess}? ` : ''}Add --var ${name}=VALUE.`);
  });
}
