import { readFile } from 'node:fs/promises';
import { isDeepStrictEqual } from 'node:util';
import {
  matchExpected,
  parseDialect,
  parseExpected,
  typesOf,
  type Dialect,
  type Expected,
} from '../../answer/expected.js';
import type { Match, Rows, Rule } from '../../answer/types.js';
import type { Context } from '../../base/context.js';
import { InputError } from '../../base/errors.js';
import { displayPath } from '../../base/paths.js';
import { readAsTable } from '../../dataset/import/as-table.js';
import { sourceOf } from '../../suite/load/files/names.js';
import { decodeText } from '../../suite/load/text.js';
import type { ExpectAs, Query } from '../../suite/model/types.js';

/** Holds an answer to an `expect` file. */
export type Expectation = (answer: Rows, rule: Rule) => Promise<Match>;

/** Two queries may read one file in two ways. */
export const expectKey = ({ expect, expectAs }: Query): string => JSON.stringify([expect, expectAs]);

/** Field by field, as the answers of a run are written. There a row of empty fields is a row of nulls. */
async function readExactly(file: string, { warn }: Context): Promise<Expected | InputError> {
  const warnings: string[] = [];
  let text: string | undefined;
  try {
    text = decodeText(await readFile(file), file, warnings);
    const expected = parseExpected(text, file);
    warnings.forEach((warning) => warn(warning));
    return expected;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // An error of decoding does not name the file.
    return text === undefined ? new InputError(`${displayPath(file)} ${error.message}`, error.remedy) : error;
  }
}

/** A file whose form the suite states is read only so. */
async function readInDialect(file: string, dialect: Dialect, { warn }: Context): Promise<Expectation> {
  const warnings: string[] = [];
  const expectedFor = parseDialect(await sourceOf(file, warnings), file, dialect);
  warnings.forEach((warning) => warn(warning));
  return (answer, rule) => {
    const expected = expectedFor(answer.rows.at(0)?.length ?? answer.columns?.length ?? 0);
    const header = expected.header.length > 0 ? expected.header : (answer.columns ?? []);
    return Promise.resolve(matchExpected(answer, { ...expected, header }, rule));
  };
}

export async function readExpectation(
  file: string,
  context: Context,
  as: ExpectAs = {},
): Promise<Expectation> {
  const { tolerance, header, delimiter, skipLines, nulls } = as;
  const isStated = [header, delimiter, skipLines, nulls].some((key) => key !== undefined);
  const expectation = await (isStated ? readInDialect(file, as, context) : readDetected(file, context));
  if (!tolerance) return expectation;
  return (answer, rule) => {
    const { relative = rule.tolerance.relative, absolute = rule.tolerance.absolute } = tolerance;
    return expectation(answer, { ...rule, tolerance: { relative, absolute }, toleranceStated: true });
  };
}

/** A file that does not match as it stands is read as a table is, with the answer's types. */
async function readDetected(file: string, context: Context): Promise<Expectation> {
  const read = await readExactly(file, context);
  const readings = new Map<string, ReturnType<typeof readAsTable>>();
  const asTable = (types: string[]): ReturnType<typeof readAsTable> => {
    const reading = readings.get(types.join()) ?? readAsTable(file, types, context);
    readings.set(types.join(), reading);
    return reading;
  };
  if (read instanceof InputError && (await asTable([])) instanceof InputError) throw read;
  const exact = read instanceof InputError ? undefined : read;

  // A table's reader would drop these rows, and so pass an answer that lacks them.
  const rows = exact ? exact.rows.slice(0, exact.rows.length - exact.blankAtEnd) : [];
  const repeatsHeader = rows.some((row) => isDeepStrictEqual(row, exact?.header));
  const hasLoneNull = rows.some((row) => isDeepStrictEqual(row, ['']));

  return async (answer, rule) => {
    const first = exact && matchExpected(answer, exact, rule);
    if (exact && first?.same && answer.rows.length < exact.rows.length)
      context.warn(
        `${displayPath(file)}: a blank line at its end was not taken for a row. Write a null as "".`,
      );
    if (first && (first.same || repeatsHeader)) return first;
    const table = await asTable(typesOf(answer));
    if (table instanceof InputError) {
      const mismatch = first ?? { same: false, details: [] };
      return {
        ...mismatch,
        details: [...mismatch.details, `as a table with the answer's types: ${table.message}`],
      };
    }
    if (first && hasLoneNull && table.header.length === 1) return first;
    const match = matchExpected(answer, { ...table, blankAtEnd: 0, decimalComma: false }, rule);
    if (match.same) table.warnings.forEach((warning) => context.warn(warning));
    return match;
  };
}
