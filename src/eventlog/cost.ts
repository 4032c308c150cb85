// The cores and the memory that an application held.
import { sum } from '../base/lists.js';
import { aliveMs, busyCoreMs, heldCoreMs } from './executors.js';
import type { Period } from './intervals.js';
import type { Scope } from './scope.js';
import type { Cost, EventLog, Memory } from './types.js';

/** In any one currency. */
export interface Price {
  coreHour?: number;
  gibHour?: number;
}

const MIB = 2 ** 20;
const GIB = 2 ** 30;
// Spark's defaults.
const LEAST_OVERHEAD = 384 * MIB;
const OVERHEAD_SHARE = 0.1;

/** `unit` is that of a bare number. */
export function parseSize(text: string | undefined, unit: number): number | undefined {
  const [, amount, letter, b] = /^(\d+)\s*([kmgtp]?)(i?b?)$/.exec(text?.trim().toLowerCase() ?? '') ?? [];
  if (amount === undefined) return undefined;
  return Number(amount) * (letter ? 1024 ** ('kmgtp'.indexOf(letter) + 1) : b ? 1 : unit);
}

const isLocal = ({ startSettings }: EventLog): boolean =>
  /^local(\[|$)/.test(startSettings.get('spark.master') ?? '');

type Role = 'driver' | 'executor';

/** What YARN or Kubernetes gives a container on top of its heap. */
function overheadOf({ app, startSettings }: EventLog, who: Role, heap: number): number {
  const setting = (key: string): string | undefined => startSettings.get(`spark.${key}`);
  const manager = /^(yarn|k8s)/.exec(setting('master') ?? '')?.[0];
  if (!manager) return 0;
  // Spark still takes the name that the setting had before 2.3.
  const stated = parseSize(setting(`${who}.memoryOverhead`) ?? setting(`yarn.${who}.memoryOverhead`), MIB);
  const podShare = manager === 'k8s' ? setting('kubernetes.memoryOverheadFactor') : undefined;
  const share = Number(setting(`${who}.memoryOverheadFactor`) ?? podShare ?? OVERHEAD_SHARE);
  // Spark 3 does not know this one.
  const least = parseInt(app.spark) < 4 ? undefined : parseSize(setting(`${who}.minMemoryOverhead`), MIB);
  return stated ?? Math.max(least ?? LEAST_OVERHEAD, share * heap);
}

function memoryOf(log: EventLog, who: Role, own: Partial<Memory> = {}): Memory {
  const setting = (key: string): string | undefined => log.startSettings.get(`spark.${key}`);
  // A local driver's size goes to Java as it is, where a bare number is bytes.
  const heap = own.heap ?? parseSize(setting(`${who}.memory`), isLocal(log) ? 1 : MIB) ?? GIB;
  const works = who === 'executor' || isLocal(log);
  const hasOffHeap = works && setting('memory.offHeap.enabled')?.toLowerCase() === 'true';
  return {
    heap,
    overhead: overheadOf(log, who, heap),
    offHeap: hasOffHeap ? (parseSize(setting('memory.offHeap.size'), 1) ?? 0) : 0,
    python: works ? (parseSize(setting('executor.pyspark.memory'), MIB) ?? 0) : 0,
    ...own,
  };
}

/** Under `local` the driver is the one executor. */
const executorMemory = (log: EventLog, own?: Partial<Memory>): Memory =>
  memoryOf(log, isLocal(log) ? 'driver' : 'executor', own);

/** The largest heap of any executor. Undefined if the log has no settings. */
export function heapOf(log: EventLog): number | undefined {
  if (log.startSettings.size === 0) return undefined;
  return highest(log.executors.map(({ memory }) => executorMemory(log, memory).heap)) || undefined;
}

function highest(values: number[]): number | undefined {
  return values.length > 0 ? values.reduce((a, b) => Math.max(a, b)) : undefined;
}

const total = (memory: Memory): number => memory.heap + memory.overhead + memory.offHeap + memory.python;
const seconds = (ms: number): number => Math.round(ms) / 1000;

/** A driver counts only where it takes a place in the cluster. */
export function costOf({ log, stages }: Scope, window: Period): Cost {
  const driverMs =
    log.startSettings.get('spark.submit.deployMode') === 'cluster' ? window.endMs - window.startMs : 0;
  const driverCores = Number(log.startSettings.get('spark.driver.cores')) || 1;
  const byteMs =
    sum(log.executors.map((one) => total(executorMemory(log, one.memory)) * aliveMs(one, [window]))) +
    total(memoryOf(log, 'driver')) * driverMs;
  return {
    coreSeconds: seconds(heldCoreMs(log.executors, [window]) + driverCores * driverMs),
    busyCoreSeconds: seconds(busyCoreMs(stages)),
    memorySeconds: log.startSettings.size > 0 ? seconds(byteMs / GIB) : undefined,
    peakTaskBytes: highest(stages.flatMap((stage) => stage.peakTaskBytes ?? [])),
    peakHeapBytes: highest(stages.flatMap((stage) => stage.peakHeapBytes ?? [])),
  };
}

/** Undefined with no price, or with one for memory that is not known. */
export function amountOf(
  { coreSeconds, memorySeconds }: Cost,
  { coreHour, gibHour }: Price = {},
): number | undefined {
  if ((coreHour ?? gibHour) === undefined || (gibHour && memorySeconds === undefined)) return undefined;
  return (coreSeconds * (coreHour ?? 0) + (memorySeconds ?? 0) * (gibHour ?? 0)) / 3600;
}
