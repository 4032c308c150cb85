import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { execa } from 'execa';
import { packagePath } from '../../dist/base/paths.js';

export const MAIN = packagePath('dist/cli/main.js');

export async function seconds(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** Runs bench, and gives its time, its own peak memory and CPU time, and its output. */
export async function bench(...args) {
  const env = { PEAK_FILE: resolve('peak') };
  const words = ['--import', import.meta.resolve('./peak.mjs'), MAIN, ...args];
  const { durationMs, stdout } = await execa(process.execPath, words, { env, maxBuffer: 2 ** 29 });
  return { seconds: durationMs / 1000, ...JSON.parse(readFileSync(env.PEAK_FILE, 'utf8')), stdout };
}

/** The median seconds of each piece of work, taken in turn so that a slow moment hits them all. */
export async function interleaved(rounds, ...works) {
  const times = works.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [at, work] of works.entries()) times[at].push(await seconds(() => work(round)));
  }
  return times.map((list) => list.sort((a, b) => a - b)[list.length >> 1]);
}

export function ratio(what, measured, baseline, target, unit = 's') {
  const from = [measured, baseline].map((value) => `${Number(value.toPrecision(3))} ${unit}`).join(' / ');
  return { what, value: measured / baseline, from, ...target };
}

export function* growth(what, large, small) {
  yield ratio(`${what}: time`, large.seconds, small.seconds, { atMost: 10 });
  yield ratio(`${what}: memory`, large.megabytes, small.megabytes, { atMost: 10 }, 'MB');
}
