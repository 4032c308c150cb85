import { availableParallelism, totalmem } from 'node:os';

export interface Machine {
  cores: number;
  memoryMb: number;
}

/** What this process may use, which in a container is less than the host has. */
export function thisMachine(): Machine {
  const bytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return { cores: availableParallelism(), memoryMb: Math.floor(bytes / 2 ** 20) };
}

function clamp(value: number, least: number, most: number): number {
  return Math.floor(Math.min(most, Math.max(least, value)));
}

/** The heap of a driver. Under a local master it is the executor too. */
export function driverMemoryMb({ memoryMb }: Machine, local: boolean): number {
  return local ? clamp(memoryMb / 3, 1024, 16_384) : clamp(memoryMb / 8, 1024, 4096);
}

/** The room that a managed cluster offers. */
export interface Capacity {
  /** How many executors of the size below fit. */
  executors: number;
  executorCores: number;
  executorMemoryMb: number;
}

/** At least four executors, in half the memory. On a small machine they share cores. */
export function capacityOf({ cores, memoryMb }: Machine): Capacity {
  const executorCores = clamp(cores / 4, 1, 4);
  const executors = Math.max(4, Math.floor(Math.min(cores / executorCores, memoryMb / 2 / 1024)));
  const heapMb = clamp(memoryMb / 2 / executors - overheadMb(0), 640, 2048 * executorCores);
  return { executors, executorCores, executorMemoryMb: heapMb - (heapMb % 128) };
}

/** What Spark asks of YARN on top of a heap. */
export function overheadMb(heapMb: number): number {
  return Math.max(384, Math.ceil(heapMb / 10));
}
