import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from '../base/context.js';
import { HdfsFault, type FaultKind } from './faults.js';

const FIRST_PAUSE_MS = 250;

/** Pauses double, so 3 retries wait 2 s in all, 6 wait 16 s and 8 wait a minute. */
const RETRIES: Record<FaultKind, number> = {
  missing: 0,
  lasting: 0,
  unreachable: 3,
  standby: 6,
  passing: 6,
  'safe-mode': 8,
};

export type Attempt = <T>(work: (origin: string) => Promise<T>, context: Context) => Promise<T>;

/** Runs requests on whichever NameNode is active, and repeats those whose fault may pass. */
export function withFailover(nameNodes: readonly string[]): Attempt {
  let order = [...nameNodes];
  return async (work, context) => {
    for (let retry = 0; ; retry++) {
      let fault: HdfsFault | undefined;
      for (const origin of order) {
        try {
          const result = await work(origin);
          order = [origin, ...order.filter((other) => other !== origin)];
          return result;
        } catch (error) {
          if (!(error instanceof HdfsFault)) throw error;
          const tryNext = error.kind === 'standby' || error.kind === 'unreachable';
          // That one NameNode is on standby is normal: what is wrong with the other says more.
          if (!fault || error.kind !== 'standby') fault = error;
          if (!tryNext) break;
        }
      }
      if (!fault || retry >= RETRIES[fault.kind] || context.signal.aborted) throw fault as HdfsFault;
      context.progress({ message: `Trying again: ${fault.message}` });
      await sleep(FIRST_PAUSE_MS * 2 ** retry, undefined, { signal: context.signal });
    }
  };
}
