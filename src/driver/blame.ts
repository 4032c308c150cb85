// Tells a fault of the machines from a fault of the cell that met it.
import { EnvironmentError } from '../base/errors.js';
import { displayPath } from '../base/paths.js';
import type { Target } from '../cluster/types.js';
import { logSince, stepMark } from './job/cause.js';
import { sparkFailure } from './job/submit.js';
import type { JobProblem, Outcome } from './messages.js';

const DISK_FULL = /No space left on device|Disk quota exceeded/;

const OUTAGES: [RegExp, string][] = [
  [/BlockMissingException|Could not obtain block/, 'no DataNode that holds a block of the data answers'],
  [/could only be (written|replicated) to 0|All datanodes .* are bad/, 'no DataNode can be written to'],
  [/SafeModeException/, 'HDFS is in safe mode'],
  [
    /exited unexpectedly with state KILLED|Master removed our application: KILLED/,
    'the application was killed',
  ],
  [
    /cannot put its fence into this executor/,
    'the executors cannot start the fence, which needs Java 11 outside YARN',
  ],
  [/Failed to contact YARN/, 'the ResourceManager is not answering'],
  [/All masters are unresponsive|waiting for master to reconnect/, 'the Master is not answering'],
];

/** By its message alone, for when the machines can no longer be asked. */
export function isMachinesFault({ message }: JobProblem): boolean {
  return DISK_FULL.test(message) || OUTAGES.some(([pattern]) => pattern.test(message));
}

/** Throws, so that no cell is blamed and the run can resume, if a failure or a time-out has another cause. */
export async function stopUnlessCellsFault(outcome: Outcome, logFile: string, target: Target): Promise<void> {
  if ('problem' in outcome && DISK_FULL.test(outcome.problem.message))
    throw sparkFailure({ ...outcome.problem, remedy: 'Free some disk space.' }, logFile);
  if (outcome.type !== 'failed' && outcome.type !== 'timeout') return;
  const log = await logSince(logFile, stepMark(outcome.step));
  const outage = (await target.obstacle()) ?? OUTAGES.find(([pattern]) => pattern.test(log))?.[1];
  if (outage === undefined) return;
  throw new EnvironmentError(
    `the cluster failed in the middle of the run: ${outage}`,
    `No cell is to blame. Bring the cluster back, then resume the run.\nThe whole log is ${displayPath(logFile)}.`,
  );
}
