import pRetry from 'p-retry';
import type { Context } from '../base/context.js';
import { HdfsFault, type FaultKind } from './faults.js';

const FIRST_PAUSE_MS = 250;

/** Pauses double, so 3 retries wait 2 s in all, 6 wait 16 s and 8 wait a minute. A stall has waited already. */
const RETRIES: Record<FaultKind, number> = {
  missing: 0,
  lasting: 0,
  stalled: 2,
  unreachable: 3,
  standby: 6,
  passing: 6,
  'safe-mode': 8,
};

export type Attempt = <T>(work: (origin: string) => Promise<T>, context: Context) => Promise<T>;

/** Runs requests on whichever NameNode is active, and repeats those whose fault may pass. */
export function withFailover(nameNodes: readonly string[]): Attempt {
  let order = [...nameNodes];
  async function onAny<T>(work: (origin: string) => Promise<T>): Promise<T> {
    let fault: HdfsFault | undefined;
    for (const origin of order) {
      try {
        const result = await work(origin);
        order = [origin, ...order.filter((other) => other !== origin)];
        return result;
      } catch (error) {
        if (!(error instanceof HdfsFault)) throw error;
        // That one NameNode is on standby is normal: what is wrong with the other says more.
        if (!fault || error.kind !== 'standby') fault = error;
        if (error.kind !== 'standby' && error.kind !== 'unreachable') break;
      }
    }
    throw fault as HdfsFault;
  }
  return (work, { signal, progress }) =>
    pRetry(() => onAny(work), {
      retries: Infinity,
      minTimeout: FIRST_PAUSE_MS,
      signal,
      shouldRetry({ error, attemptNumber }) {
        const again = error instanceof HdfsFault && attemptNumber <= RETRIES[error.kind];
        if (again) progress({ message: `Trying again: ${error.message}` });
        return again;
      },
    });
}
