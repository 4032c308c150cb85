import { join } from 'node:path';

/** Where an application's files are, in a run folder. */
export interface ApplicationFiles {
  dir: string;
  logFile: string;
  eventLogDir: string;
}

export function filesOf(runDir: string, id: string): ApplicationFiles {
  return {
    dir: join(runDir, 'jobs', id),
    logFile: join(runDir, 'logs', `${id}.log`),
    eventLogDir: join(runDir, 'eventlogs', id),
  };
}
