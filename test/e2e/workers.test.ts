import { strToU8, zipSync } from 'fflate';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { counts, Queries, withSpark, type Ran, type Written } from '../support/queries.js';

const LOAD_SECONDS = 4;

const suite = new Queries({
  'lookup.py': 'kept = {}\n',
  'model.py': `import time\ntime.sleep(${LOAD_SECONDS})\n`,
  'helper.py': `import os\ndef send(context, name):\n    context.addPyFile(os.path.join(os.path.dirname(__file__), name))\n`,
});

/** Its workers answer with what they first kept in memory and in a temporary file. */
const keeping = (value: number, rows: string): Written => [
  'dataframe',
  withSpark(
    'def first(_):',
    '    import lookup, os, tempfile',
    '    path = os.path.join(tempfile.gettempdir(), "kept")',
    `    if not os.path.exists(path): open(path, "w").write("${value}")`,
    `    return f"{lookup.kept.setdefault('value', ${value})} {open(path).read()}"`,
    'one = spark.range(0, 1, 1, 1)',
    `return ${rows}`,
  ),
];
const WAYS = {
  rdd: 'one.rdd.map(lambda row: (first(row),))',
  udf: 'one.select(F.udf(first)("id"))',
};
const KEPT = Object.entries(WAYS).flatMap(([way, rows], at) =>
  [2 * at, 2 * at + 1].map((value) => ({ id: `${way}${value}`, value, rows })),
);
for (const { id, value, rows } of KEPT) suite.add(id, { only: keeping(value, rows) });

for (const version of [1, 2]) {
  const source = withSpark(
    `import helper; helper.send(spark.sparkContext, "v${version}.zip")`,
    'import rules',
    'return [(rules.N, spark.sparkContext.range(1).map(lambda _: __import__("rules").N).first())]',
  );
  suite.add(`zip${version}`, { only: ['dataframe', source] });
}
suite.add('bare', {
  only: [
    'dataframe',
    withSpark(
      'return [(any(file.endswith(("v1.zip", "v2.zip")) for file in spark.sparkContext.listFiles),)]',
    ),
  ],
});
suite.add('model', {
  only: [
    'dataframe',
    withSpark(
      'def load(_):',
      '    import model',
      '    return (1,)',
      'return spark.sparkContext.range(0, 1, 1, 1).map(load)',
    ),
  ],
});

let ran: Ran;
beforeAll(async () => {
  const cwd = suite.write();
  for (const version of [1, 2])
    writeFileSync(join(cwd, `v${version}.zip`), zipSync({ 'rules.py': strToU8(`N = ${version}`) }));
  ran = await suite.run([...counts(1, 0, 2), '--seed', '1'], { cwd });
});

const row = (id: string) => ran.read(`answers/${id}.csv`).split('\n')[1];

test("no cell meets the memory or the files of another's workers", () => {
  expect(KEPT.map(({ id }) => row(id))).toEqual(KEPT.map(({ value }) => `${value} ${value}`));
});

test('a module from addPyFile reaches only its own cell, in the driver and in workers', () => {
  expect(['zip1', 'zip2', 'bare'].map(row)).toEqual(['1,1', '2,2', 'false']);
  expect(ran.run.cells.map(({ status, samples }) => [status, samples.length])).toEqual(
    ran.run.cells.map(() => ['ok', 2]),
  );
  expect(ran.run.applications).toHaveLength(3);
});

test('starting workers is not timed, even with no warm-up', () => {
  for (const { seconds } of ran.cell('model', 'only').samples) expect(seconds).toBeLessThan(LOAD_SECONDS);
});
