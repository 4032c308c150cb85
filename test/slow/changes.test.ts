// Correct scripts, each with one small change. What the change does is known from how it was made.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { bench } from '../support/bench.js';
import { counts, Queries, withSpark, type Ran } from '../support/queries.js';

const SEED = Number(process.env.SEED ?? 1);

/** Each kind of result, with its name and the statement that gives it. */
const RESULTS = {
  query: ['query 1', (rows: string) => rows],
  table: ['table t', (rows: string) => `CREATE TABLE t USING parquet AS ${rows}`],
  view: ['view v', (rows: string) => `CREATE VIEW v AS ${rows}`],
  cache: ['cache c', (rows: string) => `CACHE TABLE c AS ${rows}`],
  folder: ['folder out', (rows: string) => `INSERT OVERWRITE DIRECTORY 'out' USING parquet ${rows}`],
  last: ['the last query', (rows: string) => rows],
} as const;
type Kind = keyof typeof RESULTS;

const HARMFUL = ['value', 'float', 'row', 'type', 'nested', 'order', 'dropped'] as const;
const HARMLESS = ['partitions', 'sum', 'ties'] as const;
type Change = (typeof HARMFUL)[number] | (typeof HARMLESS)[number];

interface Case {
  id: string;
  kinds: Kind[];
  target: Kind;
  change: Change;
  /** The group whose row changes, and how many there are. Over 10,000 are compared on the executors. */
  key: number;
  groups: number;
}

/** `when` is the SQL condition under which a value or a row changes. */
function rowsOf({ key, groups }: Case, isSorted: boolean, change?: Change, when = 'true'): string {
  const is = (one: Change) => `k = ${key} AND ${change === one ? when : 'false'}`;
  const count = groups * 5;
  const ids =
    change === 'sum' || change === 'ties'
      ? `range(${count - 1}, -1, -1, 3)`
      : `range(0, ${count}, 1, ${change === 'partitions' ? 4 : 1})`;
  const rows = `SELECT ${change === 'ties' ? '/*+ REPARTITION(3) */' : ''} k, k DIV 4 AS band,
    CAST(sum(id) + IF(${is('value')}, 1, 0) AS ${change === 'type' ? 'INT' : 'BIGINT'}) AS n,
    sum(sqrt(id + 2)) * IF(${is('float')}, 1.000001D, 1) AS f,
    named_struct('${change === 'nested' ? 'most' : 'top'}', max(id)) AS s
    FROM (SELECT id, id % ${groups} AS k FROM ${ids}) WHERE NOT (${is('row')}) GROUP BY k`;
  return isSorted ? `${rows} ORDER BY band ${change === 'order' ? 'DESC' : ''}` : rows;
}

const isQuery = (kind: Kind) => kind === 'query' || kind === 'last';

function scriptOf(one: Case, isChanged: boolean, when?: string): string[] {
  return one.kinds.flatMap((kind) => {
    const change = isChanged && kind === one.target ? one.change : undefined;
    const groups = kind === one.target ? one.groups : 9;
    return change === 'dropped'
      ? []
      : RESULTS[kind][1](rowsOf({ ...one, groups }, isQuery(kind), change, when));
  });
}

const kinds = Object.keys(RESULTS) as Kind[];
const cases: Case[] = [...HARMFUL, ...HARMLESS].flatMap((change, at) => {
  const targets = kinds.filter((kind) => isQuery(kind) || !['order', 'ties'].includes(change));
  const drawn = fc.record({
    target: fc.constantFrom(...targets),
    others: fc.subarray(kinds, { minLength: 1, maxLength: 2 }),
    key: fc.integer({ min: 0, max: 8 }),
  });
  return fc
    .sample(drawn, { seed: SEED * 100 + at, numRuns: 4, unbiased: true })
    .map(({ target, others, key }, n) => {
      // An earlier query needs something after it, and a dropped statement must leave a table behind.
      const needed: Kind[] = [
        ...(change === 'dropped' ? (['table', 'folder'] as const) : []),
        ...([target, ...others].includes('query') ? ['last' as const] : []),
      ];
      const chosen = kinds.filter((kind) => [target, ...others, ...needed].includes(kind));
      return {
        id: `${change}-${target}-${n}`,
        kinds: chosen,
        target,
        change,
        key,
        groups: n === 0 && at % 2 === 1 ? 10_500 : 9,
      };
    });
});
const harmful = cases.filter(({ change }) => (HARMFUL as readonly string[]).includes(change));
const harmless = cases.filter((one) => !harmful.includes(one));
const sql = (one: Case, isChanged: boolean, when?: string): ['sql', string] => [
  'sql',
  scriptOf(one, isChanged, when).join(';\n'),
];
const keysOf = ({ groups }: Case) => (groups > 10_000 ? { sink: 'discard' } : {});

describe('in a gate', () => {
  let cells: { query: string; answerChanged: boolean | null; faults: { kind: string }[] }[];
  beforeAll(async () => {
    const suite = new Queries();
    for (const one of cases) suite.add(one.id, { v: sql(one, false) }, keysOf(one));
    const cwd = suite.write();
    const git = (...words: string[]) =>
      execa('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.org', ...words], { cwd });
    await git('init');
    await git('add', ...readdirSync(cwd).filter((name) => name !== '.git'));
    await git('commit', '-m', 'before');
    for (const one of cases) writeFileSync(join(cwd, `${one.id}_v.sql`), sql(one, true)[1]);
    const { stdout } = await bench(
      ['run', 'suite.yaml', '--against', 'HEAD', '--gate', '--json', ...counts(1, 0, 1)],
      { cwd },
    );
    cells = JSON.parse(String(stdout)).comparison.cells;
  });
  const cellOf = (id: string) => cells.find(({ query }) => query === id);

  test.each(harmful)('$id fails', ({ id }) => {
    expect(cellOf(id)).toMatchObject({ answerChanged: true, faults: [{ kind: 'answer' }] });
  });
  test.each(harmless)('$id is unchanged', ({ id }) => {
    expect(cellOf(id)).toMatchObject({ answerChanged: false, faults: [] });
  });
});

describe('in an upgrade', () => {
  // Only a value or a row can follow Spark's version in SQL. Python can do the rest, but has no earlier queries.
  const inSql = ({ change }: Case) => ['value', 'float', 'row'].includes(change);
  const possible = (one: Case) => inSql(one) || (one.target !== 'query' && !one.kinds.includes('query'));
  let ran: Ran;
  beforeAll(async () => {
    const suite = new Queries();
    for (const one of cases.filter(possible)) {
      const scripts = JSON.stringify([false, true].map((isChanged) => scriptOf(one, isChanged)));
      const python = withSpark(
        `for statement in ${scripts}[spark.version >= "4"]:`,
        '    result = spark.sql(statement)',
        'return result if statement.startswith("SELECT") else []',
      );
      suite.add(
        one.id,
        { v: inSql(one) ? sql(one, true, "version() >= '4'") : ['dataframe', python] },
        keysOf(one),
      );
    }
    ran = await suite.run(['--smoke', '--vary', 'spark=3.5,4.1']);
  });
  const outcomeOf = (id: string) => ran.run.upgrade!.find(({ query }) => query === id)!.outcome;

  test.each(harmful.filter(possible))('$id differs', ({ id }) => expect(outcomeOf(id)).toBe('differs'));
  test.each(harmless.filter(possible))('$id is the same', ({ id }) => expect(outcomeOf(id)).toBe('same'));
});

describe('between sources', () => {
  let ran: Ran;
  beforeAll(async () => {
    const suite = new Queries();
    for (const one of cases)
      suite.add(one.id, { a: sql(one, false), b: sql(one, true) }, { ...keysOf(one), reference: 'a' });
    ran = await suite.run(['--smoke']);
  });
  const lineOf = (id: string) => ran.stdout.split('\n').find((line) => line.startsWith(`  ${id} `));

  test.each(harmful)('$id differs or is named', ({ id, kinds, target, change }) => {
    const isWritten = (kind: Kind) => kind === 'table' || kind === 'folder';
    const decides = kinds.includes('last') ? target === 'last' : isWritten(target) || !kinds.some(isWritten);
    const [a, b] = [ran.cell(id, 'a'), ran.cell(id, 'b')];
    if (target === 'last' && (change === 'type' || change === 'nested')) {
      expect(ran.run.warnings).toContainEqual(expect.stringMatching(`in ${id}, b .* another type`));
    } else if (decides && !(target === 'last' && change === 'dropped')) {
      expect([a.status, b.status]).toEqual(['ok', 'wrong-answer']);
    } else {
      // With its last query gone, an earlier one is its last, and has the same rows.
      const name = target === 'last' && kinds.includes('query') ? 'query 1' : RESULTS[target][0];
      expect(a.notCompared).toContain(name);
      expect(lineOf(id)).toContain(name);
    }
  });

  test.each(harmless)('$id agrees', ({ id, groups, target }) => {
    expect(lineOf(id)).toMatch(/ agree, /);
    // A large result that is no part of the answer is not executed again to settle its floats.
    if (groups < 10_000 || target === 'last') expect(lineOf(id)).not.toContain('compared');
    expect(lineOf(id)).not.toContain('differs');
  });
});
