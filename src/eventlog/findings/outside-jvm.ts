import { splitTaskTime, sumMetrics } from '../metrics.js';
import type { Scope } from '../scope.js';
import type { Finding } from '../types.js';
import { formatMs, percent } from '../wording.js';

// A busy machine also keeps tasks off the CPU, so the bar is higher where no Python ran.
const CASES = [
  {
    runsPython: true,
    leastShare: 0.5,
    leastMs: 1000,
    where: 'in stages that run Python',
    remedy: 'Use built-in SQL or DataFrame functions in place of RDD lambdas and Python UDFs.',
  },
  {
    runsPython: false,
    leastShare: 0.9,
    leastMs: 5000,
    where: 'waiting for I/O or for a core',
    remedy: 'Check the speed of the storage and of services that tasks call, and what else the machines run.',
  },
];

export function outsideJvm({ log, stages, metrics }: Scope): Finding | undefined {
  if (!log.hasCpuTime) return undefined;
  for (const { runsPython, leastShare, leastMs, where, remedy } of CASES) {
    const { otherMs } = splitTaskTime(sumMetrics(stages.filter((stage) => stage.runsPython === runsPython)));
    if (otherMs < leastMs || otherMs < leastShare * metrics.runMs) continue;
    const message = `${percent(otherMs, metrics.runMs)} of task time (${formatMs(otherMs)}) was spent outside the JVM, ${where}.`;
    return { kind: 'outside-jvm', message, remedy };
  }
  return undefined;
}
