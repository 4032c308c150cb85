import { readFile } from 'node:fs/promises';
import { parseExpected, type Expected } from '../../answer/expected.js';
import type { Context } from '../../base/context.js';
import { checkTargetOptions } from '../../cluster/options.js';
import { openTarget } from '../../cluster/target.js';
import type { Target } from '../../cluster/types.js';
import { checkRows, checkTables } from '../../dataset/check.js';
import { prepareDataset } from '../../dataset/prepare.js';
import type { WorkerInput } from '../../driver/messages.js';
import type { Runtime } from '../../driver/types.js';
import type { Cell, Method, Run } from '../../results/types.js';
import { expandCells, type PlannedCell } from '../../suite/matrix/cells.js';
import { decodeText } from '../../suite/load/text.js';
import type { Suite } from '../../suite/model/types.js';
import { ensureSpark } from '../../toolchain/spark.js';
import type { Spark } from '../../toolchain/types.js';
import { newRecord, readyCell } from './cell.js';
import { clashingVariants } from './helpers.js';
import { checkSettings, sqlSettings, unknownSettings, type SqlSettings } from './settings.js';
import type { Request } from '../request.js';
import type { ReadyCell } from '../state.js';

/** Cells of one suite that read the same data. */
interface Batch {
  suite: Suite;
  against: boolean;
  cells: PlannedCell[];
  source: { suite: Suite; tables: string[]; scale?: number; dataDir?: string; skipBadRows?: boolean };
}

/** All that is needed to measure, but for the run folder. */
export interface Setup {
  cells: ReadyCell[];
  records: { today: Cell[]; older: Cell[] };
  datasets: WorkerInput['datasets'];
  /** By file. */
  expected: Map<string, Expected>;
  facts: Run['datasets'];
  sparks: Spark[];
  target: Target;
  warnings: string[];
}

const tablesOf = (cells: PlannedCell[]): string[] => [
  ...new Set(cells.flatMap(({ variant }) => variant.tables)),
];

function batchesOf(suite: Suite, all: PlannedCell[], against: boolean, request: Request): Batch[] {
  const scaleOf = (cell: PlannedCell): number | undefined => cell.scale ?? request.scale;
  return [...new Set(all.map(scaleOf))].map((scale) => {
    const cells = all.filter((cell) => scaleOf(cell) === scale);
    const source = {
      suite,
      tables: tablesOf(cells),
      scale,
      dataDir: request.data,
      skipBadRows: request.skipBadRows,
    };
    return { suite, against, cells, source };
  });
}

async function readExpected(cells: PlannedCell[]): Promise<Map<string, Expected>> {
  const expected = new Map<string, Expected>();
  for (const file of new Set(cells.flatMap(({ query }) => query.expect ?? []))) {
    expected.set(file, parseExpected(decodeText(await readFile(file)), file));
  }
  return expected;
}

/** Checks all that is quick first, then installs, starts and prepares, and hands the result to `work`. */
export async function withSetup<T>(
  suites: { today: Suite; older?: Suite },
  method: Method,
  request: Request,
  context: Context,
  work: (setup: Setup) => Promise<T>,
): Promise<T> {
  const sides = [suites.today, suites.older ?? []]
    .flat()
    .map((suite) => ({ suite, cells: expandCells(suite) }));
  const batches = sides.flatMap(({ suite, cells }) =>
    batchesOf(suite, cells, suite === suites.older, request),
  );
  const planned = sides.flatMap(({ cells }) => cells);
  const conf = request.conf ?? {};
  checkSettings(conf, planned);
  const expected = await readExpected(planned);
  let needsStorage = false;
  for (const { source } of batches) {
    needsStorage = (await checkTables(source)).external.length < source.tables.length || needsStorage;
  }
  const { cluster, master, hdfs, datanode } = request;
  const needsExecutors = planned.some(({ executors }) => executors !== undefined);
  const where = { cluster, master, hdfs, datanode, needsExecutors, needsStorage };
  checkTargetOptions(where);

  const versionOf = (cell: PlannedCell): string | undefined => cell.spark ?? request.spark;
  const sparks = new Map<string | undefined, Spark>();
  for (const version of new Set(planned.map(versionOf)))
    sparks.set(version, await ensureSpark(version, context));
  for (const { source } of batches) await checkRows(source, context);

  const warnings = [...(suites.today.warnings ?? [])];
  const settings = new Map<Spark, SqlSettings>();
  for (const [version, spark] of sparks) {
    const own = planned.filter((cell) => versionOf(cell) === version).map((cell) => cell.conf);
    const keys = [conf, ...own].flatMap(Object.keys);
    const known = await sqlSettings(spark, keys, context);
    settings.set(spark, known);
    warnings.push(...unknownSettings(keys, known, spark.version));
  }
  warnings.forEach(context.warn);

  const target = await openTarget({ ...where, sparks: [...sparks.values()] }, context);
  try {
    const runtimeOf = (cell: PlannedCell): Runtime => ({
      spark: sparks.get(versionOf(cell)) as Spark,
      target,
      conf,
      codeCache: method.codeCache,
    });
    const setup: Setup = {
      cells: [],
      records: { today: [], older: [] },
      datasets: {},
      facts: {},
      expected,
      sparks: [...sparks.values()],
      target,
      warnings,
    };
    const apart = suites.older && (await clashingVariants(suites.today, suites.older));
    const places = new Map(sides.flatMap(({ cells }) => cells.map((cell, at) => [cell, at])));
    for (const [number, batch] of batches.entries()) {
      const { against, suite } = batch;
      const parquet = tablesOf(batch.cells.filter(({ format }) => format === 'parquet'));
      const runtime = runtimeOf(batch.cells[0] as PlannedCell);
      const { key, tables } = await prepareDataset({ ...batch.source, parquet, runtime }, context);
      // Batches can share a key: the default scale and the same one named, or the two sides of --against.
      const dataset = `${key} (${number + 1})`;
      setup.datasets[dataset] = Object.fromEntries(
        Object.entries(tables).map(([name, { job }]) => [name, job]),
      );
      const facts = (setup.facts[key] ??= {});
      for (const [name, table] of Object.entries(tables)) {
        if (!against || !facts[name]) facts[name] = { ...facts[name], ...table.facts };
      }
      for (const cell of batch.cells) {
        const at = places.get(cell) ?? 0;
        const base = runtimeOf(cell);
        const known = settings.get(base.spark) as SqlSettings;
        setup.cells.push(
          readyCell(cell, {
            against,
            at,
            imports: suite.imports,
            dataset,
            runtime: base,
            settings: known,
            apart: apart?.has(cell.variant),
          }),
        );
        setup.records[against ? 'older' : 'today'][at] = newRecord(cell, key, method);
      }
    }
    // Back in the suite's order, which a scale axis has cut across.
    setup.cells.sort((a, b) => Number(a.against) - Number(b.against) || a.at - b.at);
    return await work(setup);
  } finally {
    await target.release();
  }
}
