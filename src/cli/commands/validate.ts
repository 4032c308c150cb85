import type { Command } from 'commander';
import { addOptions } from '../../api/options/flags.js';
import { TABLE_KEYS, VARIABLES } from '../../api/options/schema.js';
import { assignment } from '../../api/options/values.js';
import { EnvironmentError, InputError } from '../../base/errors.js';
import { plural } from '../../base/units.js';
import type { Parsed } from '../../suite/load/doubts.js';
import { fetchArtifact } from '../artifacts.js';
import { withContext } from '../console.js';
import { fail } from '../failure.js';
import { examples, print, warn } from '../output.js';

interface Flags {
  data?: string;
  table?: Record<string, string>;
  tableKey?: Record<string, string>;
  param?: Record<string, string>;
  var?: Record<string, string>;
}

async function parseWithSpark(statements: string[]): Promise<Parsed[] | undefined> {
  const { openTarget } = await import('../../cluster/target.js');
  const { sparkDriver: driver } = await import('../../driver/spark.js');
  const { ensureSpark } = await import('../../toolchain/spark.js');
  try {
    return await withContext(async (context) => {
      const spark = await ensureSpark(undefined, context);
      context.progress({
        message: `Asking Spark ${spark.version} to parse ${plural(statements.length, 'statement')}`,
      });
      const target = await openTarget({ sparks: [spark], master: 'local[1]' }, context);
      const runtime = { driver, spark, target, conf: {} };
      return driver.runTask<Parsed[]>({ name: 'parse', input: { statements }, runtime }, context);
    });
  } catch (error) {
    if (!(error instanceof EnvironmentError)) throw error;
    warn(
      `Spark's parser could not confirm the problems in SQL files, so it may accept them: ${error.message}`,
    );
    return undefined;
  }
}

async function validate(args: string[], flags: Flags): Promise<void> {
  const { checkTables } = await import('../../dataset/check.js');
  const { expandCells } = await import('../../suite/matrix/cells.js');
  const { describeProblem, SuiteError } = await import('../../suite/model/problems.js');
  const { validateSuite } = await import('../../suite/load/validate.js');
  try {
    const suite = await validateSuite(
      args,
      {
        tables: flags.table,
        tableKeys: flags.tableKey,
        params: flags.param,
        variables: flags.var,
        fetch: fetchArtifact,
      },
      (loaded, table) => checkTables({ suite: loaded, tables: [table], dataDir: flags.data }),
      parseWithSpark,
    );
    const cells = expandCells(suite);
    const optional = cells.filter(({ variant }) => variant.optional).length;
    const counts = [
      plural(Object.keys(suite.tables).length, 'table'),
      plural(suite.queries.length, 'query', 'queries'),
      plural(cells.length - optional, 'cell'),
      ...(optional > 0 ? [`and ${optional} more with --all`] : []),
    ];
    suite.warnings?.forEach(warn);
    print(`${suite.name} is valid: ${counts.join(', ')}.`);
  } catch (error) {
    if (!(error instanceof SuiteError)) throw error;
    for (const problem of error.problems) fail(new InputError(describeProblem(problem), problem.remedy));
  }
}

export function register(program: Command): void {
  const command = program
    .command('validate')
    .description('list every problem in a suite that can be found without running it')
    .argument('<suite...>', 'a built-in name, a suite.yaml, a folder of SQL, or .sql or .py files')
    .option('--data <dir>', "look for the suite's files in this folder")
    .option('--table <name=path>', 'look for a table here (repeatable)', assignment)
    .option('--param <name=value>', 'set a parameter (repeatable)', assignment);
  addOptions(command, { ...TABLE_KEYS, ...VARIABLES })
    .addHelpText(
      'after',
      examples('bench validate shop/suite.yaml', 'bench validate a.sql b.sql --table orders=orders.csv'),
    )
    .action(validate);
}
