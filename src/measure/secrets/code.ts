// Finds where the user's code names a value, as a setting does. It only has to find secrets, so it may find too much.
import { endsAsSecret } from '../../base/secrets.js';

export interface NamedValue {
  name: string;
  value: string;
  /** The text that leads up to the value. */
  before: string;
}

const QUOTED = String.raw`'(?:[^'\\\n]|\\.|'')*'|"(?:[^"\\\n]|\\.)*"|${'`[^`]*`'}`;
const NAME = String.raw`${QUOTED}|(?<![\w.:-])[\w.:-]+`;

const pattern = (source: string): RegExp => new RegExp(source, 'gi');

/** At the start of a statement, so not in an UPDATE. One that is commented out is still stored. */
const SET = pattern(
  String.raw`(?=set\s)(?<=(?:^|;|--|/\*|\*/|--.*\n)\s*)set\s+(?!var(?:iable)?\s)(?<name>${NAME})\s*=\s*(?<value>${QUOTED}|[^;\n]*?(?=\s*(?:;|\n|$)|\s+--|\s*\*/))`,
);
const SQL_VARIABLE = pattern(
  String.raw`\b(?:set\s+var(?:iable)?|declare(?:\s+or\s+replace)?(?:\s+var(?:iable)?)?)\s+(?<name>${NAME})(?:\s+string)?\s*(?:=|default)\s*(?<value>${QUOTED})`,
);
const OPTIONS = pattern(String.raw`\b(?:options|\w*properties)\s*\((?:[^()'"${'`'}]|${QUOTED})*`);
const OPTION = pattern(String.raw`(?<name>${NAME})\s*(?:=\s*)?(?<value>${QUOTED})`);
const URL = /(?<name>)(?<value>(?:(?<!\w)\w+:\/\/|jdbc:)[^\s'"`]+)/g;

const CALL = pattern(
  String.raw`\.(?:set\w*|config|option|put\w*)\(\s*(?<name>${QUOTED})\s*,\s*[rb]?(?<value>${QUOTED})`,
);
/** An assignment, a keyword argument or an entry of a dict. */
const ASSIGNED = pattern(
  String.raw`(?<name>${QUOTED}|(?<!\w)\w+)\]?(?:: *str)?\s*[=:]\s*[rb]?(?<value>${QUOTED})`,
);
const LITERAL = /#.*|(f?r?)(?:("""|''')([^]*?)\2|(["'])((?:\\.|(?!\4)[^\\\n])*)\4)(\s*(?:%|\.format\b))?/gi;

const unquoted = (text: string): string => text.replace(/^(['"`])([^]*)\1$/, '$2');

function namedIn(text: string, finder: RegExp): NamedValue[] {
  return [...text.matchAll(finder)].flatMap(({ 0: whole, groups: { name = '', value: given = '' } = {} }) => {
    const written = unquoted(given);
    const before = whole.slice(0, whole.lastIndexOf(written));
    const meant = written.replace(/\\(['"\\])|'(')/g, '$1$2');
    return [...new Set([written, meant])].map((value) => ({ name: unquoted(name), value, before }));
  });
}

export function namedInSql(sql: string): NamedValue[] {
  const settings = namedIn(sql, SET);
  return [
    ...settings,
    // As the plan of a SET has it.
    ...settings.map((one) => ({ ...one, before: `${one.name},Some(` })),
    ...[SQL_VARIABLE, URL].flatMap((finder) => namedIn(sql, finder)),
    ...(sql.match(OPTIONS) ?? []).flatMap((options) => namedIn(options, OPTION)),
  ];
}

export function namedInPython(source: string): NamedValue[] {
  const texts = [...source.matchAll(LITERAL)].map(([comment, prefix = '', , long, , short, format]) => {
    const text = long ?? short ?? comment;
    // What Python fills in is not in the source.
    return /f/i.test(prefix) || format ? text.replace(/\{[^{}]*\}|%s/g, '') : text;
  });
  return [
    ...namedIn(source, CALL),
    ...namedIn(source, ASSIGNED).filter(({ name }) => endsAsSecret(name)),
    ...texts.flatMap(namedInSql),
  ];
}
