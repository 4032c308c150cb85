import { createReadStream, createWriteStream, rmSync, writeFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { homePath } from '../../dist/base/paths.js';
import { bench, growth, ratio } from './timing.mjs';

/** Writes a suite's files at a scale, and times that. */
export async function generate(suite, scale) {
  const dir = `${suite}-${scale}`;
  rmSync(dir, { recursive: true, force: true });
  return { ...(await bench('data', 'generate', suite, '--scale', scale, '--out', dir)), dir };
}

/** describe does all of preparation but the conversion to Parquet, so prepare is then left with only that. */
async function prepare(...source) {
  const check = await bench('data', 'describe', ...source);
  const { seconds: conversion } = await bench('data', 'prepare', ...source);
  rmSync(homePath('data'), { recursive: true });
  return { check, conversion };
}

const checking = (what, { check, conversion }) =>
  ratio(`checking ${what} / converting to Parquet`, check.seconds, conversion, { atMost: 0.5 });

/** Spark takes many times as long to start as a small table takes to check, so a start cannot hide in this. */
async function smallTable() {
  const rows = Array.from({ length: 10_000 }, (_, id) => `${id},${id / 4},name ${id % 7}\n`);
  writeFileSync('small.csv', `id,price,name\n${rows.join('')}`);
  const { check, conversion } = await prepare('--table', 't=small.csv');
  return ratio('converting a small table to Parquet / checking it', conversion, check.seconds, { atMost: 2 });
}

export async function* data() {
  yield await smallTable();

  const [small, full] = [await generate('part1', '0.1'), await generate('part1', '1')];
  const checkedSmall = await bench('data', 'describe', 'part1', '--data', small.dir);
  const movies = await prepare('part1', '--data', full.dir);
  yield ratio('generating the movie tables / converting to Parquet', full.seconds, movies.conversion, {
    atMost: 0.5,
  });
  yield checking('the movie files', movies);

  writeFileSync('headed.csv', 'user_id,movie_id,rating,timestamp\n');
  await pipeline(
    createReadStream(`${full.dir}/ratings.csv`),
    createWriteStream('headed.csv', { flags: 'a' }),
  );
  yield checking('ratings with no declared types', await prepare('--table', 'ratings=headed.csv'));
  rmSync('headed.csv');

  const { dir } = await generate('crime', '1');
  yield checking(
    'crimes, whose dates are rewritten',
    await prepare('crime', '--only', 'crimes', '--data', dir),
  );
  rmSync(dir, { recursive: true });

  yield* growth('generating scale 1 / scale 0.1', full, small);
  yield* growth('checking scale 1 / scale 0.1', movies.check, checkedSmall);
}
