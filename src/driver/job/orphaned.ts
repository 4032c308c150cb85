// Runs when a command died while its job was running. No later command would know which secrets to remove.
import { setTimeout as sleep } from 'node:timers/promises';
import { isRunning } from '../../base/pids.js';
import { GRACE_SECONDS } from '../../base/process.js';
import { remember } from '../../base/scrub.js';
import { scrubJob, type Guarded } from './scrub.js';

const job = JSON.parse(process.env.SPARKBENCH_GUARDED ?? '') as Guarded;
remember(job.secrets);
// By then the job's tether has killed all that is left of it.
const deadline = Date.now() + (GRACE_SECONDS + 1) * 1000;
while (isRunning(job.pid) && Date.now() < deadline) await sleep(100);
await scrubJob(job);
// Python can outlive its JVM.
await sleep(Math.max(0, deadline - Date.now()));
await scrubJob(job);
