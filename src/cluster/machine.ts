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
