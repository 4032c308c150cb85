import { expect, test } from 'vitest';
import { decodeText } from '../../src/suite/load/text.js';
import { checkSource } from '../../src/suite/scan/source.js';

function check(kind: 'sql' | 'rdd', source: string) {
  const declared = {
    tables: ['a', 'b', 'my c'],
    tablesGiven: false,
    params: ['p'],
    howToAddTable: String,
    howToAddParam: String,
  };
  const { tables, problems } = checkSource({ kind, file: 'f', source }, declared);
  return { tables: tables.join(), problems: problems.map(({ line, message }) => `${line}: ${message}`) };
}

test.each([
  ['SELECT count(*) AS b, x, b FROM a ORDER BY x, b', 'a'],
  ['select * from A x, `my c` y where x.b = :p', 'a,my c'],
  ['SELECT * FROM (a JOIN (SELECT 1) s ON f(x, y)), b', 'a,b'],
  ['SELECT * FROM a WHERE x IN (SELECT x FROM b);\n-- done; FROM z\n', 'a,b'],
  ["SELECT 'FROM b; :q \\' ', r'\\', \":q\" /* FROM b /* :q */ ; */ FROM a", 'a'],
  ['SELECT /*+ BROADCAST(b) */ x::int, v:q, CAST(s AS struct<f:int>) FROM a', 'a'],
  ['WITH t AS (SELECT * FROM a), u (x) AS (TABLE b) SELECT * FROM t JOIN u USING (x)', 'a,b'],
  ['SELECT extract(year FROM d), trim(BOTH x FROM y), x IS NOT DISTINCT FROM y, t.from z FROM a t', 'a'],
  ['SELECT * FROM range(3), db.z JOIN LATERAL (SELECT 1) JOIN VALUES (1), (2)', ''],
  ['SELECT * FROM a LATERAL VIEW posexplode(xs) e AS i, x, b', 'a,b'],
  ['FROM a SELECT x, b', 'a'],
  ['SELECT from.x FROM a JOIN b AS from ON from.x = a.x', 'a,b'],
  ['SELECT * FROM VALUES (1) v(x), a window, b', 'a,b'],
  ['SELECT 1. FROM a', 'a'],
  ['SELECT 1 -- \\\n FROM b\nFROM a', 'a'],
  ['WITH t AS (SELECT 1) MERGE INTO a USING b ON true', 'a,b'],
  ['SELECT * FROM IDENTIFIER(:p)', 'a,b,my c'],
])('%s reads %j', (source, tables) => {
  expect(check('sql', source)).toEqual({ tables, problems: [] });
});

test.each([
  ['-- nothing\n;', '1: there is no SQL statement'],
  ["SELECT\n'open", "2: this ' is never closed"],
  ['SELECT 1 /* open', '1: this /* is never closed'],
  ['SELECT *\nFROM a JOIN z', '2: table z is not declared'],
  ['SELECT\n(:P)', '2: parameter P is not declared'],
])('%j is faulty', (source, problem) => {
  expect(check('sql', source).problems).toEqual([problem]);
});

test.each([
  ['def run(t, p):\n    # t["b"]\n    return t["a"].map(lambda row: "t" + p["p"])', 'a'],
  ["def run(\n    t: dict[str, RDD[Row]],\n    p: dict[str, Any],\n) -> X:\n    return t[ 'my c' ]", 'my c'],
  ['def run(t, p):\n    return t["a"]\n\ndef other(t):\n    return t["z"]', 'a'],
  ['def run(t, p):\n    return helper(t, p)', 'a,b,my c'],
  ['def run(t, p):\n    return t["a"].union(t[p["p"]])', 'a,b,my c'],
  ['def run(t, p):\n    t["z"] = p["q"] = 1\n    return t["z"], p["q"]', 'a,b,my c'],
  [`def run(t, p):\n    return f"{t['b'].count()}"`, 'b'],
  ['def run(t, p):\n    return t["a"].sparkSession.table("b")', 'a,b,my c'],
  ['from other import run', 'a,b,my c'],
  ['def run(*args):\n    return args[0]["a"]', 'a,b,my c'],
])('%j reads %j', (source, tables) => {
  expect(check('rdd', source)).toEqual({ tables, problems: [] });
});

test.each([
  ['def main(t, p):\n    """run"""', '1: no function run is defined'],
  ['def run(t, p):\n    return t["A"]', '2: table A is not declared'],
  ['def run(t, p):\n\n    return p["q"]', '3: parameter q is not declared'],
])('%j is faulty', (source, problem) => {
  expect(check('rdd', source).problems).toEqual([problem]);
});

test("a Python file's own coding line is followed", () => {
  const bytes = Buffer.concat([
    Buffer.from('# -*- coding: cp1251 -*-\nname = "'),
    Buffer.from('cceef1eae2e0220a', 'hex'),
  ]);
  expect(decodeText(bytes, 'a.py', [])).toContain('"Москва"');
});
