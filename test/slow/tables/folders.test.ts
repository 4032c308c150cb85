// Folders with the clutter that real ones have. What `spark.read` gives on each is the right answer.
import { copyFileSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { bench, scratch } from '../../support/bench.js';
import { Queries, withSpark } from '../../support/queries.js';

const FORMATS = ['csv', 'json', 'parquet', 'orc', 'avro'];
const FOLDERS_OF_EACH = 5;
/** For each format, so many files with two rows of their own. */
const POOL = 30;

const PLACES = {
  flat: ['', '', ''],
  partitioned: ['k=1/', 'k=1/', 'k=20/', 'k=__HIVE_DEFAULT_PARTITION__/'],
  twice: ['k=1/m=a%20b/', 'k=1/m=c/', 'k=2/m=c/'],
  united: ['k=1/HIVE_UNION_SUBDIR_1/', 'k=1/HIVE_UNION_SUBDIR_2/', 'k=2/'],
  underscored: ['_k=1/', '_k=2/'],
  below: ['export/k=1/', 'export/k=2/'],
};

/** Each holds rows. `*` stands for the format. */
const WITH_ROWS = [
  '_temporary/0/task_1/part-9.*',
  '.hive-staging_1/part-9.*',
  '.part-8.*.inprogress',
  'part-7.*._COPYING_',
  '_old.*',
  'part-0.*~',
  'part-6.*.tmp',
  'archive/part-5.*',
];
const MARKERS = ['_SUCCESS', '.DS_Store', '_committed_1', '._SUCCESS.crc', 'k=3_$folder$'];

const folders = fc.sample(
  fc.record({
    places: fc.constantFrom(...(Object.keys(PLACES) as (keyof typeof PLACES)[]), 'flat', 'flat'),
    withRows: fc.subarray(WITH_ROWS),
    markers: fc.subarray(MARKERS),
    /** How many batches a stream has logged, if one wrote the folder. The eleventh follows a compaction. */
    batches: fc.constantFrom(0, 0, 0, 2, 11),
    name: fc.constantFrom('t', 'a b', 'job=7', '_t'),
  }),
  { seed: 27, numRuns: FORMATS.length * FOLDERS_OF_EACH },
);

let pool: string;
const built: { id: string; format: string; dir: string; written: number }[] = [];

function writeLog(dir: string, files: string[], batches: number) {
  const lineOf = (path: string) =>
    JSON.stringify({
      path: `file://${encodeURI(path)}`,
      size: statSync(path).size,
      isDir: false,
      modificationTime: 1,
      blockReplication: 1,
      blockSize: 1 << 25,
      action: 'add',
    });
  const log = (name: string, some: string[]) =>
    writeFileSync(join(dir, '_spark_metadata', name), ['v1', ...some.map(lineOf)].join('\n'));
  mkdirSync(join(dir, '_spark_metadata'));
  log(batches > 10 ? '9.compact' : '0', files.slice(1));
  log(String(batches - 1), files.slice(0, 1));
}

function build({ places, withRows, markers, batches, name }: (typeof folders)[number], at: number) {
  const format = FORMATS[at % FORMATS.length];
  const dir = join(scratch(), name);
  let written = 0;
  const put = (path: string) => {
    const from = join(pool, format, `file=${written++}`);
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    copyFileSync(
      join(
        from,
        readdirSync(from).find((one) => one.startsWith('part-'))!,
      ),
      join(dir, path),
    );
    return join(dir, path);
  };
  const [inner] = PLACES[places];
  const files = PLACES[places].map((place, n) => put(`${place}part-${n}.${format}`));
  for (const path of withRows) put(inner + path.replace('*', format));
  for (const marker of markers.filter((one) => !one.includes('=') || places === 'partitioned'))
    writeFileSync(join(dir, marker), '');
  if (batches > 0) {
    put(`${inner}part-retried.${format}`);
    writeLog(dir, files, batches);
  }
  built.push({ id: `f${at}`, format, dir, written });
}

beforeAll(async () => {
  pool = scratch();
  const suite = new Queries();
  const rows = `spark.range(${2 * POOL}).selectExpr("id", "concat('n', id) AS n", "id DIV 2 AS file").coalesce(1)`;
  const writes = FORMATS.map(
    (format) =>
      `${rows}.write.format("${format}").partitionBy("file").save("${pool}/${format}", header=True)`,
  );
  suite.add('write', { python: ['dataframe', withSpark(...writes, 'return spark.range(1)')] });
  const cell = (await suite.run(['--smoke', '--allow-write', pool])).cell('write', 'python');
  expect(cell.status, cell.problem?.message).toBe('ok');
  folders.forEach(build);
});
afterAll(() => bench(['cluster', 'down']));

test.each([[[]], [['--cluster']]])('a folder has the rows that Spark reads in it, with %j', async (flags) => {
  const tables = built.flatMap(({ id, dir }) => [
    [`${id}_path`, { file: dir }],
    [`${id}_uri`, { file: `file://${dir}` }],
  ]);
  const suite = new Queries({}, { tables: Object.fromEntries(tables) });
  for (const { id, format, dir } of built) {
    const direct = withSpark(
      `rows = spark.read.load("file://${dir}", "${format}", header=True, inferSchema=True)`,
      // The one rule that is bench's own.
      `return rows.where(~F.input_file_name().endswith("~"))`,
    );
    suite.add(id, {
      spark: ['dataframe', direct, { tables: [] }],
      path: ['sql', `SELECT * FROM ${id}_path`],
      uri: ['sql', `SELECT * FROM ${id}_uri`],
    });
  }
  const ran = await suite.run(['--smoke', ...flags]);
  let withClutter = 0;
  for (const [at, { id, written }] of built.entries()) {
    const about = JSON.stringify([folders[at], ran.cell(id, 'spark').problem, ran.cell(id, 'uri').problem]);
    expect.soft(ran.statuses(id), about).toEqual({ spark: 'ok', path: 'ok', uri: 'ok' });
    const digests = ['spark', 'path', 'uri'].map((variant) => ran.cell(id, variant).answer?.digest);
    expect.soft(digests, about).toEqual(Array(3).fill(expect.stringMatching(`^${digests[0]}$`)));
    if (ran.cell(id, 'spark').answer?.rows === 2 * written) continue;
    withClutter++;
    for (const form of ['path', 'uri']) expect.soft(ran.stderr).toContain(`table ${id}_${form} leaves out`);
  }
  expect(withClutter).toBeGreaterThan(built.length / 2);
});
