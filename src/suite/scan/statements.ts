// Splits a SQL file where Spark's own shell would.
import { lineFinder } from '../load/text.js';
import { syntax, tokenize, type ScanProblem, type Token } from './tokens.js';

export interface Statement {
  text: string;
  /** Where it starts in its file. */
  line: number;
}

export const words = (text: string): Set<string> => new Set(text.split(' '));

const STARTS_A_STATEMENT = words(
  'alter analyze atomic begin cache call case create declare delete drop execute for if insert iterate leave loop ' +
    'merge refresh repeat replace reset select set show truncate uncache update use values while with',
);
const HAS_ITS_OWN_END = words('case for if loop repeat while');

const BEFORE_A_BLOCK = ['', ';', ':', 'begin'];

/** BEGIN and END may also name columns. As keywords they stand where a statement can. */
function depthChange(tokens: Token[], at: number): number {
  const word = (offset: number): string => syntax(tokens[at + offset]);
  if (word(0) === 'end') {
    const isEmpty = word(-1) === 'begin' && BEFORE_A_BLOCK.includes(word(-2));
    return (word(-1) === ';' || isEmpty) && !HAS_ITS_OWN_END.has(word(1)) ? -1 : 0;
  }
  if (word(0) !== 'begin' || word(-1) === '.') return 0;
  const hasLabel = word(2) === ':' && word(3) !== ':';
  const isEmpty = word(1) === 'end' && BEFORE_A_BLOCK.includes(word(-1));
  return STARTS_A_STATEMENT.has(word(1)) || hasLabel || isEmpty ? 1 : 0;
}

/** Each statement's tokens, and the offset of the semicolon that ends it. */
export function statementsIn(tokens: Token[]): { tokens: Token[]; end?: number }[] {
  const statements: ReturnType<typeof statementsIn> = [];
  let own: Token[] = [];
  let depth = 0;
  tokens.forEach((token, at) => {
    if (syntax(token) === ';' && depth === 0) {
      if (own.length > 0) statements.push({ tokens: own, end: token.offset });
      own = [];
      return;
    }
    if (own.length === 0) depth = syntax(token) === 'begin' ? 1 : 0;
    else if (depth > 0) depth += depthChange(tokens, at);
    own.push(token);
  });
  return own.length > 0 ? [...statements, { tokens: own }] : statements;
}

/** At least one. A file with a quote or a comment that never closes is left whole, for Spark to refuse. */
function spansIn(sql: string): { start: number; end: number }[] {
  const problems: ScanProblem[] = [];
  const statements = statementsIn(tokenize(sql, problems));
  if (problems.length > 0 || statements.length === 0) return [{ start: 0, end: sql.length }];
  return statements.map(({ tokens, end = sql.length }) => ({ start: tokens[0]!.offset, end }));
}

/** The text of the statement that holds this offset. */
export function statementAt(sql: string, offset: number): string {
  const own = spansIn(sql).find(({ end }) => offset < end);
  return sql.slice(own?.start, own?.end);
}

export function splitStatements(sql: string): Statement[] {
  const lineAt = lineFinder(sql);
  return spansIn(sql).map(({ start, end }) => ({ text: sql.slice(start, end), line: lineAt(start) }));
}
