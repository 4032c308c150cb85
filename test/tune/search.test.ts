import { join } from 'node:path';
import { expect, test } from 'vitest';
import { normal } from '../../scripts/gate/noise.js';
import { adviceFile, adviceHeadline } from '../../src/report/content/tuning.js';
import { renderTuning } from '../../src/report/terminal/table.js';
import { createRandom } from '../../src/stats/random.js';
import type { Conf, SeriesRunner } from '../../src/tune/search/series.js';
import { recordedRunner } from '../../src/tune/search/record.js';
import { scratch } from '../support/bench.js';
import type { Result } from '../support/scripted.js';
import { tuneScripted, type TuningScript } from '../support/tuning.js';

const [A, B, C, MEMORY] = ['spark.sql.a', 'spark.sql.b', 'spark.sql.c', 'spark.driver.memory'];

/** Each execution varies by 2%. */
function timing(secondsOf: (conf: Conf, cell: string) => number | Result): TuningScript {
  const random = createRandom(5);
  return () => (cell, conf) => {
    const result = secondsOf(conf, cell);
    return typeof result === 'number'
      ? { seconds: result * Math.exp(0.02 * normal(random)), compileSeconds: 0 }
      : result;
  };
}

test('it finds the best value of each knob, and leaves out one that does nothing', async () => {
  const script = timing(
    (conf) => 2 * ({ 1: 0.9, 2: 0.7, 3: 1.3 }[conf[A]!] ?? 1) * (conf[B] === 'on' ? 0.8 : 1),
  );
  const { tuning, run } = await tuneScripted(script, {
    knobs: { [A]: ['1', '2', '3'], [B]: ['on'], [C]: ['x', 'y'] },
  });
  expect(tuning).toMatchObject({
    conf: { [A]: '2', [B]: 'on' },
    verdict: 'faster',
    ratio: expect.closeTo(0.56, 1),
  });
  expect(Object.keys(tuning.conf)).toHaveLength(2);
  expect(tuning.search.settings.find(({ key }) => key === B)!.without).toBeCloseTo(1.25, 1);
  expect(
    adviceFile(run)
      .split('\n')
      .filter((line) => !line.startsWith('#'))
      .sort(),
  ).toEqual(['', `${A} 2`, `${B} on`]);
});

test('it finds that adaptive execution is better off with few partitions, though neither helps alone', async () => {
  const [adaptive, partitions] = ['spark.sql.adaptive.enabled', 'spark.sql.shuffle.partitions'];
  const script = timing((conf) => (conf[adaptive] ? ({ 2: 1.5, 32: 2.1 }[conf[partitions]!] ?? 9) : 2));
  const { tuning } = await tuneScripted(script, {
    knobs: { [adaptive]: ['false'], [partitions]: ['32', '2'] },
  });
  expect(tuning.conf).toEqual({ [adaptive]: 'false', [partitions]: '2' });
});

test('of two settings that do the same, it keeps one', async () => {
  const { tuning } = await tuneScripted(
    timing((conf) => (conf[A] || conf[B] ? 1.4 : 2)),
    { knobs: { [A]: ['on'], [B]: ['on'] } },
  );
  expect(Object.keys(tuning.conf)).toHaveLength(1);
});

test('a gain that the search saw, and fresh applications do not, is not advised', async () => {
  let applications = 0;
  const script: TuningScript = () => {
    const isSearch = applications++ === 0;
    return (_, conf) => ({ seconds: isSearch && conf[A] ? 1 : 2 });
  };
  const { tuning, run } = await tuneScripted(script, { knobs: { [A]: ['on'] } });
  expect(tuning).toMatchObject({ ratio: 1, search: { candidate: { [A]: 'on' } } });
  expect(tuning.conf).toEqual({});
  expect(adviceHeadline(run, run.tuning!)).toBe(
    "Keep your settings: fresh trials did not confirm the search's winner.",
  );
});

test.each<[Result, string]>([
  ['failed', 'it fails'],
  ['crash', 'it fails'],
  [{ seconds: 0.1, digest: 'other' }, 'it changes the answer'],
])('a candidate that gives %j is rejected, and costs nothing else', async (result, reason) => {
  const script = timing((conf) => (conf[A] ? result : conf[B] ? 1.4 : 2));
  const { tuning, confs } = await tuneScripted(script, { knobs: { [A]: ['bad'], [B]: ['on'] } });
  expect(tuning.conf).toEqual({ [B]: 'on' });
  expect(tuning.rejected).toEqual([{ conf: { [A]: 'bad' }, reason: expect.stringContaining(reason) }]);
  expect(confs.filter((conf) => conf[A])).toHaveLength(1);
});

test('a cell cannot be tuned if it fails, or differs from itself, with the present settings', async () => {
  const tune = (result: () => Result) => tuneScripted(timing(result), { knobs: { [A]: ['on'] } });
  await expect(tune(() => 'failed')).rejects.toThrow('since with the present settings it fails');
  let executions = 0;
  await expect(tune(() => ({ seconds: 1, digest: `d${executions++}` }))).rejects.toThrow(
    'since its answer differs from one execution to the next',
  );
});

test('a winner that changes its answer only in the proof is rejected there', async () => {
  let applications = 0;
  const script: TuningScript = () => {
    const isSearch = applications++ === 0;
    return (_, conf) => ({ seconds: conf[A] ? 1 : 2, digest: conf[A] && !isSearch ? 'other' : 'same' });
  };
  const { tuning } = await tuneScripted(script, { knobs: { [A]: ['on'] } });
  expect([tuning.conf, tuning.ratio]).toEqual([{}, undefined]);
  expect(tuning.rejected).toEqual([{ conf: { [A]: 'on' }, reason: expect.stringContaining('wrong-answer') }]);
});

test('one that is far behind is cancelled once', async () => {
  const { tuning, confs } = await tuneScripted(
    timing((conf) => (conf[A] ? 500 : 2)),
    { knobs: { [A]: ['slow'] } },
  );
  expect([tuning.conf, tuning.rejected, tuning.search.cancelled, tuning.ratio]).toEqual([{}, [], 1, 1]);
  expect(confs.filter((conf) => conf[A])).toHaveLength(1);
});

test('present settings that fail, or whose answer varies, are an error', async () => {
  await expect(
    tuneScripted(
      timing(() => 'failed'),
      { knobs: { [A]: ['on'] } },
    ),
  ).rejects.toThrow('with the present settings it fails');
  let count = 0;
  const varying = timing(() => ({ seconds: 1, digest: String(count++) }));
  await expect(tuneScripted(varying, { knobs: { [A]: ['on'] } })).rejects.toThrow(
    'differs from one execution to the next',
  );
});

test('a start-up setting is tried in applications of its own', async () => {
  const script = timing((conf) => 2 * (conf[MEMORY] === '8g' ? 0.7 : 1) * (conf[A] ? 0.8 : 1));
  const { tuning } = await tuneScripted(script, {
    knobs: { [A]: ['on'], [MEMORY]: ['2g', '8g'] },
    maxSeconds: 1200,
  });
  expect(tuning).toMatchObject({ conf: { [A]: 'on', [MEMORY]: '8g' }, ratio: expect.closeTo(0.56, 1) });
});

const SUITE = Array.from({ length: 22 }, (_, at) => `q${at + 1} sql`);

test('a suite is raced on some of its queries, proved on all, in its time, and says which lose', async () => {
  const script = timing((conf, cell) => 3 * (conf[A] ? (cell === 'q1 sql' ? 1.5 : 0.75) : 1));
  const { tuning, run } = await tuneScripted(script, {
    knobs: { [A]: ['on'], [B]: ['x', 'y'] },
    cells: SUITE,
    maxSeconds: 1800,
  });
  expect(tuning.conf).toEqual({ [A]: 'on' });
  expect(tuning.ratio).toBeCloseTo((0.75 ** 21 * 1.5) ** (1 / 22), 1);
  expect(tuning.search.raced.length).toBeLessThan(22);
  expect(run.measuredSeconds).toBeLessThan(1800);
  expect(adviceFile(run)).toMatch(/took longer.*: q1 \(\+\d+%, \+\d+% to \+\d+%\)\./);
});

test.each([1500, 1650, 1800, 1950, 2100])(
  'given %i s for a long suite, it races the running knobs before it spends time on a start-up one',
  async (maxSeconds) => {
    const script = timing((conf) => 4 * (conf[A] ? 0.9 : 1) * (conf[B] ? 0.9 : 1));
    const { tuning, run } = await tuneScripted(script, {
      knobs: { [A]: ['on'], [B]: ['on'], [C]: [...'stuvwxyz'], [MEMORY]: ['8g'] },
      guesses: { [A]: 'on', [B]: 'on' },
      cells: SUITE,
      maxSeconds,
    });
    expect(tuning.conf).toEqual({ [A]: 'on', [B]: 'on' });
    expect(run.measuredSeconds).toBeLessThan(maxSeconds);
  },
);

test('a setting that breaks a query which was not raced is dropped, and the rest are kept', async () => {
  const script = timing((conf, cell) =>
    conf[B] && cell === 'q1 sql' ? 'failed' : 3 * (conf[A] ? 0.75 : 1) * (conf[B] ? 0.75 : 1),
  );
  const { tuning } = await tuneScripted(script, {
    knobs: { [A]: ['on'], [B]: ['on'] },
    cells: SUITE,
    maxSeconds: 1800,
  });
  expect(tuning.search.raced).not.toContain('q1 sql');
  expect(tuning.conf).toEqual({ [A]: 'on' });
  expect(tuning.rejected).toContainEqual({
    conf: { [B]: 'on' },
    reason: expect.stringMatching(/^in q1 sql, it fails/),
  });
});

test('with too little time for a proof, nothing is advised', async () => {
  const { tuning, run } = await tuneScripted(
    timing((conf) => (conf[A] ? 4 : 20)),
    { knobs: { [A]: ['on'] }, maxSeconds: 180 },
  );
  expect([tuning.conf, tuning.verdict]).toEqual([{}, 'inconclusive']);
  expect(run.measuredSeconds).toBeLessThan(180);
  expect(adviceFile(run)).toContain('Go on with --resume and a larger --max-time.');
});

test('it says first when its time is too short, and the time that it names is enough', async () => {
  const tune = (maxSeconds: number) =>
    tuneScripted(
      timing((conf) => (conf[A] ? 8 : 10)),
      { knobs: { [A]: ['on'], [B]: ['x', 'y'] }, maxSeconds },
    );
  const short = await tune(75);
  expect(short.lines.slice(2, 4)).toEqual([
    expect.stringMatching(/^The present settings take (9\.\d+|10(\.\d+)?) s\.$/),
    expect.stringContaining('cannot hold a search and a proof'),
  ]);
  expect(short.run.method.trials).toBe(0);
  expect(short.lines.at(-1)).toContain('no time for a fresh trial');

  const enough = await tune(60 * Number(/--max-time (\d+)m would/.exec(short.lines[3])![1]));
  expect(enough.lines.join()).not.toContain('cannot hold');
  expect(enough.tuning).toMatchObject({ conf: { [A]: 'on' }, search: { untried: {} } });
});

test('present settings that are too slow to wait for are cancelled in the proof, which gives a bound', async () => {
  const script = timing((conf) => (conf[A] ? 1 : 60) * (conf[B] ? 1.01 : 1));
  const { tuning, run } = await tuneScripted(script, {
    knobs: { [A]: ['on'], [B]: ['on'] },
    maxSeconds: 300,
  });
  expect(tuning).toMatchObject({ verdict: 'faster', isBound: true, low: 0 });
  expect(tuning.conf).toEqual({ [A]: 'on' });
  expect(tuning.ratio).toBeGreaterThan(1 / 60);
  expect(tuning.high).toBeLessThan(0.2);
  expect(run.measuredSeconds).toBeLessThan(300);
  expect(run.cells[0]).toMatchObject({ status: 'timeout', samples: [], cancelled: { trials: [1, 2, 3] } });
  expect(adviceHeadline(run, run.tuning!)).toMatch(/^Change 1 setting, for at least [89]\d% less time\.$/);
});

test('with time to wait for them, the same settings get a ratio', async () => {
  const script = timing((conf) => (conf[A] ? 1 : 60));
  const { tuning } = await tuneScripted(script, { knobs: { [A]: ['on'] }, maxSeconds: 1200 });
  expect([tuning.isBound, tuning.ratio! * 60]).toEqual([undefined, expect.closeTo(1, 1)]);
});

test('present settings that were slow only in the search are not beaten by a bound', async () => {
  let applications = 0;
  const script: TuningScript = () => {
    const isSearch = applications++ === 0;
    return (_, conf) => ({ seconds: isSearch && !conf[A] ? 60 : 1 });
  };
  const { tuning } = await tuneScripted(script, { knobs: { [A]: ['on'] }, maxSeconds: 300 });
  expect([tuning.search.candidate, tuning.conf]).toEqual([{ [A]: 'on' }, {}]);
});

test('beside cancelled present settings, the winner is held to their answer in the search', async () => {
  let applications = 0;
  const script: TuningScript = () => {
    const isSearch = applications++ === 0;
    return (_, conf) => ({ seconds: conf[A] ? 1 : 60, digest: isSearch ? 'same' : 'other' });
  };
  const { tuning } = await tuneScripted(script, { knobs: { [A]: ['on'] }, maxSeconds: 300 });
  expect(tuning.conf).toEqual({});
  expect(tuning.rejected).toEqual([{ conf: { [A]: 'on' }, reason: expect.stringContaining('wrong-answer') }]);
});

test('a setting that there was no time to try without is not called vital', async () => {
  const { tuning } = await tuneScripted(
    timing((conf) => (conf[A] ? 6 : 40)),
    { knobs: { [A]: ['on'], [B]: ['on'] }, guesses: { [A]: 'on', [B]: 'on' }, maxSeconds: 330 },
  );
  expect(tuning.search.settings.find(({ key }) => key === B)).toEqual({ key: B, value: 'on' });
});

test('a winner that helps the typical query and slows the whole suite is not advised', async () => {
  const script = timing((conf, cell) => (cell === 'q1 sql' ? (conf[A] ? 3.4 : 2) : conf[A] ? 0.1 : 0.6));
  const { tuning, run } = await tuneScripted(script, { knobs: { [A]: ['on'] }, cells: SUITE.slice(0, 2) });
  expect([tuning.conf, tuning.sumRatio]).toEqual([{}, expect.closeTo(3.5 / 2.6, 1)]);
  expect(adviceHeadline(run, run.tuning!)).toContain('adds to the time of all together');
});

test('when the first pass takes all the time, nothing else is executed', async () => {
  const { run, confs } = await tuneScripted(
    timing(() => 75),
    { knobs: { [A]: ['on'] }, maxSeconds: 30 },
  );
  expect(confs).toEqual([{}]);
  expect(adviceHeadline(run, run.tuning!)).toContain('left no time to try any others');
  expect(renderTuning(run, {})).toContain(`It did not try ${A}=on.`);
});

test('a search that is started again repeats none of its finished series', async () => {
  const file = join(scratch(), 'search.jsonl');
  const script = () => timing((conf) => 2 * (conf[A] === '2' ? 0.7 : 1));
  const knobs = { [A]: ['1', '2', '3'] };
  const series = [0, 0];
  const counted = (at: number, most: number) => (runner: SeriesRunner) =>
    recordedRunner(file, {
      run: (...args) => (series[at]!++ < most ? runner.run(...args) : Promise.reject(new Error('killed'))),
    });
  await expect(tuneScripted(script(), { knobs, wrap: counted(0, 5) })).rejects.toThrow('killed');
  const { tuning } = await tuneScripted(script(), { knobs, wrap: counted(1, Infinity) });
  expect(tuning.conf).toEqual({ [A]: '2' });
  series[1] = 0;
  expect((await tuneScripted(script(), { knobs, wrap: counted(1, Infinity) })).tuning.search).toEqual(
    tuning.search,
  );
  expect(series[1]).toBe(0);
});
