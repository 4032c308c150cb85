import console from 'node:console';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { homePath } from '../../dist/base/paths.js';
import { answers } from './answers.mjs';
import { data } from './data.mjs';
import { eventlog } from './eventlog.mjs';
import { fence } from './fence.mjs';
import { memory } from './memory.mjs';
import { wide, wrong } from './pairs.mjs';
import { cells, help, run } from './run.mjs';
import { grid, tuning } from './tuning.mjs';
import { typed } from './typed.mjs';
import { upload } from './upload.mjs';
import { watch } from './watch.mjs';

const USUAL = { help, run, wide, wrong, watch, cells, fence, answers, memory, eventlog, data, typed, upload };
/** Those of `bench tune` take longer than all the others together, so they run only when named. */
const GROUPS = { ...USUAL, tuning, grid };

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(USUAL);
if (chosen.some((name) => !Object.hasOwn(GROUPS, name))) {
  console.error(`usage: scripts/benchmark [${Object.keys(GROUPS).join('] [')}]`);
  process.exit(2);
}

// A home of its own, so that nothing is prepared already and the user's cluster is left alone.
const work = mkdtempSync(join(tmpdir(), 'sparkbench-benchmark-'));
const toolchain = homePath('toolchain');
process.env.SPARKBENCH_HOME = join(work, 'home');
for (const dir of [toolchain, process.env.SPARKBENCH_HOME]) mkdirSync(dir, { recursive: true });
symlinkSync(toolchain, homePath('toolchain'));
process.chdir(work);

console.log(
  `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}; synthetic data`,
);
try {
  for (const name of chosen) {
    for await (const { what, value, unit = 'x', atMost, atLeast, from } of GROUPS[name]()) {
      const met = atMost === undefined ? value >= atLeast : value <= atMost;
      const target = atMost === undefined ? `at least ${atLeast}` : `at most ${atMost}`;
      const figure = `${Number(value.toPrecision(3))}${unit}`;
      console.log(
        `${met ? 'met   ' : 'MISSED'}  ${what.padEnd(67)} ${figure.padStart(8)}  ${`${target}${unit}`.padEnd(16)} ${from ?? ''}`,
      );
      if (!met) process.exitCode = 1;
    }
  }
} finally {
  rmSync(work, { recursive: true, force: true });
}
