// Where Python names a format: in a reader or a writer, in an import, or in the SQL that it runs.
import { codeOnly, COMMENT_OR_STRING } from '../../suite/scan/python.js';
import { formatCalled, formatsOfClasses, type Clues } from './names.js';
import { cluesInPieces } from './sql.js';

/** What stands before a format, as PySpark takes one. A string has a `format` of its own. */
const BEFORE_A_FORMAT = [
  /\w\.format\(\s*(?=[^()]*\)[\s\\]*\.(?:load|save|option|mode|schema|partitionBy))/g,
  /(?:\)|(?:read|write)\w*|\b[rw])[\s\\]*\.(?:format|using)\(\s*(?:\w+\s*=\s*)?/gi,
  /\.(?:load|save|saveAsTable|start|toTable)\((?:[^()]|\([^()]*\))*?\bformat\s*=\s*/g,
  /\.(?:load|save|saveAsTable)\((?:[^(),]|\([^()]*\))+,\s*(?![\s*)]|\w+\s*=)/g,
  /\.create(?:External)?Table\((?:[^()]|\([^()]*\))*?\bsource\s*=\s*/g,
];
/** These say too little of a variable, and enough of a string. */
const BEFORE_A_LITERAL = /\w\.format\(\s*(?=")|(?:format|fmt)\s*=\s*(?=")/gi;

const IMPORTS_DELTA =
  /(?:^|[;:])[ \t]*(?:from[ \t]+delta\b[\w.]*[ \t]+import\b|import[ \t]+(?:[\w. ]+, *)*delta\b)/m;

/** Their arguments are the names of columns and tables, or data. */
const TAKES_NAMES =
  /\b(?:col|column|lit|isin|select\w*|alias|with\w+|\w+By|sort|drop\w*|agg|sum|avg|mean|min|max|count|abs|asc|desc|join|toDF|StructField|createDataFrame|table|saveAsTable|insertInto|writeTo|create\w*View)\($/;

interface Literal {
  text: string;
  start: number;
  end: number;
}

function literalsIn(source: string, code: string): Literal[] {
  return [...source.matchAll(COMMENT_OR_STRING)].flatMap(({ 0: whole, index: start }) => {
    if (whole.startsWith('#')) return [];
    const end = start + whole.length;
    const quotes = /^("""|''')/.test(whole) ? 3 : 1;
    const isDocstring = quotes === 3 && /^:?$/.test(code.slice(0, start).trimEnd().slice(-1));
    return isDocstring && source[end] !== ',' ? [] : { text: whole.slice(quotes, -quotes), start, end };
  });
}

/** Whether a string is a subscript, is compared, or is given to a function that takes names. */
function isName(code: string, { start }: Literal): boolean {
  const endingAt = (at: number): string => code.slice(Math.max(0, at - 40), at);
  if (/[\w)\]]\[$|[=!]= *$/.test(endingAt(start))) return true;
  let depth = 0;
  for (let at = start - 1; at >= 0; at--) {
    if (')]}'.includes(code.charAt(at))) depth++;
    else if (!'([{'.includes(code.charAt(at))) continue;
    else if (depth > 0) depth--;
    else if (/\w\($/.test(endingAt(at + 1))) return TAKES_NAMES.test(endingAt(at + 1));
  }
  return false;
}

/** `ownsDelta` says that the user has a module of that name. */
export function cluesInPython(source: string, ownsDelta: boolean): Clues {
  const code = codeOnly(source);
  const literals = literalsIn(source, code);
  const textAt = new Map(literals.map(({ start, text }) => [start, text]));
  const given = [...BEFORE_A_FORMAT, BEFORE_A_LITERAL].flatMap((before) =>
    Array.from(code.matchAll(before), ({ 0: text, index }) => textAt.get(index + text.length)),
  );
  // Strings that stand side by side are one.
  const pieces = literals.map(({ text, end }, at) =>
    /^[\s\\]*[a-z]{0,2}$/i.test(code.slice(end, literals[at + 1]?.start)) ? text : `${text}" `,
  );
  const inStrings = cluesInPieces(pieces.join('').replace(/\\[nt\n]/g, ' '));
  return {
    formats: [
      ...given.flatMap((name) => formatCalled(name ?? '')),
      ...(!ownsDelta && IMPORTS_DELTA.test(code) ? formatCalled('delta') : []),
      ...(/\bpyspark\.sql\.avro\b/.test(code) ? formatCalled('avro') : []),
      ...formatsOfClasses(code),
      ...inStrings.formats,
    ],
    hasVariable: given.includes(undefined) || inStrings.hasVariable,
    values: literals.flatMap((one) =>
      formatCalled(one.text).length > 0 && !isName(code, one) ? one.text : [],
    ),
  };
}
