import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { parse } from 'csv-parse/sync';
import { z } from 'zod';
import { insideFolder } from '../base/files.js';
import type { Operator } from '../eventlog/types.js';
import type { Run } from '../results/types.js';
import { distinct } from '../base/lists.js';
import type { Section } from './sections.js';

/** A report shows an answer whole up to this many rows. */
const MOST_ROWS = 200;
const MOST_PRINTED_BYTES = 50_000;

/** What a report shows of a run's other files, by their paths in the run. A missing file has no entry. */
export interface StoredFiles {
  plans: Map<string, string>;
  operators: Map<string, Operator[] | undefined>;
  /** The header, then the first rows. */
  answers: Map<string, string[][]>;
  /** The start of each printed text. */
  printed: Map<string, Buffer>;
}

async function readAll<T>(
  dir: string,
  paths: string[],
  convert: (content: Buffer) => T,
  mostBytes = Infinity,
): Promise<Map<string, T>> {
  const contents = new Map<string, T>();
  for (const path of distinct(paths)) {
    // People delete and prune run folders; the report then says what is missing.
    const stream = createReadStream(insideFolder(dir, path), { end: mostBytes - 1 });
    const content = await buffer(stream).catch(() => undefined);
    if (content) contents.set(path, convert(content));
  }
  return contents;
}

/** The rows of each agreed answer, header first: all of them, or `most` besides the header. */
export function readAnswers(dir: string, run: Run, most?: number): Promise<Map<string, string[][]>> {
  const files = run.cells.flatMap((cell) => cell.answer?.file ?? []);
  const lenient = { bom: true, relax_column_count: true, relax_quotes: true, skip_records_with_error: true };
  const to = most === undefined ? undefined : most + 1;
  return readAll(dir, files, (content) => parse(content, { ...lenient, to }));
}

/** The files of agreed answers that are gone, or no longer have the rows that the run recorded. */
export function spoiltAnswers(run: Run, answers: Map<string, string[][]>): string[] {
  const agreed = run.cells.flatMap(({ status, answer }) => (status === 'ok' && answer) || []);
  return distinct(
    agreed.flatMap(({ file, rows }) => (file && answers.get(file)?.length !== rows + 1 ? file : [])),
  );
}

const operatorsSchema = z.array(
  z.looseObject({ name: z.string(), text: z.string(), depth: z.number(), stages: z.array(z.number()) }),
);

/** A file that is damaged counts as missing. */
function parseOperators(content: Buffer): Operator[] | undefined {
  try {
    return operatorsSchema.parse(JSON.parse(content.toString()));
  } catch {
    return undefined;
  }
}

export async function readStoredFiles(dir: string, run: Run): Promise<StoredFiles> {
  const plans = run.cells.flatMap((cell) => cell.plan ?? []);
  const operators = run.cells.flatMap((cell) => cell.operators ?? []);
  const printed = run.cells.flatMap((cell) => cell.printed?.file ?? []);
  return {
    plans: await readAll(dir, plans, String),
    operators: await readAll(dir, operators, parseOperators),
    answers: await readAnswers(dir, run, MOST_ROWS),
    printed: await readAll(dir, printed, (start) => start, MOST_PRINTED_BYTES),
  };
}

export function agreedAnswer({ rows }: Section): { rows: number; file?: string } | undefined {
  const answers = rows.flatMap(({ cell }) =>
    cell.status === 'wrong-answer' || cell.answer?.noMain ? [] : (cell.answer ?? []),
  );
  return answers.find((answer) => answer.file) ?? answers[0];
}
