import type { Settings } from '../../api/options/flags.js';
import { pairs, text } from '../../api/options/kinds.js';
import { PARAMS, TABLE_KEYS, VARIABLES } from '../../api/options/schema.js';
import { EnvironmentError, InputError } from '../../base/errors.js';
import { plural } from '../../base/units.js';
import type { Parsed } from '../../suite/load/doubts.js';
import { fetchArtifact } from '../artifacts.js';
import { withContext } from '../console.js';
import { fail } from '../failure.js';
import { print, warn } from '../output.js';
import type { Program } from '../program.js';

const OPTIONS = {
  data: text('<dir>', "look for the suite's files in this folder"),
  table: pairs('<name=path>', 'look for a table here (repeatable)'),
  ...PARAMS,
  ...TABLE_KEYS,
  ...VARIABLES,
};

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

async function validate(args: string[], flags: Settings<typeof OPTIONS>): Promise<void> {
  const { checkTables } = await import('../../dataset/check.js');
  const { expandCells } = await import('../../suite/matrix/cells.js');
  const { describeProblem, SuiteError } = await import('../../suite/model/problems.js');
  const { validateSuite } = await import('../../suite/load/validate.js');
  const { table: tables, tableKey: tableKeys, param: params, var: variables } = flags;
  try {
    const suite = await validateSuite(
      args,
      { tables, tableKeys, params, variables, fetch: fetchArtifact },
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

export function addValidateCommand(program: Program): void {
  program
    .command('validate')
    .description('list every problem in a suite that can be found without running it')
    .argument('<suite...>', 'a built-in name, a suite.yaml, a folder of SQL, or .sql or .py files')
    .takes(OPTIONS)
    .examples('bench validate shop/suite.yaml', 'bench validate a.sql b.sql --table orders=orders.csv')
    .action(validate);
}
