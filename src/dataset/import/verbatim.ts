import { createReadStream } from 'node:fs';
import type { Column } from '../../suite/model/types.js';
import { LF } from './csv/utf8.js';

// A file that is already spelled as the prepared CSV would be needs no conversion. These patterns recognise
// only such spellings, and leave every other file, sound or not, to DuckDB.

const DAY = [
  '[1-9]\\d{3}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)',
  '(?:[1-9]\\d(?:0[48]|[2468][048]|[13579][26])|2000)-02-29',
].join('|');

const SPELLINGS: Record<string, string> = {
  boolean: 'true|false',
  int: '0|-?[1-9]\\d{0,8}',
  bigint: '0|-?[1-9]\\d{0,17}',
  // Up to 15 digits, a double prints as it was written.
  double: '-?(?!0\\.0000)(?=[\\d.]{3,16}[,\\n])(?:0|[1-9]\\d*)\\.(?:0|\\d*[1-9])',
  date: DAY,
  timestamp: `(?:${DAY}) (?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(?:\\.\\d{0,5}[1-9])?`,
  // Quoted just when DuckDB would quote it.
  string: '[^,"#\\n\\0]+|"[^,"#\\n\\0]*(?:[,#]|"")[^"\\n\\0]*(?:""[^"\\n\\0]*){0,500}"',
};

const MAX_COLUMNS = 500;

/** The number of rows in `path`, a file of UTF-8 with LF, if it is a prepared CSV of `columns` as it stands. */
export async function verbatimRows(
  path: string,
  columns: Column[],
  signal: AbortSignal,
): Promise<number | undefined> {
  const spellings = columns.map(({ type }) => SPELLINGS[type]);
  if (columns.length < 2 || columns.length > MAX_COLUMNS || spellings.includes(undefined)) return undefined;
  // Not blank, and with nothing like a byte-order mark at its start.
  const start = '(?![ \\t,]*\\n|\\xef\\xbb\\xbf)';
  const row = new RegExp(`${start}${spellings.map((spelling) => `(?:${spelling})?`).join(',')}\\n`, 'y');
  let rows = 0;
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 19, signal })) {
    const bytes = Buffer.concat([rest, chunk as Buffer]);
    const end = bytes.lastIndexOf(LF) + 1;
    const text = bytes.toString('latin1', 0, end);
    for (row.lastIndex = 0; row.lastIndex < end; rows++) if (!row.test(text)) return undefined;
    rest = bytes.subarray(end);
  }
  return rows > 0 ? rows : undefined;
}
