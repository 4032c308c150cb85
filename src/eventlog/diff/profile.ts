// What is kept of a query, or of a cell's typical sample, to tell how it differs from another.
import { groupBy, sum, tally } from '../../base/lists.js';
import { heldCoreMs, peakCores, peakExecutors } from '../executors.js';
import { succeededTasks } from '../metrics.js';
import { isIcebergScan } from '../plan/iceberg.js';
import { roleOf, type Role } from '../plan/names.js';
import {
  branchesOf,
  exchangeOf,
  filtersOf,
  joinsOf,
  readerOf,
  rowsOf,
  scanName,
  stagesThatRan,
  type Branch,
} from '../plan/tree.js';
import type { Scope } from '../scope.js';
import type { Operator, Stage } from '../types.js';
import { shortened } from '../wording.js';

/** Each part has the time that its stages needed, on the driver's clock. */
interface Timed {
  ms: number;
}

export interface ScanProfile
  extends Timed, Pick<Operator, 'table' | 'rows' | 'bytes' | 'files' | 'partitions'> {
  /** Such as "Scan parquet of orders". */
  name: string;
  /** Such as "Scan parquet". */
  reader: string;
  columns: string[];
  partitionFilters: string;
  pushedFilters: string;
  /** Its pushed filters choose its files too, and Spark's settings do not split them. */
  iceberg?: true;
  /** What its stages read, if it is their only scan. */
  readBytes?: number;
}

export interface JoinProfile extends Timed {
  name: string;
  keys: string;
  rows?: number;
  /** Of its larger side. */
  inputRows?: number;
}

export interface ShuffleProfile extends Timed {
  /** Such as "Exchange hashpartitioning(id, 200)". */
  name: string;
  rows: number;
  bytes: number;
  /** The rows that its stages read. */
  inputRows: number;
  /** The keys of the join that it is for. */
  join?: string;
}

/** The stages that do the same thing, together. */
export interface StageProfile extends Timed {
  description: string;
  tasks: number;
  runMs: number;
  gcMs: number;
  /** From storage and from shuffles. */
  rows: number;
  bytes: number;
  /** These three are summed over the stages. */
  largestRows: number;
  longestMs: number;
  medianMs: number;
  stages: number;
  spillBytes: number;
  failedTasks: number;
  /** The time of failed tasks and repeated stages. */
  wastedMs: number;
  failure?: string;
}

export interface Profile extends Timed {
  jobMs: number;
  executors: number;
  /** The most at once, and the mean while jobs ran. */
  cores: number;
  meanCores: number;
  /** It has a plan. Without one, only its stages tell what it did. */
  planned: boolean;
  /** Its counts are too low, since it did not finish or the log lacks some of its tasks. */
  partial?: true;
  inputRows: number;
  inputBytes: number;
  shuffleBytes: number;
  /** How often it read a cache that it did not have to fill. */
  cacheHits: number;
  scans: ScanProfile[];
  joins: JoinProfile[];
  shuffles: ShuffleProfile[];
  udfs: (Timed & { name: string; rows?: number })[];
  writes: (Timed & { name: string; files: number })[];
  stages: StageProfile[];
}

const MOST_TEXT = 120;

const total = (stages: Stage[], of: (stage: Stage) => number): number => Math.round(sum(stages.map(of)));
const rowsRead = ({ metrics }: Stage): number => metrics.inputRecords + metrics.shuffleReadRecords;

/** Stages that run together wait for each other's cores, which elapsed time would count against both. */
function neededMs(
  { startMs, endMs = Infinity, longestRunMs, metrics, coresPerTask }: Stage,
  cores: number,
): number {
  const together = Math.max(1, Math.min(cores / coresPerTask, metrics.tasks));
  return Math.min(endMs - startMs, Math.max(longestRunMs, metrics.taskMs / together));
}

function stageProfile(description: string, stages: Stage[], cores: number): StageProfile {
  const wasted = (stage: Stage): number =>
    stage.attempt > 0
      ? neededMs(stage, cores)
      : stage.failedMs / Math.max(1, Math.min(cores, stage.metrics.failedTasks));
  return {
    description,
    ms: total(stages, (stage) => neededMs(stage, cores)),
    tasks: total(stages, succeededTasks),
    runMs: total(stages, ({ metrics }) => metrics.runMs),
    gcMs: total(stages, ({ metrics }) => metrics.gcMs),
    rows: total(stages, rowsRead),
    bytes: total(stages, ({ metrics }) => metrics.inputBytes + metrics.shuffleReadBytes),
    largestRows: total(stages, (stage) => stage.largestRecords),
    longestMs: total(stages, (stage) => stage.longestRunMs),
    medianMs: total(stages, (stage) => stage.medianRunMs),
    stages: stages.length,
    spillBytes: total(stages, ({ metrics }) => metrics.diskSpillBytes),
    failedTasks: total(stages, ({ metrics }) => metrics.failedTasks),
    wastedMs: total(stages, wasted),
    failure: stages.find(({ failure }) => failure)?.failure,
  };
}

function operatorProfiles({ executions, stages }: Scope, cores: number) {
  const stagesOf = stagesThatRan(stages);
  const msOf = (...operators: Operator[]): number =>
    total(stagesOf(operators), (stage) => neededMs(stage, cores));

  // What a cache held, or adaptive execution dropped, is in the plan and did not run.
  const branches = executions
    .flatMap(({ operators }) => branchesOf(operators))
    .filter(({ operator }) => operator.stages.length > 0);
  const having = (role: Role): Branch[] => branches.filter(({ operator }) => roleOf(operator.name) === role);
  const joins = joinsOf(branches).map((join) => ({
    ...join,
    exchanges: join.inputs.flatMap((side) => exchangeOf(side) ?? []),
  }));
  const scans = having('scan').map(({ operator }) => operator);
  const scansByStage = tally(scans.flatMap((scan) => scan.stages));
  return {
    cacheHits: having('cache').filter(({ inputs }) =>
      inputs.every(({ operator }) => operator.stages.length === 0),
    ).length,
    scans: scans.map((scan) => ({
      name: scanName(scan),
      reader: readerOf(scan),
      table: scan.table,
      columns: /\[(.*?)\]/.exec(scan.text)?.[1]?.split(/, ?/).filter(Boolean) ?? [],
      rows: scan.rows,
      bytes: scan.bytes,
      files: scan.files,
      partitions: scan.partitions,
      partitionFilters: shortened(filtersOf(scan, 'PartitionFilters'), MOST_TEXT),
      pushedFilters: shortened(filtersOf(scan, 'PushedFilters'), MOST_TEXT),
      iceberg: isIcebergScan(scan) || undefined,
      readBytes: scan.stages.every((id) => scansByStage.get(id) === 1)
        ? total(stagesOf([scan]), ({ metrics }) => metrics.inputBytes)
        : undefined,
      ms: msOf(scan),
    })),
    joins: joins.map(({ name, keys, operator, inputs, exchanges }) => {
      const [left, right] = inputs.map(rowsOf);
      const inputRows = left === undefined || right === undefined ? undefined : Math.max(left, right);
      const ms = msOf(operator, ...exchanges.map((one) => one.operator));
      return { name, keys, rows: operator.rows, inputRows, ms };
    }),
    shuffles: having('shuffle').map((branch) => ({
      name: shortened(/^\w+ \w+(\(.*\))?/.exec(branch.operator.text)?.[0] ?? branch.operator.name, MOST_TEXT),
      rows: branch.operator.rows ?? 0,
      bytes: branch.operator.bytes ?? 0,
      inputRows: total(stagesOf([branch.operator]), rowsRead),
      join: joins.find(({ exchanges }) => exchanges.includes(branch))?.keys,
      ms: msOf(branch.operator),
    })),
    udfs: having('python').map(({ operator }) => ({
      name: operator.name,
      rows: operator.rows,
      ms: msOf(operator),
    })),
    writes: having('write').flatMap(({ operator }) =>
      operator.files
        ? { name: operator.table ?? 'its output', files: operator.files, ms: msOf(operator) }
        : [],
    ),
  };
}

/** `ms` is its whole time, with the driver's part. */
export function profileOf(scope: Scope, ms: number): Profile {
  const { log, jobs, busy, stages, metrics } = scope;
  const window = { startMs: busy[0]?.startMs ?? 0, endMs: busy.at(-1)?.endMs ?? 0 };
  const cores = peakCores(log.executors, window);
  const isWhole =
    jobs.every(({ endMs }) => endMs !== undefined) && !stages.some(({ lacksTasks }) => lacksTasks);
  // A call site's line changes with any edit above it.
  const alike = groupBy(stages, ({ description }) => description.replace(/(?<=\.\w+):\d+$/, ''));
  return {
    ms: Math.round(ms),
    jobMs: metrics.jobMs,
    executors: peakExecutors(log.executors, window),
    cores,
    meanCores:
      metrics.jobMs > 0 ? Math.round((10 * heldCoreMs(log.executors, busy)) / metrics.jobMs) / 10 : cores,
    planned: scope.executions.length > 0,
    partial: isWhole ? undefined : true,
    inputRows: metrics.inputRecords,
    inputBytes: metrics.inputBytes,
    shuffleBytes: metrics.shuffleWriteBytes,
    ...operatorProfiles(scope, cores),
    stages: [...alike].map(([description, some]) => stageProfile(description, some, cores)),
  };
}
