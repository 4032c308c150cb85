// Asks Spark what a table holds, where only Spark can tell.
import { readFile } from 'node:fs/promises';
import type { Context } from '../../base/context.js';
import { digestOf } from '../../base/digest.js';
import { InputError } from '../../base/errors.js';
import { writeJson } from '../../base/files.js';
import { homePath } from '../../base/paths.js';
import { withFormats } from '../../driver/libraries.js';
import type { JobTable } from '../../driver/tables.js';
import type { Ask, Reply, Runtime } from '../../driver/types.js';
import type { Column, Suite, Table, TableFormat } from '../../suite/model/types.js';
import { FORMAT_LIBRARIES } from '../../toolchain/maven/formats.js';
import { RULES_VERSION } from '../store/cache.js';
import { findByUri, Unreachable } from './uris.js';

/** pyspark-jobs/sparkbench/describe.py gives it. */
export interface Description {
  /** What to change in the job's table. */
  found: Partial<JobTable>;
  columns: Column[];
  rows?: number;
  /** Of a table that is read where it is: its snapshot, its listing or its rows. */
  version?: string;
}

export interface Undescribed {
  table: Table;
  job: JobTable;
  /** Known for local files, which are then described only once. */
  digest?: string;
  /** What a table that is given by URI turned out to be. */
  byUri?: JobTable;
}

interface Asking {
  suite: Suite;
  /** Count the rows of tables elsewhere too, which may be large. */
  count: boolean;
  runtime: Runtime;
}

const recordOf = ({ table, digest }: Undescribed, { spark }: Runtime): string =>
  homePath('data', 'checked', `${digestOf([RULES_VERSION, digest, table.ranges, spark.version])}.json`);

/** Gives the table's format instead, if this Spark was started without that format's jar. */
async function describe(
  one: Undescribed,
  { suite, count, runtime }: Asking,
  ask: Ask,
  context: Context,
): Promise<Reply<Description> | TableFormat> {
  const { table, digest } = one;
  const external = digest === undefined;
  try {
    if (external && one.job.kind === 'files') one.byUri ??= await findByUri(table, suite, ask, context);
  } catch (error) {
    if (error instanceof Unreachable) return { problem: error.problem, unread: true };
    throw error;
  }
  const job = one.byUri ?? one.job;
  const library = FORMAT_LIBRARIES.find(({ format }) => job.kind === 'files' && format === job.format);
  if (library && !runtime.libraries?.formats.includes(library.format)) return library.format;
  const { columns = [], ranges = {} } = table;
  return ask('describe', { table: job, columns, ranges, external, count: count || !external });
}

async function describeAll(
  tables: Undescribed[],
  asking: Asking,
  context: Context,
): Promise<Map<Undescribed, Reply<Description>>> {
  const replies = new Map<Undescribed, Reply<Description>>();
  if (tables.length === 0) return replies;
  context.progress({ message: `Asking Spark about ${tables.map(({ table }) => table.name).join(', ')}` });
  const needed: TableFormat[] = [];
  const input = {
    tables: tables.map(({ table, job }) => ({ job, columns: table.columns, ranges: table.ranges })),
  };
  const task = { name: 'describe', input, runtime: asking.runtime };
  await asking.runtime.driver.converse(task, context, async (ask) => {
    for (const one of tables) {
      const reply = await describe(one, asking, ask, context);
      if (typeof reply === 'string') needed.push(reply);
      else replies.set(one, reply);
    }
  });
  const runtime = await withFormats(asking.runtime, needed, context);
  const rest = tables.filter((one) => !replies.has(one));
  return new Map([...replies, ...(await describeAll(rest, { ...asking, runtime }, context))]);
}

/** By table. With `count`, a URI that cannot be read is an error. Otherwise it is left to its cells, whose own settings may reach it. */
export async function describeTables(
  tables: Undescribed[],
  asking: Asking,
  context: Context,
): Promise<Map<string, Description>> {
  const described = new Map<string, Description>();
  for (const one of tables.filter(({ digest }) => digest)) {
    const stored = await readFile(recordOf(one, asking.runtime), 'utf8').catch(() => undefined);
    if (stored) described.set(one.table.name, JSON.parse(stored) as Description);
  }
  const open = tables.filter(({ table }) => !described.has(table.name));
  for (const [one, reply] of await describeAll(open, asking, context)) {
    if ('value' in reply) {
      described.set(one.table.name, {
        ...reply.value,
        found: { ...one.byUri, ...reply.value.found },
      });
      if (one.digest) await writeJson(recordOf(one, asking.runtime), reply.value);
      continue;
    }
    const cause = `table ${one.table.name} cannot be read: ${reply.problem.message}`;
    if (asking.count || one.digest || one.job.kind === 'catalog' || !reply.unread)
      throw new InputError(cause, reply.problem.remedy ?? 'Check where the table is, and that it is whole.');
    if (one.byUri) described.set(one.table.name, { found: one.byUri, columns: one.table.columns ?? [] });
    const guessed = one.byUri ? '' : 'its format is guessed from its name, and ';
    context.warn(`${cause}\nSo ${guessed}a change in its rows goes unseen.`);
  }
  return described;
}
