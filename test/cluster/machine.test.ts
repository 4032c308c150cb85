import fc from 'fast-check';
import { expect, test } from 'vitest';
import { capacityOf, overheadMb } from '../../src/cluster/machine.js';

test('two cores have room for four executors', () => {
  expect(capacityOf({ cores: 2, memoryMb: 8192 })).toEqual({
    executors: 4,
    executorCores: 1,
    executorMemoryMb: 640,
  });
});

test('from 8 GB up, four or more executors fit in about half the memory', () => {
  const machines = fc.record({
    cores: fc.integer({ min: 1, max: 256 }),
    memoryMb: fc.integer({ min: 8192, max: 2 ** 20 }),
  });
  fc.assert(
    fc.property(machines, (machine) => {
      const { executors, executorMemoryMb } = capacityOf(machine);
      return (
        executors >= 4 &&
        executors * (executorMemoryMb + overheadMb(executorMemoryMb)) <= machine.memoryMb * 0.55
      );
    }),
    { seed: 1 },
  );
});
