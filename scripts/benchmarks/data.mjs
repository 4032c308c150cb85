import { rmSync } from 'node:fs';
import { bench, growth, ratio } from './timing.mjs';

/** Writes the movie files of a scale, and times that. */
export async function generate(scale) {
  const dir = `movies-${scale}`;
  rmSync(dir, { recursive: true, force: true });
  return { ...(await bench('data', 'generate', 'part1', '--scale', scale, '--out', dir)), dir };
}

export async function* data() {
  const [small, full] = [await generate('0.1'), await generate('1')];
  // describe does all of preparation but the conversion, so prepare is then left with only that.
  const check = ({ dir }) => bench('data', 'describe', 'part1', '--data', dir);
  const [checkedSmall, checked] = [await check(small), await check(full)];
  const { seconds: conversion } = await bench('data', 'prepare', 'part1', '--data', full.dir);
  yield ratio('generating the movie tables / converting them to Parquet', full.seconds, conversion, {
    atMost: 0.5,
  });
  yield ratio('checking and storing them as CSV / the same conversion', checked.seconds, conversion, {
    atMost: 0.5,
  });
  yield* growth('generating scale 1 / scale 0.1', full, small);
  yield* growth('checking scale 1 / scale 0.1', checked, checkedSmall);
}
