// Makes a Python variant slower without changing its answer or its counters, so that only timing can catch it.
import { execa } from 'execa';

const BLOCK = 'bytes(1 << 16)';

/** Averaged over some seconds, since a machine's speed comes and goes. */
async function hashesEachSecond() {
  const script = `import hashlib, time
count, end = 0, time.perf_counter() + 8
while time.perf_counter() < end:
    hashlib.md5(${BLOCK}).digest()
    count += 1
print(count / 8)`;
  return Number((await execa('python3', ['-c', script])).stdout);
}

/** Python to append to a variant's file. `how` is "work", which computes for `seconds`, or "wait", which sleeps. */
export async function slowdownSource(how, seconds) {
  const body =
    how === 'wait'
      ? `import time\n\n    time.sleep(${seconds.toFixed(4)})`
      : `import hashlib\n\n    for _ in range(${Math.round(seconds * (await hashesEachSecond()))}):\n        hashlib.md5(${BLOCK}).digest()`;
  return `\n\ndef run(tables, params, original=run):\n    ${body}\n    return original(tables, params)\n`;
}
