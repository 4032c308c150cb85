import { dirname, isAbsolute } from 'node:path';
import type { Context } from '../../base/context.js';
import { isInside } from '../../base/files.js';
import { distinct, groupBy } from '../../base/lists.js';
import { currentFolder } from '../../base/paths.js';
import { checkTargetOptions } from '../../cluster/options.js';
import { openTarget } from '../../cluster/target.js';
import type { Target } from '../../cluster/types.js';
import { checkTables, readTables } from '../../dataset/check.js';
import { prepareDataset } from '../../dataset/prepare.js';
import { allHaveArchives } from '../../driver/archive.js';
import { isLocalPermit, Placeholders } from '../../driver/fence/allowed.js';
import { formatsNamedIn } from '../../driver/formats/names.js';
import { withFormats } from '../../driver/libraries.js';
import type { WorkerInput } from '../../driver/messages.js';
import { isOnLocalFiles, type JobTable } from '../../driver/tables.js';
import { sparkDriver } from '../../driver/spark.js';
import type { Driver, Runtime } from '../../driver/types.js';
import { isWhole } from '../../driver/workloads.js';
import type { Cell, Method, Run } from '../../results/types.js';
import { expandCells, type PlannedCell } from '../../suite/matrix/cells.js';
import type { Preset, Suite } from '../../suite/model/types.js';
import { sparkDefaults } from '../../toolchain/defaults.js';
import { kernelFenceGap } from '../../toolchain/fence.js';
import { checkComet } from '../../toolchain/maven/comet.js';
import { findTools, sparkFrom, type Tools } from '../../toolchain/spark.js';
import type { Spark } from '../../toolchain/types.js';
import { newRecord, readyCell, type Surroundings } from './cell.js';
import { batchesOf, tableReaderOf, tablesOf } from './datasets.js';
import { expectKey, readExpectation, type Expectation } from './expected.js';
import {
  allowedBy,
  checkPermits,
  declaredIn,
  howOften,
  permitsInCopy,
  permitsOf,
  withLocations,
} from './fence.js';
import type { Checkout } from './git/git.js';
import { furnishCopy } from './git/scripts.js';
import { modulesToShip, variantsOf } from './helpers.js';
import { formatCheck, idleSettings, placeholderWarnings } from './labels.js';
import { formatsByCell } from './libraries.js';
import { mayStartQuickly } from './method.js';
import { idlePresets, withComet, withPresetConf, withPresetLibraries } from './presets.js';
import { movedDefaults, withAbsolutePaths } from './paths.js';
import {
  checkAxes,
  checkNoConnect,
  checkSettings,
  knownSettings,
  splitSettings,
  unknownSettings,
  type KnownSettings,
} from './settings.js';
import { checkArguments, checkCanWrite, formatWritten } from './writing.js';
import type { Request } from '../request.js';
import { rememberSecrets } from '../secrets/collect.js';
import type { ReadyCell } from '../state.js';

/** All that is needed to measure, but for the run folder. */
export interface Setup {
  cells: ReadyCell[];
  records: { today: Cell[]; older: Cell[] };
  datasets: WorkerInput['datasets'];
  /** By `expectKey`. */
  expected: Map<string, Expectation>;
  facts: Run['datasets'];
  driver: Driver;
  sparks: Spark[];
  target: Target;
  /** One of `cells`, or a cell that was made of one, with other settings. */
  remake: (cell: ReadyCell, planned: PlannedCell) => ReadyCell;
}

export interface Suites {
  today: Suite;
  /** With --against. */
  older?: { suite: Suite; checkout: Checkout };
}

/** A Spark, with what it knows and what must be given to it again from spark-defaults.conf. */
interface ReadySpark {
  spark: Spark;
  known: KnownSettings;
  conf: Record<string, string>;
}

/** A suite's paths start from its own folder. */
function foldersOf(suite: Suite, today: Suite): string[] {
  return [suite.file ? dirname(suite.file) : suite.dir, today.dir, currentFolder()];
}

/** A submit variant runs in its file's folder, so that is looked in too. */
function cellsOf(suite: Suite, today: Suite, request: Request): PlannedCell[] {
  return expandCells(suite).map((bare) => {
    const cell = withPresetConf(bare, bare.added?.conf, request.conf);
    const folders = distinct([...foldersOf(suite, today), dirname(cell.variant.file)]);
    return { ...cell, conf: withAbsolutePaths(cell.conf, folders) };
  });
}

async function readySpark(
  driver: Driver,
  tools: Tools,
  keys: string[],
  context: Context,
): Promise<ReadySpark> {
  const spark = await sparkFrom(tools, context);
  const defaults = await sparkDefaults(spark);
  checkNoConnect(defaults, 'in spark-defaults.conf,');
  const known = await knownSettings({ driver, spark }, keys, context);
  unknownSettings(keys, known, spark.version).forEach((warning) => context.warn(warning));
  return { spark, known, conf: movedDefaults(defaults) };
}

/** Such as a jar that is built and not committed. */
function sharedFileWarnings(olderCells: PlannedCell[], { top, copy }: Checkout): string[] {
  return olderCells
    .flatMap(({ conf }) => Object.entries(conf))
    .filter(([, value]) =>
      value.split(/[,:]/).some((path) => isAbsolute(path) && isInside(path, top) && !isInside(path, copy)),
    )
    .map(([key]) => `${key} names a file of the working tree, so both sides of --against use today's.`);
}

function executorWarnings(keys: string[]): string[] {
  return keys
    .filter((key) => /^spark\.(executor\.instances|cores\.max|dynamicAllocation\.enabled)$/.test(key))
    .map((key) => `the executors axis decides how many executors there are, whatever ${key} says.`);
}

/** Checks all that is quick first, then installs, starts and prepares, and hands the result to `work`. */
export async function withSetup<T>(
  { today, older }: Suites,
  method: Method,
  request: Request,
  context: Context,
  work: (setup: Setup) => Promise<T>,
): Promise<T> {
  const warn = (warnings: string[]): void => distinct(warnings).forEach((warning) => context.warn(warning));
  const suites = [today, older?.suite ?? []].flat();
  const sides = suites.map((suite) => ({ suite, cells: cellsOf(suite, today, request) }));
  const batches = sides.flatMap(({ suite, cells }) => batchesOf(suite, cells, suite !== today, request));
  const planned = sides.flatMap(({ cells }) => cells);
  const submitted = planned
    .filter(({ variant }) => variant.kind === 'submit')
    .map(({ variant }) => dirname(variant.file));
  const conf = withAbsolutePaths(request.conf ?? {}, distinct([currentFolder(), ...submitted]));
  checkSettings(conf, planned);
  const expected = new Map<string, Expectation>();
  for (const query of distinct(planned.map((cell) => cell.query))) {
    if (query.expect && !expected.has(expectKey(query)))
      expected.set(expectKey(query), await readExpectation(query.expect, context, query.expectAs));
  }
  let needsStorage = planned.some(({ layouts }) => Object.keys(layouts).length > 0);
  for (const { source } of batches) {
    needsStorage = (await checkTables(source)).external.length < source.tables.length || needsStorage;
  }
  const given = permitsOf(today, request);
  const declared = await declaredIn(suites, request, given.length > 0);
  checkPermits(given, declared);
  if (given.length > 0) context.warn(howOften(given, method));
  const inCopy = older ? permitsInCopy(given, older.checkout) : [];
  const { cluster, master, hdfs, datanode } = request;
  const needsExecutors =
    Boolean(request.laterExecutors) || planned.some(({ executors }) => executors !== undefined);
  const where = { cluster, master, hdfs, datanode, needsExecutors, needsStorage };
  checkTargetOptions(where);

  const versionOf = (cell: PlannedCell): string | undefined => cell.spark ?? request.spark;
  const keysOf = (cells: PlannedCell[]): string[] =>
    distinct([conf, ...cells.map((cell) => cell.conf)].flatMap(Object.keys));
  const allKeysOf = (cells: PlannedCell[]): string[] => [...keysOf(cells), ...(request.laterKeys ?? [])];
  // What one Spark lacks is said before another is downloaded.
  const found = [];
  for (const [wanted, cells] of groupBy(planned, versionOf))
    found.push({ wanted, cells, tools: await findTools(wanted, context.warn) });
  const withCometOn = found
    .filter(({ cells }) => cells.some(({ added }) => added?.comet))
    .map(({ tools }) => tools.version);
  checkComet(withCometOn, context.warn);
  const driver = sparkDriver;
  const ready = new Map<string | undefined, ReadySpark>();
  for (const { wanted, cells, tools } of found)
    ready.set(wanted, await readySpark(driver, tools, allKeysOf(cells), context));
  const sparks = [...ready.values()].map(({ spark }) => spark);
  await rememberSecrets(suites, request, sparks, context);
  // Again, now that the user's own patterns are known.
  checkAxes(planned);
  for (const { source } of batches) await readTables(source, context);

  warn(suites.flatMap(({ warnings }) => warnings ?? []));
  for (const [cell] of groupBy(sides[0]?.cells ?? [], ({ variant }) => variant).values()) {
    if (cell) warn(placeholderWarnings(cell, { ...(await sparkDefaults(sparks[0] ?? {})), ...conf }));
  }
  if (older) {
    warn(sharedFileWarnings(sides[1]?.cells ?? [], older.checkout));
    const writable = inCopy.map(({ place }) => place);
    warn(await furnishCopy(older.checkout, variantsOf(older.suite), writable));
  }
  warn(idlePresets(planned, request.conf));
  if (needsExecutors) warn(executorWarnings(keysOf(planned)));

  warn([(await kernelFenceGap(sparks[0]?.python ?? 'python3')) ?? []].flat());

  const placeholders = new Placeholders();
  let opened: Target | undefined;
  try {
    for (const permit of [...given, ...inCopy]) await placeholders.make(permit);
    const writable = [...given, ...inCopy].filter(isLocalPermit).map(({ place }) => place);
    const target = (opened = await openTarget({ ...where, sparks, writable }, context));
    checkCanWrite(planned, target);
    warn(idleSettings(allKeysOf(planned), target.master));
    const sparkOf = (cell: PlannedCell): ReadySpark => ready.get(versionOf(cell)) as ReadySpark;
    const runtimeOf = (cell: PlannedCell): Runtime => {
      const { spark, conf: defaults } = sparkOf(cell);
      return { driver, spark, target, conf: { ...defaults, ...conf }, codeCache: method.codeCache };
    };
    const made = new WeakMap<Runtime, Surroundings>();
    const make = (cell: PlannedCell, surroundings: Surroundings): ReadyCell => {
      const ready = readyCell(cell, surroundings);
      made.set(ready.runtime, surroundings);
      return ready;
    };
    const setup: Setup = {
      cells: [],
      records: { today: [], older: [] },
      datasets: {},
      facts: {},
      expected,
      driver,
      sparks,
      target,
      remake({ runtime }, cell) {
        const surroundings = made.get(runtime) as Surroundings;
        const { localTables, fence, quickStart } = runtime;
        return make(cell, {
          ...surroundings,
          runtime: { ...surroundings.runtime, localTables, fence, quickStart },
        });
      },
    };
    const places = new Map(sides.flatMap(({ cells }) => cells.map((cell, at) => [cell, at])));
    for (const batch of batches) {
      const { against, suite } = batch;
      // The suite's own settings may say where a catalog or a repository is. Its cells each have them already.
      const suiteConf = withAbsolutePaths(suite.conf ?? {}, foldersOf(suite, today));
      const inSuite = (runtime: Runtime, preset?: Preset): Promise<Runtime> =>
        withPresetLibraries(
          { ...runtime, conf: { ...runtime.conf, ...suiteConf } },
          suite,
          preset,
          withCometOn,
          context,
        );
      const runtime = await inSuite(runtimeOf(batch.cells[0] as PlannedCell));
      const dataset = await prepareDataset(
        { ...batch.source, readers: batch.cells.map(tableReaderOf), runtime },
        context,
      );
      const { key, tables } = dataset;
      const settingsOf = (cell: PlannedCell): ReturnType<typeof splitSettings> =>
        splitSettings(cell.conf, sparkOf(cell).known);
      // Cells that can share an application get the same jars, so that they still do.
      const needed = [...dataset.formats, ...batch.cells.flatMap(formatWritten)];
      const inCode = await formatsByCell(batch.cells, suite.imports);
      const named = [
        ...inCode.values(),
        ...batch.cells.map((cell) => formatsNamedIn(settingsOf(cell).running)),
      ].flat();
      const libraries = new Map<string, Runtime['libraries']>();
      const librariesKey = (cell: PlannedCell): string =>
        JSON.stringify([versionOf(cell), cell.preset, settingsOf(cell).startup]);
      for (const cell of batch.cells) {
        if (libraries.has(librariesKey(cell))) continue;
        const own = await inSuite(runtimeOf(cell), cell.added);
        const started = { ...own, conf: { ...own.conf, ...settingsOf(cell).startup } };
        libraries.set(librariesKey(cell), (await withFormats(started, needed, context, named)).libraries);
      }
      const facts = (setup.facts[key] ??= {});
      for (const [name, table] of Object.entries(tables)) {
        if (!against || !facts[name]) facts[name] = { ...facts[name], ...table.facts };
      }
      const trees = older && {
        today: older.checkout.top,
        own: against ? older.checkout.copy : older.checkout.top,
      };
      for (const cell of batch.cells) {
        const at = places.get(cell) ?? 0;
        const read = tablesOf(cell, dataset);
        setup.datasets[read.key] = read.tables;
        checkArguments(cell, read.tables);
        const own = libraries.get(librariesKey(cell));
        const formats = [...formatWritten(cell), ...(inCode.get(cell) ?? [])];
        const surroundings = {
          against,
          at,
          imports: suite.imports,
          dataset: read.key,
          trees,
          iceberg: formats.includes('iceberg') && own?.formats.includes('iceberg'),
          modules: await modulesToShip(cell.variant, suite.imports),
          runtime: { ...runtimeOf(cell), libraries: own },
          settings: sparkOf(cell).known,
        };
        setup.cells.push(make(await withComet(cell, runtimeOf(cell), conf), surroundings));
        const { problem, warning } = formatCheck(cell, read.tables);
        const record = newRecord(cell, key, method);
        if (read.cautions.length > 0) record.warnings = read.cautions;
        warn([warning ?? [], ...read.cautions].flat());
        setup.records[against ? 'older' : 'today'][at] =
          problem && record.status === 'pending' ? { ...record, status: 'not-applied', problem } : record;
      }
    }
    const localTables =
      target.storage.kind === 'file' &&
      Object.values(setup.datasets)
        .flatMap(Object.values<JobTable>)
        .every(isOnLocalFiles);
    const first = setup.cells[0] as ReadyCell;
    const asked = { ...first.runtime, conf: { ...first.runtime.conf, ...first.planned.conf } };
    const located = await withLocations({ permits: given, declared }, setup.datasets, asked, context);
    for (const permit of located.permits) await placeholders.make(permit);
    const fence = { allowed: allowedBy([...located.permits, ...inCopy]), declared: located.declared };
    const inWorkers = setup.cells.filter(({ workload }) => !isWhole(workload));
    const runtimes = new Map(inWorkers.map(({ runtimeKey, runtime }) => [runtimeKey, runtime]));
    const quickStart = mayStartQuickly(method) && (await allHaveArchives([...runtimes.values()], context));
    for (const { runtime } of setup.cells) Object.assign(runtime, { localTables, fence, quickStart });
    // Back in the suite's order, which a scale axis has cut across.
    setup.cells.sort((a, b) => Number(a.against) - Number(b.against) || a.at - b.at);
    return await work(setup);
  } finally {
    await opened?.release();
    await placeholders.removeEmpty();
  }
}
