import { readFile } from 'node:fs/promises';
import { parseExpected, type Expected } from '../../answer/expected.js';
import type { Context } from '../../base/context.js';
import { checkTargetOptions } from '../../cluster/options.js';
import { openTarget } from '../../cluster/target.js';
import type { Target } from '../../cluster/types.js';
import { checkRows, checkTables } from '../../dataset/check.js';
import { prepareDataset } from '../../dataset/prepare.js';
import type { Runtime } from '../../driver/types.js';
import type { Run } from '../../results/types.js';
import { expandCells, type PlannedCell } from '../../suite/matrix/cells.js';
import { decodeText } from '../../suite/load/text.js';
import type { Suite } from '../../suite/model/types.js';
import { ensureSpark } from '../../toolchain/spark.js';
import type { Spark } from '../../toolchain/types.js';
import { jobDataset, liveCell } from './cell.js';
import { checkSettings, sqlSettings, unknownSettings, type SqlSettings } from './settings.js';
import type { Measurement, Request } from '../types.js';

/** Cells of one suite that read the same data. */
interface Batch {
  suite: Suite;
  against: boolean;
  cells: PlannedCell[];
  source: { suite: Suite; tables: string[]; scale?: number; dataDir?: string; skipBadRows?: boolean };
}

/** All that is needed to measure, but for the run folder. */
export interface Setup extends Pick<Measurement, 'cells' | 'datasets' | 'expected'> {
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
    const launcherOf = (cell: PlannedCell): Runtime => ({
      spark: sparks.get(versionOf(cell)) as Spark,
      target,
      conf,
    });
    const setup: Setup = {
      cells: [],
      datasets: {},
      facts: {},
      expected,
      sparks: [...sparks.values()],
      target,
      warnings,
    };
    for (const batch of batches) {
      const parquet = tablesOf(batch.cells.filter(({ format }) => format === 'parquet'));
      const runtime = launcherOf(batch.cells[0] as PlannedCell);
      const { key, tables } = await prepareDataset({ ...batch.source, parquet, runtime }, context);
      const entries = Object.entries(tables);
      setup.datasets[jobDataset(key, batch.against)] = Object.fromEntries(
        entries.map(([name, { job }]) => [name, job]),
      );
      setup.facts[key] ??= Object.fromEntries(entries.map(([name, { facts }]) => [name, facts]));
      for (const cell of batch.cells) {
        const base = launcherOf(cell);
        setup.cells.push(liveCell(cell, batch, key, base, settings.get(base.spark) as SqlSettings));
      }
    }
    // Back in the suite's order, which a scale axis has cut across.
    const places = new Map(planned.map((cell, at) => [cell, at]));
    setup.cells.sort((a, b) => (places.get(a.planned) ?? 0) - (places.get(b.planned) ?? 0));
    return await work(setup);
  } finally {
    await target.release();
  }
}
