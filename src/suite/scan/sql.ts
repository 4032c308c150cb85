import { distinct } from '../../base/lists.js';
import type { Mention, Scan } from './types.js';
import { statementsIn, words } from './statements.js';
import { syntax, tokenize, type Token } from './tokens.js';

const STARTS_A_QUERY = words('( select with from values table');
const BEFORE_A_TABLE = words('from join table into overwrite update using');
const BEFORE_BY = words('group order sort cluster distribute');
const NOT_TABLES = words('select with values lateral table stream from');

function isName(token: Token): boolean {
  return token.kind === 'word' || token.kind === 'quoted';
}

/** The whole of a name such as a.b.c, from the token that starts it. */
function dottedName(tokens: Token[], at: number): string {
  const [token, next] = [tokens[at], tokens[at + 2]];
  const goesOn = syntax(tokens[at + 1]) === '.' && next && isName(next);
  return `${token?.text}${goesOn ? `.${dottedName(tokens, at + 2)}` : ''}`;
}

/** The names that may stand for a table. Any keyword can also be a name, so none is relied on to rule one out. */
function relations(tokens: Token[]): Mention[] {
  const ctes = new Set(
    tokens
      .filter(
        (_, at) =>
          ['with', 'recursive', ','].includes(syntax(tokens[at - 1])) &&
          ['as', '('].includes(syntax(tokens[at + 1])),
      )
      .map(({ text }) => text.toLowerCase()),
  );
  const found: Mention[] = [];
  const outer: { query: boolean; from: boolean }[] = [];
  let level = { query: true, from: false };
  let expected = false;
  let isSure = false;
  tokens.forEach((token, at) => {
    const [before, word, after] = [syntax(tokens[at - 1]), syntax(token), syntax(tokens[at + 1])];
    if (expected && isName(token)) {
      // A name with a database may be a table of the user's catalog.
      const plain =
        !['(', '.'].includes(after) && !NOT_TABLES.has(word) && !ctes.has(token.text.toLowerCase());
      found.push({ name: dottedName(tokens, at), offset: token.offset, certain: plain && isSure });
    }
    const isKeyword = !['.', 'as'].includes(before) && !['.', ','].includes(after);
    // In `a IS DISTINCT FROM b` and `extract(year FROM day)`, what follows is a column.
    isSure = isKeyword && level.query && (word === 'join' || (word === 'from' && before !== 'distinct'));
    if (word === '(') {
      outer.push(level);
      expected &&= before !== 'using';
      level = { query: false, from: expected };
      return;
    }
    if (word === ')') level = outer.pop() ?? level;
    if (word === 'select' && isKeyword) level = { query: true, from: false };
    if (word === 'by' && BEFORE_BY.has(before)) level.from = false;
    if (word === 'from' && before !== 'distinct') level.from = true;
    expected = BEFORE_A_TABLE.has(word) || (word === ',' && level.from);
  });
  return found;
}

/** A colon that touches the word before it may still start a parameter, as in LIMIT:n. */
function parameters(tokens: Token[]): Mention[] {
  return tokens.flatMap((token, at) => {
    const followsColon = syntax(tokens[at - 1]) === ':' && syntax(tokens[at - 2]) !== ':';
    const certain = token.kind === 'param';
    const touches = tokens[at - 1]?.offset === token.offset - 1;
    return certain || (followsColon && touches && isName(token))
      ? { name: token.text, offset: token.offset, certain }
      : [];
  });
}

/** What can be guessed of a SQL file before Spark has started. */
export function scanSql(sql: string): Scan {
  const problems: Scan['problems'] = [];
  const tokens = tokenize(sql, problems);
  const statements = statementsIn(tokens);
  const isWhole = problems.length === 0;
  if (isWhole && statements.length === 0) {
    problems.push({
      offset: 0,
      message: 'there is no SQL statement',
      remedy: 'Write a SELECT in this file.',
      confined: true,
    });
  }
  const code = tokens.map((token) => syntax(token) || '_').join(' ');
  const names = tokens.flatMap((token, at) =>
    isName(token) && syntax(tokens[at - 1]) !== '.' ? { ...token, at } : [],
  );
  // A script makes names of its own, so it gets each declared table that it mentions, and Spark judges the rest.
  const isQuery = statements.length === 1 && STARTS_A_QUERY.has(syntax(statements[0]?.tokens[0]));
  const tables = isQuery
    ? relations(tokens)
    : names.flatMap(({ text, offset, at }) =>
        distinct([text, dottedName(tokens, at)]).map((name) => ({ name, offset, certain: false })),
      );
  return {
    problems,
    // A placeholder that is left may become any name.
    tables: !isWhole || /\bidentifier \(|\bexecute immediate\b|\$ \{/.test(code) ? undefined : tables,
    params: parameters(tokens),
    names: names.map(({ text }) => text),
  };
}
