// Asks Spark what a table holds, where only Spark can tell.
import type { Context } from '../../base/context.js';
import { digestOf } from '../../base/digest.js';
import { InputError } from '../../base/errors.js';
import { writeJson } from '../../base/files.js';
import { withFormats } from '../../driver/libraries.js';
import type { JobTable } from '../../driver/tables.js';
import type { Ask, Reply, Runtime } from '../../driver/types.js';
import type { Column, Suite, Table, TableFormat } from '../../suite/model/types.js';
import { FORMAT_LIBRARIES } from '../../toolchain/maven/formats.js';
import { readRecord, recordPath, RULES_VERSION } from '../store/records.js';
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

interface Undescribed {
  table: Table;
  job: JobTable;
  /** Known for local files, which are then described only once. */
  digest?: string;
  /** What a table that is given by URI turned out to be. */
  byUri?: JobTable;
}

type Answered = Undescribed & { reply: Reply<Description> };

/** Spark was started without the jar of its format. */
type Waiting = Undescribed & { needs: TableFormat };

interface Asking {
  suite: Suite;
  /** Count the rows of tables elsewhere too, which may be large. */
  count: boolean;
  runtime: Runtime;
}

const recordOf = ({ table, digest }: Undescribed, { spark }: Runtime): string =>
  recordPath(digestOf([RULES_VERSION, digest, table.ranges, spark.version]));

async function describe(
  one: Undescribed,
  { suite, count, runtime }: Asking,
  ask: Ask,
  context: Context,
): Promise<Answered | Waiting> {
  const { table, digest } = one;
  const external = digest === undefined;
  let { byUri } = one;
  try {
    if (external && one.job.kind === 'files') byUri ??= await findByUri(table, suite, ask, context);
  } catch (error) {
    if (error instanceof Unreachable) return { ...one, reply: { problem: error.problem, unread: true } };
    throw error;
  }
  const job = byUri ?? one.job;
  const needs = FORMAT_LIBRARIES.find(({ format }) => job.kind === 'files' && format === job.format)?.format;
  if (needs && !runtime.libraries?.formats.includes(needs)) return { ...one, byUri, needs };
  const { columns = [], ranges = {} } = table;
  const question = { table: job, columns, ranges, external, count: count || !external };
  return { ...one, byUri, reply: await ask('describe', question) };
}

async function describeAll(tables: Undescribed[], asking: Asking, context: Context): Promise<Answered[]> {
  if (tables.length === 0) return [];
  context.progress({ message: `Asking Spark about ${tables.map(({ table }) => table.name).join(', ')}` });
  const [answered, waiting]: [Answered[], Waiting[]] = [[], []];
  const input = {
    tables: tables.map(({ table, job }) => ({ job, columns: table.columns, ranges: table.ranges })),
  };
  const task = { name: 'describe', input, runtime: asking.runtime };
  await asking.runtime.driver.converse(task, context, async (ask) => {
    for (const one of tables) {
      const asked = await describe(one, asking, ask, context);
      if ('reply' in asked) answered.push(asked);
      else waiting.push(asked);
    }
  });
  const needed = waiting.map(({ needs }) => needs);
  const runtime = await withFormats(asking.runtime, needed, context);
  return [...answered, ...(await describeAll(waiting, { ...asking, runtime }, context))];
}

/** By table. With `count`, a URI that cannot be read is an error. Otherwise it is left to its cells, whose own settings may reach it. */
export async function describeTables(
  tables: Undescribed[],
  asking: Asking,
  context: Context,
): Promise<Map<string, Description>> {
  const described = new Map<string, Description>();
  for (const one of tables.filter(({ digest }) => digest)) {
    const stored = await readRecord<Description>(recordOf(one, asking.runtime));
    if (stored) described.set(one.table.name, stored);
  }
  const open = tables.filter(({ table }) => !described.has(table.name));
  for (const { reply, ...one } of await describeAll(open, asking, context)) {
    if ('value' in reply) {
      described.set(one.table.name, { ...reply.value, found: { ...one.byUri, ...reply.value.found } });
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
