// Loaded ahead of bench, to write down its peak memory in megabytes.
import { writeFileSync } from 'node:fs';
import process from 'node:process';

process.on('exit', () =>
  writeFileSync(process.env.PEAK_FILE, String((process.resourceUsage().maxRSS * 1024) / 1e6)),
);
