// A program: leases.ts runs it when a command that was using the cluster dies without releasing it.
import { stopIfUnused } from './managed.js';

const silent = (): void => undefined;
await stopIfUnused({ signal: new AbortController().signal, progress: silent, note: silent, warn: silent });
