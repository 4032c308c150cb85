import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';
import { execa } from 'execa';
import { addSteps, readOutcomes } from '../../dist/driver/job/exchange.js';
import { bench, growth, interleaved, MAIN, ratio, seconds } from './timing.mjs';

const isFinished = ({ type }) => type === 'finished';

export async function* help() {
  const node =
    (...args) =>
    () =>
      execa(process.execPath, args);
  const [ours, bare] = await interleaved(31, node(MAIN, '--help'), node('-e', '0'));
  yield ratio('bench --help / node -e 0', ours, bare, { atMost: 3 });
}

/** A run, and the part of its time in which no spark-submit was alive. */
async function timedRun(...args) {
  const ran = await bench('run', ...args, '--json');
  const { applications } = JSON.parse(ran.stdout);
  return { ...ran, applications, own: applications.reduce((rest, one) => rest - one.seconds, ran.seconds) };
}

/** What a shell loop does: one spark-submit for each cell, with no event log and no answer kept. */
async function oneSubmitEach(jobDir) {
  const job = JSON.parse(readFileSync(join(jobDir, 'job.json'), 'utf8'));
  const script = readFileSync(join(jobDir, 'submit.sh'), 'utf8').replace(
    'eventLog.enabled=true',
    'eventLog.enabled=false',
  );
  let total = 0;
  for (const cell of Object.keys(job.input.cells)) {
    cpSync(join(jobDir, 'job.py'), 'single/job.py');
    cpSync(join(jobDir, 'job.json'), 'single/job.json');
    await addSteps('single', [{ cell, phase: 'sample', pass: 1 }]);
    writeFileSync('single/submit.sh', script);
    total += await seconds(() => execa`sh single/submit.sh`);
    const outcomes = await readOutcomes('single');
    if (!outcomes.some(isFinished)) throw new Error(`${cell} failed: ${JSON.stringify(outcomes)}`);
    rmSync('single', { recursive: true });
  }
  return total;
}

export async function* run() {
  const suite = ['part1', '--scale', '0.01'];
  await bench('data', 'prepare', ...suite);
  const smoke = await timedRun(...suite, '--smoke', '--out', 'smoke');
  const loop = await oneSubmitEach(join('smoke/jobs', smoke.applications[0].id));
  const whole = await timedRun(...suite, '--trials', '3', '--warmups', '2', '--samples', '2');
  yield ratio('part1, 6 samples a cell / one spark-submit a cell', whole.seconds, loop, { atMost: 0.9 });
  yield ratio('part1 --smoke / one spark-submit a cell', smoke.seconds, loop, { atMost: 0.25 });
  const share = ratio('share of that run with no spark-submit alive', whole.own, whole.seconds, {
    atMost: 3,
  });
  yield { ...share, value: share.value * 100, unit: '%' };
}

/** The seconds from the end of each of a job's executions to the start of the next. */
async function betweenExecutions(jobDir) {
  const finished = (await readOutcomes(jobDir)).filter(isFinished);
  const span = (finished.at(-1).startMs - finished[0].startMs) / 1000;
  return finished.slice(0, -1).reduce((rest, one) => rest - one.seconds, span);
}

export async function* cells() {
  writeFileSync('q.sql', 'SELECT count(*) FROM range(1000) WHERE id > :n');
  const withCells = async (count) => {
    const axis = `param.n=${Array.from({ length: count }, (_, at) => at).join()}`;
    const out = `cells-${count}`;
    const { own, megabytes, applications } = await timedRun('q.sql', '--vary', axis, '--smoke', '--out', out);
    return { seconds: own + (await betweenExecutions(join(out, 'jobs', applications[0].id))), megabytes };
  };
  const few = await withCells(100);
  yield* growth("1,000 cells / 100, the harness's own", await withCells(1000), few);
}
