import { isDeepStrictEqual } from 'node:util';
import { plural } from '../../base/units.js';
import { present } from '../format.js';
import type { Section } from '../sections.js';
import { agreedAnswer, type StoredFiles } from '../stored.js';
import type { TextTable } from './table.js';
import { rounded } from './rounding.js';

const LONGEST_VALUE = 160;

function shorten(text: string): string {
  const letters = [...text];
  if (letters.length <= LONGEST_VALUE) return text;
  const start = letters.slice(0, LONGEST_VALUE).join('');
  // Half a number would read as another number.
  return `${start.replace(/(?<=[,\s])[-\d.]+$/, '')}…`;
}

/** Text that looks like a number, such as a version, is never rounded. An RDD's answer has no types to go by. */
function isFractional(texts: string[], type: string | undefined): boolean {
  if (type !== undefined) return /^(float|double|decimal)/.test(type);
  return (
    texts.every((text) => !Number.isNaN(Number(text))) &&
    texts.some((text) => /^-?(0|[1-9]\d*)\.\d{10,}$/.test(text))
  );
}

/** The rows of a section's answer, or why there are none to show. */
export function answerTable(section: Section, files: StoredFiles): { caption: string; table?: TextTable } {
  const answer = agreedAnswer(section);
  if (!answer) return { caption: 'There is no checked answer.' };
  if (answer.rows === 0) return { caption: 'The answer is empty, so agreement on it proves little.' };
  const size = plural(answer.rows, 'row');
  if (!answer.file) return { caption: `The answer has ${size}. It was compared but not kept.` };
  const [header, ...rows] = files.answers.get(answer.file) ?? [];
  if (!header)
    return { caption: `The answer has ${size}, but ${answer.file} is missing from the run folder.` };
  const typed = section.rows.find(
    ({ cell }) => cell.answer?.file && cell.answer.traits?.types.length === header.length,
  );
  const exact = header.map((_, at) => rows.map((row) => row[at] ?? ''));
  const shown = exact.map((texts, at) =>
    isFractional(texts, typed?.cell.answer?.traits?.types[at]) ? rounded(texts) : texts,
  );
  const caption = present(
    `${rows.length < answer.rows ? `The first ${rows.length} of ${size}` : size}, from ${answer.file}.`,
    !isDeepStrictEqual(shown, exact) && 'Numbers are rounded.',
    exact.flat().some((text) => shorten(text) !== text) && `Values are cut at ${LONGEST_VALUE} characters.`,
  ).join(' ');
  const columns: TextTable['columns'] = header.map((name, at) => ({
    name,
    kind: rows.every((row) => !Number.isNaN(Number(row[at]))) ? 'number' : undefined,
  }));
  const texts = rows.map((_, row) => shown.map((column) => shorten(column[row] ?? '')));
  return { caption, table: { columns, rows: texts } };
}
