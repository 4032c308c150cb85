// Asks Spark what a table holds, where only Spark can tell.
import { readFile } from 'node:fs/promises';
import type { Context } from '../../base/context.js';
import { digestOf } from '../../base/digest.js';
import { InputError } from '../../base/errors.js';
import { writeJson } from '../../base/files.js';
import { homePath } from '../../base/paths.js';
import { runTask } from '../../driver/job/submit.js';
import { withFormats } from '../../driver/libraries.js';
import type { JobProblem } from '../../driver/messages.js';
import type { JobTable } from '../../driver/tables.js';
import type { Runtime } from '../../driver/types.js';
import type { Column, Table, TableFormat } from '../../suite/model/types.js';

/** pyspark-jobs/sparkbench/describe.py gives it. */
export interface Description {
  /** What to change in the job's table. */
  found: Partial<JobTable>;
  columns: Column[];
  rows?: number;
  /** Of a table that is read where it is: its snapshot, its listing or its rows. */
  version?: string;
}

type Answer = Description | { needs: TableFormat } | { problem: JobProblem; unread: boolean };

export interface Undescribed {
  table: Table;
  job: JobTable;
  /** Known for local files, which are then described only once. */
  digest?: string;
}

const recordOf = ({ table, digest }: Undescribed, { spark }: Runtime): string =>
  homePath('data', 'checked', `${digestOf([digest, table.ranges, spark.version])}.json`);

async function ask(
  tables: Undescribed[],
  count: boolean,
  runtime: Runtime,
  context: Context,
): Promise<Answer[]> {
  context.progress({ message: `Asking Spark about ${tables.map(({ table }) => table.name).join(', ')}` });
  const input = {
    formats: runtime.libraries?.formats ?? [],
    tables: tables.map(({ table, job, digest }) => ({
      table: job,
      columns: table.columns ?? [],
      ranges: table.ranges ?? {},
      detect: digest === undefined && job.kind === 'files' && job.format !== 'csv' && !table.format,
      external: digest === undefined,
      count: count || digest !== undefined,
    })),
  };
  const answers = await runTask<Answer[]>('describe', input, runtime, context);
  const needed = answers.flatMap((answer) => ('needs' in answer ? answer.needs : []));
  return needed.length === 0
    ? answers
    : ask(tables, count, await withFormats(runtime, needed, context), context);
}

/**
 * By table. `count` asks for the rows of tables elsewhere too, which may be large. A URI that cannot be read is
 * then an error, and is otherwise left to its cells, whose own settings may reach it.
 */
export async function describeTables(
  tables: Undescribed[],
  count: boolean,
  runtime: Runtime,
  context: Context,
): Promise<Map<string, Description>> {
  const described = new Map<string, Description>();
  for (const one of tables.filter(({ digest }) => digest)) {
    const stored = await readFile(recordOf(one, runtime), 'utf8').catch(() => undefined);
    if (stored) described.set(one.table.name, JSON.parse(stored) as Description);
  }
  const open = tables.filter(({ table }) => !described.has(table.name));
  for (const [at, answer] of (open.length > 0 ? await ask(open, count, runtime, context) : []).entries()) {
    const one = open[at] as Undescribed;
    if ('found' in answer) {
      described.set(one.table.name, answer);
      if (one.digest) await writeJson(recordOf(one, runtime), answer);
    } else if ('problem' in answer) {
      const cause = `table ${one.table.name} cannot be read: ${answer.problem.message}`;
      if (count || one.digest || one.job.kind === 'catalog' || !answer.unread)
        throw new InputError(
          cause,
          answer.problem.remedy ?? 'Check where the table is, and that it is whole.',
        );
      context.warn(`${cause}\nSo its format is guessed from its name, and a change in its rows goes unseen.`);
    }
  }
  return described;
}
