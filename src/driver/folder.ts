import { join } from 'node:path';

/** In a job's folder: what the user's own application wrote to its standard output. */
export const PRINTED_FILE = 'printed.txt';

export interface JobFiles {
  dir: string;
  logFile: string;
  eventLogDir?: string;
}

/** Where an application's files are, in a run folder. */
export interface ApplicationFiles extends JobFiles {
  eventLogDir: string;
}

export function filesOf(runDir: string, id: string): ApplicationFiles {
  return {
    dir: join(runDir, 'jobs', id),
    logFile: join(runDir, 'logs', `${id}.log`),
    eventLogDir: join(runDir, 'eventlogs', id),
  };
}

/** Why a worker runs beside the user's own application. */
export type Purpose = 'setup' | 'output';

export function filesBeside({ dir, logFile }: JobFiles, purpose: Purpose): ApplicationFiles {
  return {
    dir: join(dir, purpose),
    logFile: logFile.replace(/\.log$/, `-${purpose}.log`),
    eventLogDir: join(dir, purpose, 'eventlog'),
  };
}
