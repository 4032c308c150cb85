import console from 'node:console';
import { appendFileSync, cpSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { performance } from 'node:perf_hooks';
import process from 'node:process';
import { Argument, Command } from 'commander';
import { execa } from 'execa';
import { InputError } from '../../dist/base/errors.js';
import { upTo } from '../../dist/base/lists.js';
import { packagePath } from '../../dist/base/paths.js';
import { fail } from '../../dist/cli/failure.js';
import { commaList, percentage, positiveNumber, wholeNumber } from '../../dist/api/options/values.js';
import { geometricMean } from '../../dist/stats/estimate.js';
import { loadSuite } from '../../dist/suite/load/load.js';
import { isSettled } from './settled.mjs';
import { slowdownSource } from './slowdown.mjs';

/** How often each check is run, and the scenario of scripts/gate-simulation that gives its rate. */
const CHECKS = {
  ranking: { runs: 2, scenario: 'ranking', check: ranking },
  unchanged: { runs: 3, scenario: 'unchanged', check: unchanged({ most: 2.5 }) },
  slowed: { runs: 3, scenario: 'slowed-25', check: slowed({ slowdown: 0.25, threshold: '10%', most: 2.5 }) },
  fine: {
    runs: 1,
    scenario: 'slowed-10-threshold-4',
    check: slowed({ slowdown: 0.1, threshold: '4%', most: 6 }),
  },
  'screened-unchanged': {
    runs: 3,
    scenario: 'screened-unchanged',
    check: unchanged({ most: 0.4, more: ['--changed'] }),
  },
  'screened-slowed': {
    runs: 3,
    scenario: 'screened-slowed-25',
    check: slowed({ slowdown: 0.25, threshold: '10%', most: 1, more: ['--changed'] }),
  },
};

const command = new Command('scripts/gate-check')
  .description(
    'hold adaptive runs and the gate to their targets, on real Spark, in a temporary git copy of a suite',
  )
  .addArgument(new Argument('[check...]', 'only these').choices(Object.keys(CHECKS)))
  .option('--suite <dir>', 'a folder that holds a suite.yaml and all it needs (default: part1)')
  .option('--query <ids>', 'only these queries', commaList)
  .option('--scale <n>', 'size of generated data', positiveNumber)
  .option('--runs <n>', 'runs of each check (default: 3, but 2 for ranking and 1 for fine)', wholeNumber(1))
  .option(
    '--slowdown <percent>',
    'how much slower to make a cell (default: 25%, and 10% for fine)',
    percentage,
  )
  .option('--released <bench>', "another checkout's scripts/bench, to measure T with (default: this one)")
  .option('--no-replay', 'leave out the rates, which come from scripts/gate-simulation')
  .option('--out <dir>', 'where the runs are kept', 'output/gate-check')
  .addHelpText('after', '\nExample:\n  scripts/gate-check unchanged --runs 1')
  .parse();
const flags = command.opts();
const dataFlags = flags.scale ? ['--scale', String(flags.scale)] : [];

/** Exit code 1 is the gate's answer. Anything else stops the check. */
async function bench(args, program = packagePath('scripts/bench')) {
  const result = await execa(program, args, { stderr: 'inherit', reject: false });
  if (result.exitCode === 0 || (result.exitCode === 1 && args.includes('--gate'))) return result;
  throw new InputError(
    `bench ${args[0]} ended with code ${result.exitCode}\n${result.stdout}`,
    'Correct the fault above.',
  );
}

const git = (repo, ...args) =>
  execa('git', ['-c', 'user.name=bench', '-c', 'user.email=bench@example.invalid', ...args], { cwd: repo });

/** Returns the copy's suite.yaml. */
async function commitCopy(repo) {
  if (flags.suite) cpSync(flags.suite, repo, { recursive: true });
  else
    for (const folder of ['queries', 'datasets'])
      cpSync(packagePath(folder), join(repo, folder), { recursive: true });
  await git(repo, 'init', '--quiet');
  await git(repo, 'add', '--all');
  await git(repo, 'commit', '--quiet', '--no-gpg-sign', '--allow-empty', '--message', 'Unchanged');
  return join(repo, flags.suite ? '' : 'queries/part1', 'suite.yaml');
}

/** Runs the suite, and returns its results with the time that the whole command took. */
async function measure(lab, name, args = [], program = undefined) {
  const queries = flags.query && !args.includes('--query') ? ['--query', flags.query.join()] : [];
  const start = performance.now();
  const { stdout } = await bench(
    ['run', lab.suiteFile, ...queries, ...dataFlags, ...args, '--out', join(lab.folder, name), '--json'],
    program,
  );
  const run = { ...JSON.parse(stdout), wall: (performance.now() - start) / 1000 };
  lab.runs.push(run);
  return run;
}

function timeText(lab, { wall, method }, most) {
  const ratio = wall / lab.runs[0].wall;
  return `${wall.toFixed(0)} s = ${ratio.toFixed(2)} T (at most ${most}${ratio > most ? ': MISSED' : ''}), ${method.trials} trials`;
}

async function ranking(lab, name) {
  const run = await measure(lab, name);
  const rivals = run.cells.filter(({ versus }) => versus);
  const parts = [
    timeText(lab, run, 1.2),
    `${rivals.filter(isSettled).length} of ${rivals.length} comparisons settled`,
  ];
  lab.warm ??= await measure(lab, 'warm', ['--trials', '1', '--warmups', '12', '--samples', '5']);
  const offs = rivals.map(({ query, variant, versus }) => {
    const [own, other] = [variant, versus.variant].map(
      (name) => lab.warm.cells.find((cell) => cell.query === query && cell.variant === name).summary.seconds,
    );
    return versus.ratio / (own / other);
  });
  const close = offs.filter((off) => Math.abs(off - 1) <= 0.15).length;
  const listed = offs.map((off) => off.toFixed(2)).join(' ');
  parts.push(
    `over the ratios of 12 warm-ups: ${geometricMean(offs).value.toFixed(2)} on average, and ${close} within 15% (${listed})`,
  );
  return parts.join('; ');
}

function unchanged({ most, more = [] }) {
  return async (lab, name) => {
    const run = await measure(lab, name, ['--against', 'HEAD', '--gate', ...more]);
    const { cells, gate } = run.comparison;
    const timed = cells.filter(({ identical }) => !identical).length;
    return `${timeText(lab, run, most)}; ${timed} cells timed; the gate: ${gate.outcome}`;
  };
}

/** Runs take turns among the Python cells, and between real work and a wait. */
function slowed({ slowdown, threshold, most, more = [] }) {
  return async (lab, name, number) => {
    const { queries } = await loadSuite([lab.suiteFile], {});
    const candidates = queries
      .filter(({ id }) => flags.query?.includes(id) ?? true)
      .flatMap(({ id, variants }) =>
        variants
          .filter(({ kind }) => kind === 'rdd' || kind === 'dataframe')
          .map((variant) => ({ id, variant })),
      );
    if (candidates.length === 0)
      throw new InputError(
        'no chosen query has a Python variant to slow down',
        'Choose one that has with --query.',
      );
    const target = candidates[(2 * (number - 1)) % candidates.length];
    const isTarget = ({ query, variant }) => query === target.id && variant === target.variant.id;
    const timeIn = (run) => (run.against ?? run).cells.find(isTarget)?.summary?.seconds ?? [];
    // Fixed counts leave a cell colder than the gate does, and --changed may not have timed it.
    if (lab.runs.slice(1).flatMap(timeIn).length === 0)
      await measure(lab, `${name}-alone`, ['--query', target.id, '--variant', target.variant.id]);
    const times = lab.runs.slice(1).flatMap(timeIn);
    const how = number % 3 === 0 ? 'wait' : 'work';
    const extra = geometricMean(times).value * (flags.slowdown ?? slowdown);
    appendFileSync(target.variant.file, await slowdownSource(how, extra));
    const run = await measure(lab, name, ['--against', 'HEAD', '--gate', '--threshold', threshold, ...more]);
    await git(lab.repo, 'checkout', '--quiet', '.');

    const { cells, gate } = run.comparison;
    const { faults, ratio, low, high } = cells.find(isTarget);
    const blamed = cells.filter((cell) => !isTarget(cell) && cell.faults.length > 0).length;
    const outcome = faults.some(({ kind }) => kind === 'regression')
      ? 'caught'
      : `NOT caught (${gate.outcome})`;
    const measured = `${ratio.toFixed(2)} (${low.toFixed(2)} to ${high.toFixed(2)})`;
    return `${timeText(lab, run, most)}; ${target.id} ${target.variant.id} with ${extra.toFixed(3)} s of ${how}: ${outcome}, at ${measured}; ${blamed} others blamed`;
  };
}

async function check(repo) {
  mkdirSync(flags.out, { recursive: true });
  const lab = {
    repo,
    suiteFile: await commitCopy(repo),
    folder: mkdtempSync(join(resolve(flags.out), 'check-')),
    runs: [],
  };
  await bench(['data', 'prepare', lab.suiteFile, ...dataFlags]);
  // It has its own way to prepare tables, which must not count in T.
  if (flags.released)
    await bench(
      ['run', lab.suiteFile, ...dataFlags, '--smoke', '--out', join(lab.folder, 'smoke')],
      flags.released,
    );
  const fixed = await measure(
    lab,
    'fixed',
    ['--trials', '3', '--warmups', '2', '--samples', '2'],
    flags.released,
  );
  const synthetic = Object.values(fixed.datasets)
    .flatMap(Object.values)
    .some((table) => table.synthetic);
  console.log(
    `${fixed.suite}, ${fixed.cells.length} cells${synthetic ? ', synthetic data' : ''}: T = ${fixed.wall.toFixed(0)} s. The runs are in ${lab.folder}.`,
  );
  const chosen = command.args.length > 0 ? command.args : Object.keys(CHECKS);
  for (const name of chosen) {
    for (const number of upTo(flags.runs ?? CHECKS[name].runs)) {
      console.log(`${name} ${number}: ${await CHECKS[name].check(lab, `${name}-${number}`, number)}`);
    }
  }
  if (flags.replay)
    await execa(
      packagePath('scripts/gate-simulation'),
      chosen.map((name) => CHECKS[name].scenario),
      { stdio: 'inherit' },
    );
}

const repo = mkdtempSync(join(tmpdir(), 'sparkbench-gate-check-'));
// Ctrl-C reaches bench too. Waiting for it to stop lets the copy be removed.
process.on('SIGINT', () => {});
await check(repo).catch(fail);
rmSync(repo, { recursive: true, force: true });
