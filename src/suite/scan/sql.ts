import type { Scan } from './source.js';

interface Token {
  kind: 'word' | 'quoted' | 'string' | 'param' | 'symbol';
  text: string;
  offset: number;
}

// A colon after a name or a bracket is a cast (a::int), a struct's field (a:int) or a path, not a parameter.
const TOKEN =
  /\s+|--.*|\/\*|(?<string>[rR]'[^']*'|[rR]"[^"]*"|'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*")|`(?<quoted>(?:[^`]|``)*)`|(?<![\p{L}\p{N}_:`)\]]):(?<param>[\p{L}_][\p{L}\p{N}_]*)|(?<word>[\p{L}\p{N}_]+)|(?<symbol>[^])/uy;

const ENDS_FROM = new Set(
  'select where group having order limit window union intersect except values sort cluster distribute'.split(
    ' ',
  ),
);
const WRITES =
  /\b(insert (into|overwrite)|merge into)\b|^(update|delete from|truncate|load data)\b|^(create|replace)\b[\w ]*\btable\b/;
const NOT_TABLES = new Set('select with values lateral table stream from'.split(' '));

/** Where the comment that opens before `from` ends. Spark's comments nest. */
function commentEnd(sql: string, from: number): number | undefined {
  const marks = /\/\*(?!\+)|\*\//g;
  marks.lastIndex = from;
  let depth = 1;
  for (let mark; depth > 0 && (mark = marks.exec(sql));) depth += mark[0] === '*/' ? -1 : 1;
  return depth === 0 ? marks.lastIndex : undefined;
}

function tokenize(sql: string, problems: Scan['problems']): Token[] {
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
        confined: true,
      });
      break;
    }
    if (text !== undefined) tokens.push({ kind: kind as Token['kind'], text, offset });
    offset = end;
  }
  return tokens;
}

/** The keyword or symbol that a token may be, in lower case. */
function syntax(token: Token | undefined): string {
  return token?.kind === 'word' || token?.kind === 'symbol' ? token.text.toLowerCase() : '';
}

function isName(token: Token): boolean {
  return token.kind === 'word' || token.kind === 'quoted';
}

/** The names that stand where a table can. One is `certain` if it can be nothing else. */
function relations(tokens: Token[]): NonNullable<Scan['tables']> {
  const ctes = new Set(
    tokens
      .filter(
        (_, at) =>
          ['with', 'recursive', ','].includes(syntax(tokens[at - 1])) &&
          ['as', '('].includes(syntax(tokens[at + 1])),
      )
      .map(({ text }) => text.toLowerCase()),
  );
  const found: NonNullable<Scan['tables']> = [];
  const outer: { query: boolean; from: boolean }[] = [];
  let level = { query: true, from: false };
  let expected = false;
  tokens.forEach((token, at) => {
    const [before, after] = [syntax(tokens[at - 1]), syntax(tokens[at + 1])];
    const word = before === '.' ? '' : syntax(token);
    if (expected && isName(token) && after !== '.') {
      const plain = after !== '(' && !NOT_TABLES.has(word) && !ctes.has(token.text.toLowerCase());
      found.push({
        name: token.text,
        offset: token.offset,
        certain: plain && level.query && ['from', 'join'].includes(before),
      });
    }
    if (word === '(') {
      outer.push(level);
      level = { query: false, from: expected };
      return;
    }
    if (word === ')') level = outer.pop() ?? level;
    // In `a IS DISTINCT FROM b` and `extract(year FROM day)`, what follows is a column.
    const opens =
      word === 'join' || (word === 'from' && before !== 'distinct' && (level.query || before === '('));
    if (word === 'select') level.query = true;
    if (opens || ENDS_FROM.has(word)) level.from = opens;
    expected = opens || word === 'table' || (word === ',' && level.from);
  });
  return found;
}

/** What can be learnt of a SQL file without Spark's parser. */
export function scanSql(sql: string): Scan {
  const problems: Scan['problems'] = [];
  const tokens = tokenize(sql, problems);
  const end = tokens.findIndex((token) => syntax(token) === ';');
  const second = end < 0 ? undefined : tokens.slice(end).find((token) => syntax(token) !== ';');
  if (second) {
    problems.push({
      offset: second.offset,
      message: 'a second statement starts here',
      remedy:
        "Keep one statement in a file. Use WITH in place of a view, and the variant's conf in place of SET.",
    });
  } else if (problems.length === 0 && (tokens.length === 0 || end === 0)) {
    problems.push({
      offset: 0,
      message: 'there is no SQL statement',
      remedy: 'Write one SELECT in this file.',
    });
  }
  const computed = tokens.some(
    (token, at) => syntax(token) === 'identifier' && syntax(tokens[at + 1]) === '(',
  );
  const code = tokens.map((token) => syntax(token) || '_').join(' ');
  const written = tokens.map(({ text }) => text).join('');
  return {
    problems,
    writes: WRITES.test(code),
    placeholders: [...new Set(written.match(/\$\{[\w:.-]+\}/g))],
    tables: computed ? undefined : relations(tokens),
    params: tokens.filter(({ kind }) => kind === 'param').map(({ text, offset }) => ({ name: text, offset })),
    names: tokens
      .filter((token, at) => isName(token) && syntax(tokens[at - 1]) !== '.')
      .map(({ text }) => text),
  };
}
