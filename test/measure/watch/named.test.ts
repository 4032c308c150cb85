import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { reachedBy } from '../../../src/measure/watch/named.js';
import { scratch } from '../../support/bench.js';

const FILES = ['conf/limit.json', 'conf/blocked/part-0.json', 'conf/.limit.json.swp', 'conf/limit.json~'];
const OTHERS = ['README.md', 'lib/rates.csv', 'output/s/1/results.json', 'output/s/1/logs/a.log'];
const top = scratch(Object.fromEntries([...FILES, ...OTHERS].map((file) => [file, ''])));

test.each([
  ['parents[2] / "conf" / name', ['conf/blocked/part-0.json', 'conf/limit.json']],
  ['spark.read.json(f"{root}/conf/blocked/*")', ['conf/blocked/part-0.json']],
  [`SELECT * FROM json.\`file://${top}/conf/blocked\``, ['conf/blocked/part-0.json']],
  ['parent.parent / "rates.csv"', ['lib/rates.csv']],
  ['conf = params["output"] + "." + ".." + "/"', []],
])('%s', async (text, files) => {
  const reached = await reachedBy([text], join(top, 'lib/shop/tax.py'), [top]);
  const found = new Set(reached.filter(existsSync).map((path) => relative(top, path)));
  expect([...found].sort()).toEqual(files);
});
