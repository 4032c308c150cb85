import { suggest } from '../../base/nearest.js';
import type { Scan } from './types.js';

export const COMMENT_OR_STRING =
  /#.*|"""(?:[^\\]|\\[^])*?"""|'''(?:[^\\]|\\[^])*?'''|"(?:[^"\\\n]|\\[^])*"|'(?:[^'\\\n]|\\[^])*'/g;

/** The source with comments and the insides of strings blanked, at the same offsets. */
export function codeOnly(source: string): string {
  return source.replace(COMMENT_OR_STRING, (text: string, offset: number) => {
    if (text.startsWith('#')) return ' '.repeat(text.length);
    const formatted = /\b(f|fr|rf)$/i.test(source.slice(Math.max(0, offset - 3), offset));
    return formatted ? text.replaceAll('\n', ' ') : `"${' '.repeat(text.length - 2)}"`;
  });
}

/** The names of the arguments in the list that opens before `from`, and where it closes. */
function argumentsAt(code: string, from: number): { names: string[]; end: number } {
  let [outermost, depth, end] = ['', 0, from];
  for (; end < code.length && depth >= 0; end++) {
    const char = code.charAt(end);
    if ('([{'.includes(char)) depth++;
    else if (')]}'.includes(char)) depth--;
    else if (depth === 0) outermost += char;
  }
  return { names: outermost.split(',').map((part) => /^\s*(\w*)/.exec(part)?.[1] ?? ''), end };
}

/** What can be learnt of a Python variant without running it: the literal keys that `run` looks up. */
export function scanPython(source: string, name?: string): Scan {
  const code = codeOnly(source);
  const names = Array.from(source.matchAll(/["']([^"'\n]+)(?=["'])/g), ([, text]) => text ?? '');
  const definition = [...code.matchAll(/^def +run *\(/gm)].at(-1);
  // Another function takes its arguments by their names, so it may read any table.
  if (name !== undefined || !definition) {
    const defined = code.match(/(?<=^def +)\w+/gm) ?? [];
    const remedy = name
      ? suggest(name, defined)
      : 'Add `def run(tables, params):`, or name another with `function`. For a whole application, use a submit variant.';
    const problem = { offset: 0, message: `no function ${name ?? 'run'} is defined`, remedy, confined: true };
    const isBound = new RegExp(`(?<![.\\w])${name ?? 'run'}(?!\\w)|import +\\*`).test(code);
    return { problems: isBound ? [] : [problem], params: [], names };
  }
  const { names: parameters, end } = argumentsAt(code, definition.index + definition[0].length);
  const body = code.slice(end).split(/\n(?=[\w@])/, 1)[0] ?? '';

  /** Each use of an argument in the body: its key if it is a literal subscript. */
  const uses = (argument: string | undefined): ({ name: string; offset: number } | undefined)[] => {
    if (!argument) return [undefined];
    return Array.from(body.matchAll(new RegExp(`(?<![.\\w])${argument}\\b`, 'g')), ({ index }) => {
      const subscript = /\[\s*(["'])([^"'\\\n]*)\1\s*\](\s*=(?!=))?/y;
      subscript.lastIndex = end + index + argument.length;
      const match = subscript.exec(source);
      return match && !match[3] ? { name: match[2] ?? '', offset: end + index } : undefined;
    });
  };
  // The session reaches every table as a view.
  const tables = /\b[sS]parkSession\b/.test(code) ? [undefined] : uses(parameters[0]);
  const params = uses(parameters[1]);
  return {
    problems: [],
    // Any other use of the argument may read, or add, any key.
    tables: tables.every((use) => use !== undefined)
      ? tables.map((use) => ({ ...use, certain: true }))
      : undefined,
    params: params.every((use) => use !== undefined) ? params.map((use) => ({ ...use, certain: true })) : [],
    names,
  };
}
