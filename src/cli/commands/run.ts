import { Option, type Command } from 'commander';
import type { Request } from '../../measure/request.js';
import { addGateOptions, type GateFlags } from '../gate.js';
import { addDataOptions, duration, percentage, wholeNumber } from '../options.js';
import { examples } from '../output.js';
import {
  addAnswerOptions,
  addOutputOptions,
  addPlaceOptions,
  addQueryOptions,
  addTimeoutAndSeed,
  givenFlags,
  valueLists,
} from '../workload-options.js';

const MOST_REPEATS = 1000;

export interface RunFlags extends Request, GateFlags {
  out?: string;
  resume?: string;
  baseline?: string;
  json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('run')
    .summary('time the variants of each query, and check that they agree')
    .description('Time the variants of each query, check that they agree, and write a run folder.')
    .argument(
      '[suite...]',
      'a built-in suite, a suite.yaml, a folder of SQL, or the .sql or .py files to compare',
    )
    .optionsGroup('What to measure:');
  addQueryOptions(command)
    .option(
      '--vary <axis=v1,v2>',
      'spark.*, executors, format, sink, scale, spark, preset, hint.<table>, layout.<table> or param.<name>',
      valueLists('--vary'),
    )
    .optionsGroup('Answers:')
    .option('--reference <variant>', 'the variant whose answer is right, and against which ratios are given');
  addAnswerOptions(command);
  addDataOptions(command.optionsGroup('Data:'))
    .option(
      '--allow-write <place>',
      'let the code really write to a path, a URI, a table or a format such as jdbc (repeatable)',
      (place: string, earlier: string[] = []) => [...earlier, place],
    )
    .optionsGroup('Method:')
    .option(
      '--trials <n>',
      'fixed counts: repetitions in fresh Spark applications (default: adaptive, or 3 beside another count)',
      wholeNumber(1, MOST_REPEATS),
    )
    .option(
      '--warmups <n>',
      'fixed counts: untimed passes in each trial (2 beside another count)',
      wholeNumber(0, MOST_REPEATS),
    )
    .option(
      '--samples <n>',
      'fixed counts: timed passes in each trial (2 beside another count)',
      wholeNumber(1, MOST_REPEATS),
    )
    .addOption(new Option('--cold', 'a spark-submit for every sample, with no warm-up').conflicts('smoke'))
    .addOption(new Option('--smoke', 'run each cell once, to check its answer').conflicts('precision'));
  addTimeoutAndSeed(command)
    .option('--precision <percent>', 'add trials until every interval is within this, such as 5%', percentage)
    .option(
      '--max-time <time>',
      'how long an adaptive run or --precision may measure (default: a limit that follows the suite, at most 30m)',
      duration,
    );
  addPlaceOptions(command)
    .optionsGroup('Comparing:')
    .option('--baseline <run>', 'compare with this stored run')
    .option('--against <git-ref>', "also measure the suite's files at this commit, and compare");
  addOutputOptions(addGateOptions(command))
    .addHelpText(
      'after',
      examples(
        'bench run part1',
        'bench run a.sql b.sql --table orders=orders.csv',
        'bench run a.py b.py',
        'bench run queries/ --var run_date=2024-06-01 --vary spark=3.5,4.1',
        'bench run tpch --scale 1 --vary preset=default,comet',
        'bench run suite.yaml --vary spark.sql.shuffle.partitions=8,200',
        'bench run suite.yaml --against main --gate',
      ),
    )
    .action(async (args: string[]) => {
      const { runCommand } = await import('../run/action.js');
      await runCommand(args, givenFlags(command));
    });
}
