import { scrubJson } from '../base/scrub.js';
import type { Run } from './types.js';

export function scrubRun<T extends Pick<Run, 'resume'>>(run: T): T {
  const clean = scrubJson(run);
  // The suite's files, which --resume must find again.
  if (clean.resume && run.resume) clean.resume.args = run.resume.args;
  return clean;
}
