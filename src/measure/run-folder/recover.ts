import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { exists } from '../../base/files.js';
import { filesOf } from '../../driver/folder.js';
import { recoverApplication } from '../../driver/recover.js';
import type { Run } from '../../results/types.js';
import type { JournalEvent } from '../transitions/events.js';

/** The events of the applications that a killed `bench` left behind, and that results.json does not list. */
export async function unrecordedEvents(dir: string, run: Run): Promise<JournalEvent[]> {
  const events: JournalEvent[] = [];
  let longest = 0;
  for (const application of (await readdir(join(dir, 'jobs')).catch(() => [])).sort()) {
    if (
      !/^\d{3,}-(trial-\d+|answers|diff|ansi)$/.test(application) ||
      run.applications.some(({ id }) => id === application)
    )
      continue;
    const files = filesOf(dir, application);
    if (!(await exists(join(files.dir, 'job.json')))) {
      await rm(files.dir, { recursive: true, force: true });
      continue;
    }
    const { trial, executions, evidence } = await recoverApplication(files);
    events.push({ type: 'opened', application, trial, cells: [] });
    // Whether a probe lacked a file that it needs is no longer known.
    for (const execution of executions.filter(({ step }) => step.screens !== 'probe'))
      events.push({ type: 'executed', application, execution });
    events.push({ type: 'closed', application, evidence });
    // Several are left behind only if they were alive together.
    longest = Math.max(longest, evidence.seconds);
  }
  return events.length > 0 ? [...events, { type: 'spent', seconds: longest }] : [];
}
