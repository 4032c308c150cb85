// The flags that `bench run` and `bench tune` share.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { SINKS } from '../suite/model/types.js';
import { addStorageOptions, assignment, commaList, duration, VARIABLE, wholeNumber } from './options.js';

/** NAME=V1,V2, repeatable, where \, is a comma inside a value. */
export function valueLists(flag: string) {
  return (text: string, earlier: Record<string, string[]> = {}): Record<string, string[]> => {
    const [name = '', values = ''] = Object.entries(assignment(text))[0] ?? [];
    if (Object.hasOwn(earlier, name))
      throw new InvalidArgumentError(`Give all values of ${name} in one ${flag}.`);
    return { ...earlier, [name]: values.split(/(?<!\\),/).map((value) => value.replaceAll('\\,', ',')) };
  };
}

export function addQueryOptions(command: Command): Command {
  return command
    .option('--query <id,...>', 'only these queries, such as q2, q5-q9 or "q1*"', commaList)
    .option('--variant <id,...>', 'only these variants', commaList)
    .option('--all', 'also the variants marked optional')
    .option('--param <name=value>', 'set a parameter (repeatable)', assignment)
    .option(...VARIABLE)
    .option('--conf <key=value>', 'a Spark setting for every cell (repeatable)', assignment)
    .addOption(
      new Option('--sink <sink>', 'discard suits a large answer, and a format times writing it').choices(
        SINKS,
      ),
    );
}

export function addAnswerOptions(command: Command): Command {
  return command
    .option('--ordered', 'answers must also agree in the order of their rows')
    .option(
      '--ordered-by <column,...>',
      'the same, but rows that tie on these may come in any order',
      commaList,
    )
    .addOption(
      new Option('--unordered', 'compare no order, even where the variants sort').conflicts([
        'ordered',
        'orderedBy',
      ]),
    )
    .option(
      '--key <column,...>',
      'columns that tell rows apart, by which a mismatch counts its changes',
      commaList,
    )
    .option('--ties-at-limit', 'with --ordered-by: a LIMIT may keep any of the rows that tie with its last')
    .option('--ignore <column,...>', 'columns to compute but not compare, such as a load time', commaList);
}

export function addTimeoutAndSeed(command: Command): Command {
  return command
    .option('--timeout <time>', 'the limit of each execution (default: 10m)', duration)
    .option('--seed <n>', 'for the shuffled order (default: random)', wholeNumber(0, 2 ** 32 - 1));
}

export function addPlaceOptions(command: Command): Command {
  command
    .optionsGroup('Where Spark runs:')
    .option('--master <url>', 'your own cluster: yarn, spark://host:7077, ... (default: local[*])');
  return addStorageOptions(command)
    .option('--spark <version>', 'install and use this Spark, such as 3.5 or 4.0.1')
    .option('--preset <name>', "comet, or one of the suite's presets, for every cell");
}

export function addOutputOptions(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .addOption(
      new Option('--out <dir>', 'the run folder (default: output/<suite>/<time>)').conflicts('resume'),
    )
    .option('--resume <dir>', 'finish a partial run, with its own settings')
    .option('--json', 'print the results as JSON');
}

/** Without the defaults, so that --resume can tell what was asked for. */
export function givenFlags(command: Command): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(command.opts()).filter(([name]) => command.getOptionValueSource(name) !== 'default'),
  );
}
