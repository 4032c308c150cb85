import { join } from 'node:path';
import { expect, test } from 'vitest';
import { helperDigests } from '../../src/measure/prepare/helpers.js';
import { chooseMethod } from '../../src/measure/prepare/method.js';
import { newVariant } from '../../src/suite/model/defaults.js';
import { scratch } from '../support/bench.js';
import { makeRun } from '../support/runs.js';

const released = makeRun([], { method: { trials: 8, warmups: 1, samples: 5 } }).method;

test.each<[string, object, object, object | undefined, object]>([
  ['no counts', {}, {}, undefined, { mode: 'warm', adaptive: true, codeCache: 10_000 }],
  ['a flag', {}, { warmups: 0 }, undefined, { adaptive: false, trials: 3, warmups: 0, samples: 2 }],
  [
    "the suite's count",
    { samples: 4 },
    {},
    undefined,
    { adaptive: false, trials: 3, warmups: 2, samples: 4 },
  ],
  ['only a time-out', { timeoutSeconds: 5 }, {}, undefined, { adaptive: true, timeoutSeconds: 5 }],
  [
    '--cold',
    {},
    { cold: true },
    undefined,
    { mode: 'cold', adaptive: false, trials: 3, warmups: 0, samples: 2 },
  ],
  ['--smoke', {}, { smoke: true }, released, { mode: 'smoke', adaptive: false, trials: 1, samples: 1 }],
  [
    'a fixed baseline',
    {},
    {},
    released,
    { adaptive: false, trials: 8, warmups: 1, samples: 5, codeCache: undefined },
  ],
  ['a cold baseline', {}, {}, { ...released, mode: 'cold', warmups: 0 }, { mode: 'cold', trials: 8 }],
  [
    'a baseline and a flag',
    {},
    { trials: 4 },
    released,
    { trials: 4, warmups: 2, samples: 2, codeCache: undefined },
  ],
  ['an adaptive baseline', {}, {}, { ...released, adaptive: true }, { adaptive: true, codeCache: 10_000 }],
  ['a smoke baseline', {}, {}, { ...released, mode: 'smoke' }, { mode: 'warm', adaptive: true }],
])('the method with %s', (_, measure, request, baseline, expected) => {
  expect(chooseMethod({ measure }, request, 15, baseline as any).method).toMatchObject(expected);
});

test('the code cache grows with the cells', () => {
  expect(chooseMethod({ measure: {} }, {}, 1000).method.codeCache).toBe(200_000);
});

test('--max-time is refused where the counts leave it nothing to limit', () => {
  expect(() => chooseMethod({ measure: { trials: 3 } }, { maxTime: 60 }, 1)).toThrow(
    '--max-time limits only --precision',
  );
  expect(chooseMethod({ measure: {} }, { maxTime: 60 }, 1).method.adaptive).toBe(true);
});

test("a variant's helpers are the modules that it reaches, and not its neighbours", async () => {
  const dir = scratch({
    'near.py': 'def f():\n    from shared.parse import row\n',
    'other.py': '',
    'lib/shared/parse.py': 'import near',
  });
  const variant = newVariant({
    id: 'v',
    kind: 'rdd',
    file: join(dir, 'v.py'),
    source: 'import os, near as n # other',
  });
  const digests = await helperDigests(variant, [join(dir, 'lib')]);
  expect(Object.keys(digests)).toEqual(['near.py', 'shared/parse.py']);
});
