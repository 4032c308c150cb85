import console from 'node:console';
import { appendFileSync, cpSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import process from 'node:process';
import { Command } from 'commander';
import { execa } from 'execa';
import { InputError } from '../../dist/base/errors.js';
import { packagePath } from '../../dist/base/paths.js';
import { fail } from '../../dist/cli/failure.js';
import { commaList, percentage, positiveNumber, wholeNumber } from '../../dist/cli/options.js';
import { summarize } from '../../dist/compare/summary.js';
import { readRun } from '../../dist/results/store.js';
import { geometricMean } from '../../dist/stats/estimate.js';
import { loadSuite } from '../../dist/suite/load/load.js';

const flags = new Command('scripts/gate-check')
  .description("count the gate's false alarms and catches on real Spark, in a temporary git copy of a suite")
  .option('--suite <dir>', 'a folder that holds a suite.yaml and all it needs (default: part1)')
  .option('--query <ids>', 'only these queries; the first with a Python variant is slowed', commaList)
  .option('--trials <n>', 'trials in each run', wholeNumber(1), 8)
  .option('--scale <n>', 'size of generated data (default: 0.01 for part1)', positiveNumber)
  .option('--count <n>', 'comparisons of unchanged runs with each other', wholeNumber(1), 10)
  .option('--runs <n>', 'unchanged runs (default: the fewest that make --count pairs)', wholeNumber(2))
  .option('--slow-runs <n>', 'runs with the slowed variant', wholeNumber(1), 2)
  .option('--slowdown <percent>', 'how much slower to make it (default: 30%)', percentage)
  .option('--out <dir>', 'where the runs are kept', 'output/gate-check')
  .addHelpText('after', '\nExample:\n  scripts/gate-check --query q2 --trials 5')
  .parse()
  .opts();

/** Exit code 1 is the gate's answer. Anything else stops the check. */
async function bench(args) {
  const result = await execa(packagePath('scripts/bench'), args, { stderr: 'inherit', reject: false });
  if (result.exitCode === 0 || (result.exitCode === 1 && args[0] === 'compare')) return result;
  throw new InputError(
    `bench ${args[0]} ended with code ${result.exitCode}\n${result.stdout}`,
    'Correct the fault above.',
  );
}

/** Returns the copy's suite.yaml. */
async function commitCopy(repo) {
  if (flags.suite) cpSync(flags.suite, repo, { recursive: true });
  else
    for (const folder of ['queries', 'datasets'])
      cpSync(packagePath(folder), join(repo, folder), { recursive: true });
  const git = (...args) =>
    execa('git', ['-c', 'user.name=bench', '-c', 'user.email=bench@example.invalid', ...args], { cwd: repo });
  await git('init', '--quiet');
  await git('add', '--all');
  await git('commit', '--quiet', '--no-gpg-sign', '--allow-empty', '--message', 'Unchanged');
  return join(repo, flags.suite ? '' : 'queries/part1', 'suite.yaml');
}

async function variantToSlow(suiteFile) {
  const { queries } = await loadSuite([suiteFile], {});
  for (const query of queries.filter(({ id }) => flags.query?.includes(id) ?? true)) {
    const variant = query.variants.find(({ kind }) => kind === 'rdd' || kind === 'dataframe');
    if (variant) return { query: query.id, variant: variant.id, file: variant.file };
  }
  throw new InputError(
    'no chosen query has a Python variant to slow down',
    'Choose one that has with --query.',
  );
}

/** Every run also measures HEAD, so it serves one paired comparison and several stored ones. */
async function measure(suiteFile, folder, label, count) {
  const scale = flags.scale ?? (flags.suite ? undefined : 0.01);
  const options = [
    ...(flags.query ? ['--query', flags.query.join()] : []),
    ...(scale ? ['--scale', String(scale)] : []),
  ];
  const dirs = Array.from({ length: count }, (_, index) => join(folder, `${label}-${index + 1}`));
  for (const dir of dirs) {
    console.error(`\nMeasuring ${dir}`);
    await bench([
      'run',
      suiteFile,
      ...options,
      '--trials',
      String(flags.trials),
      '--against',
      'HEAD',
      '--out',
      dir,
    ]);
  }
  return dirs;
}

/** A wait changes no answer and no counter, so only the timing gate can catch it. */
async function slowDown(target, isTarget, unchanged) {
  const cells = (await Promise.all(unchanged.map(readRun))).map((run) => run.cells.find(isTarget));
  const seconds = geometricMean(cells.map((cell) => summarize(cell).seconds)).value;
  const wait = (seconds * (flags.slowdown ?? 0.3)).toFixed(4);
  const wrapper = `def run(tables, params, original=run):\n    import time\n\n    time.sleep(${wait})\n    return original(tables, params)\n`;
  appendFileSync(target.file, `\n\n${wrapper}`);
  return `${target.query} ${target.variant} took ${seconds.toFixed(3)} s, and was given a wait of ${wait} s`;
}

async function compareAll(argumentLists) {
  const results = [];
  for (const runs of argumentLists)
    results.push(JSON.parse((await bench(['compare', ...runs, '--gate', '--json'])).stdout));
  return results;
}

/** Neighbours first. */
function pairsOf(runs) {
  return runs.slice(1).flatMap((_, gap) => runs.slice(gap + 1).map((next, index) => [runs[index], next]));
}

function reportAlarms(label, results) {
  const count = (outcome) => results.filter(({ gate }) => gate.outcome === outcome).length;
  console.log(
    `unchanged, ${label}: ${count('failed')} false alarms in ${results.length} (${count('passed')} passed, ${count('inconclusive')} inconclusive)`,
  );
}

function reportCatches(label, results, isTarget) {
  const slowed = results.map(({ cells }) => cells.find(isTarget));
  const caught = slowed.filter(({ faults }) => faults.some(({ kind }) => kind === 'regression')).length;
  const others = results.filter(({ cells }) =>
    cells.some((cell) => !isTarget(cell) && cell.faults.length > 0),
  ).length;
  console.log(
    `slowed, ${label}: caught in ${caught} of ${results.length}; another cell was blamed in ${others}`,
  );
  console.log(`  measured ratios: ${slowed.map(({ ratio }) => ratio.toFixed(2)).join(' ')}`);
}

async function check(repo) {
  const suiteFile = await commitCopy(repo);
  const target = await variantToSlow(suiteFile);
  const isTarget = ({ query, variant }) => query === target.query && variant === target.variant;
  mkdirSync(flags.out, { recursive: true });
  const folder = mkdtempSync(join(resolve(flags.out), 'check-'));

  const runs = flags.runs ?? Math.ceil((1 + Math.sqrt(1 + 8 * flags.count)) / 2);
  const unchanged = await measure(suiteFile, folder, 'unchanged', runs);
  const stored = await compareAll(pairsOf(unchanged).slice(0, flags.count));
  console.log(
    `${stored[0].suite}: ${stored[0].cells.length} cells, ${flags.trials} trials a run${stored[0].synthetic ? ', synthetic data' : ''}`,
  );
  reportAlarms('stored baseline', stored);
  reportAlarms('--against', await compareAll(unchanged.map((run) => [run])));

  console.log(await slowDown(target, isTarget, unchanged));
  const slowed = await measure(suiteFile, folder, 'slowed', flags.slowRuns);
  reportCatches(
    'stored baseline',
    await compareAll(slowed.flatMap((next) => unchanged.map((base) => [base, next]))),
    isTarget,
  );
  reportCatches('--against', await compareAll(slowed.map((run) => [run])), isTarget);
  console.log(
    `The stored comparisons pair up ${runs} unchanged and ${slowed.length} slowed runs, so they are not independent.\n` +
      `Each --against comparison is a run of its own. The runs are in ${folder}.`,
  );
}

const repo = mkdtempSync(join(tmpdir(), 'sparkbench-gate-check-'));
// Ctrl-C reaches bench too. Waiting for it to stop lets the copy be removed.
process.on('SIGINT', () => {});
await check(repo).catch(fail);
rmSync(repo, { recursive: true, force: true });
