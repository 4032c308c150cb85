import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/base/errors.js';
import type { Parser } from '../../src/suite/load/doubts.js';
import { loadSuite } from '../../src/suite/load/load.js';
import { validateSuite } from '../../src/suite/load/validate.js';
import { rounds } from '../support/bench.js';
import { loadQueries, problemsOf, suiteFolder, suiteText } from '../support/suites.js';

const VARIANTS = 'variants: { a: { sql: a.sql } }';

test('all problems come at once, each with its line', async () => {
  const queries = `q:
  orderd: true
  sink: drop
  expect: missing.csv
  variants:
    one: { sql: b.sqll }
    two: { sql: b.sql, fromat: csv }
    three: { sqll: a.sql }`;
  expect(
    await problemsOf(loadQueries(queries, { 'b.sql': 'SELECT 1\nFROM order\nWHERE y > :since' })),
  ).toEqual([
    'suite.yaml:8 unknown key "orderd" in queries.q. Did you mean ordered?',
    'suite.yaml:9 queries.q.sink must be a known value, but is "drop". Use one of: collect, discard, parquet, orc, csv, json, delta.',
    expect.stringContaining('suite.yaml:10 "missing.csv" does not exist'),
    'suite.yaml:12 "b.sqll" does not exist. Did you mean b.sql?',
    'suite.yaml:13 unknown key "fromat" in queries.q.variants.two. Did you mean format?',
    'suite.yaml:14 unknown key "sqll" in queries.q.variants.three. Did you mean sql?',
    expect.stringContaining('b.sql:2 table order is not declared. Did you mean orders?'),
    expect.stringContaining('b.sql:3 parameter since is not declared'),
  ]);
});

test.each([
  ['q: { variants: {} }', 'queries.q.variants is empty'],
  ['q: { title: x }', 'queries.q has no variants'],
  ['q: { varaints: { a: { sql: a.sql } } }', 'Did you mean variants?'],
  ['q: { variants: { a: {} } }', 'variant a names no file'],
  ['q: { variants: { a: a.sql } }', 'must be a mapping, but is "a.sql"'],
  ['q: { variants: { a: { sql: a.sql, rdd: a.py } } }', 'is both sql and rdd'],
  ['q: { variants: { a: { sql: a.py } } }', 'is not a file for a variant of kind sql'],
  ['q: { variants: { a: { sql: SELECT 1 } } }', 'sql takes a .sql file'],
  ['q: { variants: { a: { rdd: a.py, format: parquet } } }', 'reads CSV, not Parquet'],
  ['q: { variants: { a: { sql: a.sql, args: [x] } } }', 'args does not apply to sql variants'],
  ['q: { variants: { a: { sql: a.sql, join: sortmergejoin } } }', 'Did you mean SortMergeJoin?'],
  ['q: { variants: { a: { sql: a.sql, conf: { sql.x: 1 } } } }', 'is not a Spark setting'],
  ['q: { variants: { a: { sql: a.sql, tables: [ordres] } } }', 'Did you mean orders?'],
  ['q: { variants: { a: { sql: a.sql }, a: { rdd: a.py } } }', '"a" is given twice'],
  ['q: { variants: { a: { sql: a.sql }, A: { rdd: a.py } } }', 'letter case'],
  [`q: { params: { __proto__: 1 }, ${VARIANTS} }`, '__proto__ cannot be a name'],
  [`q: { params: { id: 9007199254740993 }, ${VARIANTS} }`, 'more digits than a number parameter keeps'],
  [`q: { params: { id: }, ${VARIANTS} }`, 'but is empty'],
  [`q: { params: { ids: [1, 2] }, ${VARIANTS} }`, 'but is a list'],
  [`q: { tolerance: -1, ${VARIANTS} }`, 'tolerance must be'],
  [`q: { tolerance: { relativ: 1 }, ${VARIANTS} }`, 'Did you mean relative?'],
  [`q: { vary: { formats: [csv] }, ${VARIANTS} }`, 'Did you mean format?'],
  [`q: { vary: { format: [] }, ${VARIANTS} }`, 'but is an empty list'],
  [`q: { vary: { hint.customer: merge }, ${VARIANTS} }`, 'Did you mean hint.customers?'],
  [`q: { vary: { scale: [1] }, ${VARIANTS} }`, 'no generator'],
  [`q: { vary: { param.n: [1, 2] }, expect: a.sql, ${VARIANTS} }`, 'expect gives only one'],
  ['q: { vary: { hint.orders: merge }, variants: { a: { rdd: a.py } } }', 'changes nothing'],
  [`q: { inapplicable: [{ config: { format: csv }, variant: b }], ${VARIANTS} }`, 'has no variant "b"'],
  [`q: { inapplicable: [{ confg: { format: csv } }], ${VARIANTS} }`, 'Did you mean config?'],
  [`q: { expect: *.csv, ${VARIANTS} }`, 'Quote text that starts with *'],
  ['q: &q { variants: *q }', 'aliases'],
  ['q: { title: "open', 'not valid YAML'],
])('%s is one problem', async (queries, text) => {
  expect(await problemsOf(loadQueries(queries))).toEqual([expect.stringContaining(text)]);
});

test.each([
  ['{ columns: { a: int } }', 'tables.orders has no file'],
  ['{ file: o.csv, columns: { a: intt } }', 'Did you mean int?'],
  ['{ file: o.csv, columns: { a: "decimal(50,2)" } }', 'must be a column type'],
  ['{ file: o.csv, columns: [a, b] }', 'must be a mapping, but is a list'],
  ['{ file: o.csv, header: maybe }', 'must be true or false'],
  ['{ file: o.csv, delimiter: ";;" }', 'must be one character'],
  ['{ file: o.csv, skipLines: 1.5 }', 'must be a whole number'],
])('the table %s is one problem', async (orders, text) => {
  const problems = await problemsOf(loadSuite([suiteFolder(suiteText(`q: { ${VARIANTS} }`, orders))]));
  expect(problems).toEqual([expect.stringMatching(/^suite\.yaml:4 /)]);
  expect(problems[0]).toContain(text);
});

const BOMB = Array.from({ length: 9 }, (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n},`.repeat(9)}]`).join('\n');

test.each([
  [
    'a Markdown fence',
    '```yaml\nversion: 1\n```\n',
    'line 1: not valid YAML: this line has a Markdown fence',
  ],
  [
    'a no-break space after a key',
    'version: 1\nname:\u00a0shop\nqueries: {}',
    'line 2: not valid YAML: this line has a no-break space',
  ],
  [
    'an invisible character in a key',
    'version: 1\n\u200bname: shop\nqueries: { q: { variants: { a: { rdd: a.py } } } }',
    'unknown key "\\u200bname"',
  ],
  ['an empty file', '', 'the suite must be a mapping'],
  ['a later version', suiteText(`q: { ${VARIANTS} }`).replace('1', '2'), 'version must be 1'],
  ['a file over the limit', '#'.repeat(1_000_001), 'over the limit of 1.0 MB'],
  ['a binary file', 'PK\x03\x04\0\0', 'is not a text file'],
  ['aliases that multiply', `a0: &a0 x\n${BOMB}`, 'too large with its aliases expanded'],
  ['deep nesting', '['.repeat(100_000), 'line 1'],
])('%s is refused', async (_, text, message) => {
  await expect(loadSuite([suiteFolder(text)])).rejects.toThrow(message);
});

test('a damaged suite loads, or is an input error', async () => {
  const text = suiteText(
    `q:\n  params: { n: 1 }\n  vary: { format: [csv] }\n  inapplicable: [{ config: { format: csv } }]\n  ${VARIANTS}`,
  );
  const edits = fc.tuple(
    fc.nat(text.length),
    fc.nat(12),
    fc.constantFrom('', ...'\n\t:,[]{}*&!|>"#-?', '<<: ', 'null'),
  );
  await fc.assert(
    fc.asyncProperty(edits, async ([at, length, put]) => {
      const dir = suiteFolder(text.slice(0, at) + put + text.slice(at + length));
      await loadSuite([dir]).catch((error) => expect(error).toBeInstanceOf(InputError));
    }),
    { seed: 1, numRuns: rounds(300) },
  );
});

const TWO_VARIANTS = suiteText('q: { variants: { a: { sql: a.sql }, b: { sql: b.sql } } }');
const validate = (dir: string, parse: Parser) => problemsOf(validateSuite([dir], {}, async () => {}, parse));

test('a fault that can fail only one variant stops validate, and a run only if no variant is sound', async () => {
  const files = { 'b.sql': '-- nothing' };
  const dir = suiteFolder(TWO_VARIANTS, files);
  const fault = [expect.stringContaining('there is no SQL statement')];
  expect((await loadSuite([dir])).warnings).toEqual(fault);
  expect(await validate(dir, () => expect.unreachable('there is no doubt to settle'))).toEqual(fault);
  expect(await problemsOf(loadQueries('q: { variants: { b: { sql: b.sql } } }', files))).toEqual(fault);
});

test('a doubt never stops a run, and stops validate unless Spark clears it', async () => {
  const files = { 'b.sql': 'SET a = 1; SELECT :p' };
  const doubt = [expect.stringContaining('parameter p is not declared')];
  expect((await loadQueries('q: { variants: { b: { sql: b.sql } } }', files)).warnings).toEqual(doubt);
  const dir = suiteFolder(TWO_VARIANTS, files);
  const finding =
    (params: string[]): Parser =>
    async (statements) => {
      expect(statements).toEqual(['SELECT :p']);
      return [{ tables: [], params }];
    };
  expect(await validate(dir, finding([]))).toEqual([]);
  expect(await validate(dir, finding(['p']))).toEqual(doubt);
  expect(await validate(dir, async () => undefined)).toEqual(doubt);
});
