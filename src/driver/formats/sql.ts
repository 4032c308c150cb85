// Where SQL names a format. A table, a database or a column of the same name is none.
import type { TableFormat } from '../../suite/model/types.js';
import { statementsIn } from '../../suite/scan/statements.js';
import { syntax, tokenize } from '../../suite/scan/tokens.js';
import { formatCalled, formatsOfClasses, type Clues } from './names.js';

/** The first USING of a MERGE has a table after it. */
const USING = /(\bmerge\s+(?:with\s+schema\s+evolution\s+)?into\b[^;]*?)?\busing\s+`?([\w.]+|[{$%"])/gi;
const MAKES_A_TABLE =
  /\b(?:create|replace)\b[\s\w]*\b(?:table|view)\b|\boverwrite\s+(?:local\s+)?directory\b/i;

/** As in delta.`/path`. A name in quotes that is no path is a column or a table. */
const ON_PATH = [
  /(\b\w+|[}"])`?\.`(?:\.*\/|\w+:\/|[{$%"])/g,
  /\b(?:from|join)\s+`?(\w+|\{\w*\})`?\.`[^`]*[/.]/gi,
];
const DEFAULT_FORMAT = /\bspark\.sql\.sources\.default\W+(\w+)/g;

const OWN_SYNTAX: [TableFormat, RegExp][] = [
  ['avro', /\b(?:from|to|schema_of)_avro\s*\(/i],
  ['delta', /\bconvert\s+to\s+delta\b|\b(?:desc(?:ribe)?\s+(?:history|detail)|optimize|vacuum)\s+'/i],
];

/** `sql` may be pieces of Python's strings, each ended by a double quote. */
export function cluesInPieces(sql: string): Omit<Clues, 'values'> {
  const providers = MAKES_A_TABLE.test(sql) ? [...sql.matchAll(USING)] : [];
  const names = [
    ...providers.flatMap(([, merge, name = '']) => (merge ? [] : name)),
    ...[...ON_PATH, DEFAULT_FORMAT].flatMap((form) =>
      Array.from(sql.matchAll(form), ([, name = '']) => name),
    ),
  ];
  return {
    formats: [
      ...names.flatMap(formatCalled),
      ...OWN_SYNTAX.flatMap(([format, form]) => (form.test(sql) ? format : [])),
      ...formatsOfClasses(sql),
    ],
    hasVariable: names.some((name) => !/^\w/.test(name)),
  };
}

/** Without its comments, and with only those strings that may hold SQL or a setting. */
function codeOf(sql: string): string {
  const statements = statementsIn(tokenize(sql)).map(({ tokens }) => {
    const keepsStrings = ['set', 'declare', 'execute'].includes(syntax(tokens[0]));
    const texts = tokens.map(({ kind, text, offset }, at) => {
      const gap = /\s/.test(sql.charAt(offset - 1)) ? ' ' : '';
      if (kind === 'quoted') return `${gap}\`${text}\``;
      const isData = kind === 'string' && !keepsStrings && syntax(tokens[at - 2]) !== 'identifier';
      return gap + (isData ? "''" : text);
    });
    return texts.join('');
  });
  return statements.join(';');
}

export function cluesInSql(sql: string): Clues {
  const code = codeOf(sql);
  const values = Array.from(code.matchAll(/\bset\s[^;=]+=\W*(\w+)/gi), ([, value = '']) => value);
  return { ...cluesInPieces(code), values };
}
