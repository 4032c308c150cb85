import type { SourceProblem } from '../model/problems.js';

/** A `doubt` is one that only Spark can settle. It names what was taken for a table or a parameter, if anything. */
export type ScanProblem = SourceProblem & { doubt?: { table?: string; param?: string } };

export interface Token {
  kind: 'word' | 'quoted' | 'string' | 'param' | 'symbol';
  text: string;
  offset: number;
}

// A colon after a name or a bracket is a cast (a::int), a struct's field (a:int) or a path, not a parameter.
const TOKEN =
  /\s+|--(?:\\\n|[^\r\n])*|\/\*|(?<string>[rR]'[^']*'|[rR]"[^"]*"|'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*")|`(?<quoted>(?:[^`]|``)*)`|(?<![\p{L}\p{N}_:`)\]]):(?<param>[\p{L}_][\p{L}\p{N}_]*)|(?<word>[\p{L}\p{N}_]+)|(?<symbol>[^])/uy;

/** Where the comment that opens before `from` ends. Spark's comments nest. */
function commentEnd(sql: string, from: number): number | undefined {
  const marks = /\/\*(?!\+)|\*\//g;
  marks.lastIndex = from;
  let depth = 1;
  for (let mark; depth > 0 && (mark = marks.exec(sql));) depth += mark[0] === '*/' ? -1 : 1;
  return depth === 0 ? marks.lastIndex : undefined;
}

export function tokenize(sql: string, problems: ScanProblem[] = []): Token[] {
  const tokens: Token[] = [];
  for (let offset = 0; offset < sql.length;) {
    TOKEN.lastIndex = offset;
    const match = TOKEN.exec(sql);
    const [kind, text] = Object.entries(match?.groups ?? {}).find(([, found]) => found !== undefined) ?? [];
    const end = match?.[0] === '/*' ? commentEnd(sql, offset + 2) : TOKEN.lastIndex;
    if (!end || (kind === 'symbol' && /['"`]/.test(text ?? ''))) {
      problems.push({
        offset,
        message: `this ${match?.[0]} is never closed`,
        remedy: 'Close it.',
        doubt: {},
      });
      break;
    }
    if (text !== undefined) tokens.push({ kind: kind as Token['kind'], text, offset });
    offset = end;
  }
  return tokens;
}

/** The keyword or symbol that a token may be, in lower case. */
export function syntax(token: Token | undefined): string {
  return token?.kind === 'word' || token?.kind === 'symbol' ? token.text.toLowerCase() : '';
}
