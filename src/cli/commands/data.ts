import type { Settings } from '../../api/options/flags.js';
import { DATA, STORAGE, VARIABLES } from '../../api/options/schema.js';
import { amount, names, pairs, text, toggle, whole } from '../../api/options/kinds.js';
import type { RowsRequest } from '../../dataset/check.js';
import type { Dataset, Reader, TableFacts } from '../../dataset/types.js';
import { oneLine } from '../../report/escape.js';
import { FORMAT_NAMES } from '../../suite/model/types.js';
import type { Context } from '../../base/context.js';
import { withContext } from '../console.js';
import { print, printJson } from '../output.js';
import type { Program } from '../program.js';
import { formatBytes, plural } from '../../base/units.js';
import { currentFolder, displayPath } from '../../base/paths.js';

const SUITE = 'a built-in suite, a suite.yaml, or .sql files; with --table it may be left out';
const PARAM = { param: pairs('<name=value>', 'a parameter that the SQL files use (repeatable)') };
const ONLY = { only: names('<tables>', 'only these tables, separated by commas') };

const GENERATE = {
  scale: amount('<n>', 'size of the data, where 1 is full size (default: 0.1)'),
  seed: whole(0, 2 ** 32 - 1)('<n>', 'another seed gives other rows (default: 1)'),
  ...ONLY,
  force: toggle('replace files that exist'),
};

const PREPARE = {
  ...DATA,
  ...STORAGE,
  ...VARIABLES,
  ...PARAM,
  master: text('<url>', 'the Spark master that converts them (default: local[*])'),
  spark: text('<version>', 'the Spark version that converts them'),
  conf: pairs('<key=value>', 'a Spark setting (repeatable)'),
  ...ONLY,
  json: toggle('print JSON'),
};

const DESCRIBE = {
  ...DATA,
  ...VARIABLES,
  ...PARAM,
  spark: text('<version>', 'the Spark version that reads what is not local CSV or Parquet'),
  conf: pairs('<key=value>', 'a setting for that Spark (repeatable)'),
  ...ONLY,
  json: toggle('print JSON'),
};

type TableFlags = Settings<typeof PREPARE>;

async function rowsRequest(args: string[], flags: TableFlags): Promise<RowsRequest> {
  const { loadSuite } = await import('../../suite/load/load.js');
  const { suiteFromSql } = await import('../../suite/load/files/sql.js');
  const { table, tableKey: tableKeys, param: params, var: variables, conf } = flags;
  const overrides = { tables: table, tableKeys, params, variables, conf };
  const tablesAlone = args.length === 0 && table !== undefined;
  const suite = tablesAlone ? (await suiteFromSql([], overrides)).suite : await loadSuite(args, overrides);
  const tables = flags.only ?? Object.keys(suite.tables);
  return { suite, tables, scale: flags.scale, dataDir: flags.data, skipBadRows: flags.skipBadRows };
}

function factsLine(
  name: string,
  { rows, digest, synthetic, skippedRows, csvBytes, parquetBytes, format, bytes, files }: TableFacts,
): string {
  const parts = [
    rows === undefined ? 'read by Spark where it is' : plural(rows, synthetic ? 'synthetic row' : 'row'),
    skippedRows && `${plural(skippedRows, 'bad row')} skipped`,
    format && (format === 'catalog' ? 'in a catalog' : `stored as ${FORMAT_NAMES[format]}`),
    files && `${formatBytes(bytes ?? 0)} in ${plural(files, 'file')}`,
    csvBytes !== undefined && `${formatBytes(csvBytes)} as CSV`,
    format !== 'parquet' && parquetBytes && `${formatBytes(parquetBytes)} as Parquet`,
    `digest ${digest}`,
  ];
  return `${name}: ${parts.filter(Boolean).join(', ')}`;
}

async function generate(name: string, flags: Settings<typeof GENERATE> & { out: string }): Promise<void> {
  const { loadSuite } = await import('../../suite/load/load.js');
  const { generateFiles } = await import('../../dataset/generate/raw-files.js');
  const { out, scale, seed, only: tables, force: overwrite } = flags;
  const suite = await loadSuite([name], {});
  const files = await withContext((context) =>
    generateFiles({ suite, out, scale, seed, tables, overwrite }, context),
  );
  for (const { path, rows, bytes } of files) {
    print(
      `${displayPath(path)}: ${rows === undefined ? 'synthetic' : plural(rows, 'synthetic row')}, ${formatBytes(bytes)}`,
    );
  }
}

async function withSpark(
  request: RowsRequest,
  readers: Reader[],
  flags: TableFlags,
  context: Context,
): Promise<Dataset> {
  const { checkTables, readTables } = await import('../../dataset/check.js');
  const { prepareDataset } = await import('../../dataset/prepare.js');
  const { withSuiteLibraries } = await import('../../driver/libraries.js');
  const { sparkDriver: driver } = await import('../../driver/spark.js');
  const { withAbsolutePaths } = await import('../../measure/prepare/paths.js');
  const { ensureSpark } = await import('../../toolchain/spark.js');
  const { checkTargetOptions } = await import('../../cluster/options.js');
  const { openTarget } = await import('../../cluster/target.js');
  const { suite } = request;
  const { external } = await checkTables(request);
  const { cluster, master, hdfs, datanode } = flags;
  const where = { cluster, master, hdfs, datanode, needsStorage: external.length < request.tables.length };
  checkTargetOptions(where);
  const conf = {
    ...withAbsolutePaths(suite.conf ?? {}, [suite.dir]),
    ...withAbsolutePaths(flags.conf ?? {}, [currentFolder()]),
  };
  await readTables(request, context);
  const spark = await ensureSpark(flags.spark, context);
  const target = await openTarget({ ...where, sparks: [spark] }, context);
  try {
    const runtime = await withSuiteLibraries({ driver, spark, target, conf }, suite, context);
    return await prepareDataset({ ...request, readers, runtime, count: readers.length === 0 }, context);
  } finally {
    await target.release();
  }
}

async function prepare(args: string[], flags: TableFlags): Promise<void> {
  const request = await rowsRequest(args, flags);
  const variants = request.suite.queries.flatMap((query) => query.variants);
  const all = { kind: 'sql', tables: request.tables, format: 'parquet', asStored: true } as const;
  const readers = [all, ...variants].map(({ kind, tables, format, asStored }) => ({
    tables,
    format,
    asStored,
    isApplication: kind === 'submit',
    layouts: {},
  }));
  const dataset = await withContext((context) => withSpark(request, readers, flags, context));
  const facts = Object.entries(dataset.tables).map(([name, table]) => [name, table.facts] as const);
  if (flags.json) printJson({ tables: Object.fromEntries(facts) });
  else for (const [name, table] of facts) print(factsLine(name, table));
}

async function describe(args: string[], flags: TableFlags): Promise<void> {
  const { factsOf, readTables } = await import('../../dataset/check.js');
  const request = await rowsRequest(args, flags);
  const tables = await withContext(async (context) => {
    const local = await readTables({ ...request, allWarnings: true }, context);
    const unknown = local.filter(({ checked }) => !checked?.columns).map(({ table }) => table.name);
    const asked =
      unknown.length > 0
        ? await withSpark({ ...request, tables: unknown, scale: undefined }, [], flags, context)
        : undefined;
    return local.map(
      (one) =>
        asked?.tables[one.table.name] ?? {
          name: one.table.name,
          facts: factsOf(one),
          columns: one.checked?.columns ?? [],
        },
    );
  });
  if (flags.json) {
    return printJson({
      tables: Object.fromEntries(tables.map(({ name, facts, columns }) => [name, { ...facts, columns }])),
    });
  }
  const blocks = tables.map(({ name, facts, columns }) => {
    const width = Math.max(...columns.map((column) => column.name.length));
    return [
      factsLine(name, facts),
      ...columns.map((column) => oneLine(`  ${column.name.padEnd(width)}  ${column.type}`)),
    ].join('\n');
  });
  print(blocks.join('\n\n'));
}

export function addDataCommand(program: Program): void {
  const data = program
    .command('data')
    .description("generate, prepare or describe a suite's tables")
    .examples('bench data describe crime', 'bench data generate part1 --scale 0.01 --out data');

  data
    .command('generate')
    .description("write a suite's synthetic files")
    .argument('<suite>', 'a built-in suite or a suite.yaml')
    .requiredOption('--out <dir>', 'the folder to write to')
    .takes(GENERATE)
    .examples('bench data generate part1 --scale 0.01 --out data')
    .action(generate);

  data
    .command('prepare')
    .description('check the tables and store them in the forms that variants read, ahead of a run')
    .argument('[suite...]', SUITE)
    .takes(PREPARE)
    .examples('bench data prepare part1 --scale 1', 'bench data prepare crime --data downloads --cluster')
    .action(prepare);

  data
    .command('describe')
    .description("check the tables, and print each one's rows, digest and column types")
    .argument('[suite...]', SUITE)
    .takes(DESCRIBE)
    .examples('bench data describe crime', 'bench data describe --table orders=orders.csv')
    .action(describe);
}
