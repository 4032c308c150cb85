import { matches, type Database } from '../../duckdb.js';
import type { FieldValues } from '../reading.js';
import { tidySql } from './numbers.js';
import { forms } from './survey.js';

const OCTET = '(25[0-5]|2[0-4]\\d|1?\\d?\\d)';

/** Texts of digits that are no quantity, whether or not they could be read as a number. */
const IDENTIFIERS = [
  `${OCTET}(\\.${OCTET}){3}`, // 192.168.100.200
  '\\d{3}( \\d{3}){2,}', // 555 123 456
  '\\d{2,}E\\d+', // 12E3, where a number would be 1.2E4
  '\\d{20,}',
];

/** Such texts too, unless they are numbers. */
const OTHER_IDENTIFIERS = [
  '\\d+(\\.\\d+){2,}([-+]?\\pL[\\w.]*)?|\\d+\\.\\d+-?[a-z]+\\.?\\d+|\\d+\\.\\d+-\\pL+|\\d+\\.x', // 1.2.3, 2.0rc1, 2.0-beta
  '\\+?(\\d+ ?)?(\\(\\d+\\) ?)?\\d+([- ./]\\d+)+( ?(x|ext\\.?) ?\\d+)?', // (555) 123-4567
  '#\\d+|\\pL[\\pL_-]*\\d[\\w.-]*|\\d+-?[A-Z]{1,3}', // A-17, v1.2, 85123A
  '[\\da-fA-F]{6,}(-[\\da-fA-F]+)*', // 3f2a9c
];

/** Rarer identifiers are more likely mistyped numbers. */
const LEAST_SHARE = 0.01;

/** Those of the fields whose values resemble numbers by chance: they are identifiers, or as often words. */
export async function neverNumbers(db: Database, values: FieldValues, fields: number[]): Promise<number[]> {
  if (fields.length === 0) return [];
  const { present, numbers, grouped, bareExponents } = forms('tidied');
  const kinds = `SELECT field, tidied, CASE
      WHEN ${matches('tidied', IDENTIFIERS.join('|'))} THEN 'identifier'
      WHEN ${grouped} OR ${bareExponents} THEN 'doubtful'
      WHEN ${numbers} THEN 'number'
      WHEN ${matches('tidied', OTHER_IDENTIFIERS.join('|'))} THEN 'identifier'
      WHEN regexp_matches(tidied, '\\d') THEN 'doubtful'
      ELSE 'word' END AS kind
    FROM (SELECT field, ${tidySql('value')} AS tidied FROM (${values(fields)})) WHERE ${present}`;
  const count = (kind: string): string => `count(*) FILTER (kind = '${kind}')`;
  // One word, however often, stands for a missing number.
  const hasSeveralWords = `min(tidied) FILTER (kind = 'word') <> max(tidied) FILTER (kind = 'word')`;
  const found = await db.query<{ field: number }>(
    `SELECT field FROM (${kinds}) GROUP BY field
    HAVING ${count('identifier')} >= greatest(count(*) * ${LEAST_SHARE}, ${count('doubtful')})
      OR (${count('word')} * 2 >= count(*) AND ${hasSeveralWords})`,
  );
  return found.map(({ field }) => field);
}
