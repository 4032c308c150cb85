import { createReadStream } from 'node:fs';
import type { CsvFile } from './file.js';
import { literal } from '../../duckdb.js';
import { MAX_EXAMPLES, type BadRow, type RowFault } from '../reading.js';
import { LF } from './utf8.js';

// DuckDB numbers rows, not lines. So both sides count "filled" lines, those with more than spaces, quotes and
// delimiters: SQL counts them in each row's values, and one walk of the file turns a count into a line number.

/** A row that DuckDB could not split into the right number of fields, by its offsets in the file's copy. */
export interface Reject {
  start: number;
  end: number;
  fault: RowFault;
  /** It opens a quote that runs over other lines, so where the row ends is unknown. */
  runaway: boolean;
}

/** A row that failed a check, after `filledBefore` filled lines of rows that were not rejected. */
export interface Failure {
  filledBefore: number;
  fault: RowFault;
}

const blankCharacters = ({ shape }: CsvFile): string => ` \t"${shape.escape}${shape.delimiter}`;

export function filledLinesSql(text: string, file: CsvFile): string {
  const filled = `[^\\n${blankCharacters(file).replace(/[\\\]^[-]/g, '\\$&')}]`;
  return `CASE WHEN contains(${text}, chr(10)) THEN len(regexp_extract_all(${text}, ${literal(`${filled}.*`)}))
    ELSE regexp_matches(${text}, ${literal(filled)})::INTEGER END`;
}

/** Gives the first few rejects and failures their line numbers, and counts all the file's filled lines. */
export async function numberLines(
  file: CsvFile,
  rejects: Reject[],
  failures: Failure[],
  signal: AbortSignal,
): Promise<{ examples: BadRow[]; filledLines: number }> {
  const blank = new Uint8Array(256);
  for (const byte of Buffer.from(blankCharacters(file))) blank[byte] = 1;
  const examples: BadRow[] = [];
  const next = { line: file.shape.skippedLines + 1, reject: 0, failure: 0 };
  const filled = { all: 0, accepted: 0 };
  let rejectEnd = -1;

  const here = (fault: RowFault): BadRow => ({
    ...fault,
    place: `${file.label}, line ${next.line}`,
    line: next.line,
  });
  const endLine = (end: number, isFilled: boolean): void => {
    if (isFilled) filled.all++;
    if (examples.length >= Math.min(MAX_EXAMPLES, rejects.length + failures.length)) return;
    const [reject, failure] = [rejects[next.reject], failures[next.failure]];
    if (reject && reject.start <= end) {
      examples.push(here(reject.fault));
      rejectEnd = reject.end;
      next.reject++;
    } else if (isFilled && end > rejectEnd) {
      if (failure && failure.filledBefore <= filled.accepted) {
        examples.push(here(failure.fault));
        next.failure++;
      }
      filled.accepted++;
    }
    next.line++;
  };

  let offset = 0;
  let isFilled = false;
  const chunks: AsyncIterable<Buffer> = createReadStream(file.copy, { highWaterMark: 1 << 20, signal });
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at] ?? LF;
      if (byte === LF) endLine(offset + at, isFilled);
      isFilled = byte !== LF && (isFilled || blank[byte] === 0);
    }
    offset += chunk.length;
  }
  // A value such as "," fails on a line that counts as blank.
  const unplaced = failures.slice(next.failure).map(({ fault }) => ({ ...fault, place: file.label }));
  return { examples: [...examples, ...unplaced].slice(0, MAX_EXAMPLES), filledLines: filled.all };
}
