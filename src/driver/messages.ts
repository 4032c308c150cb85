// What bench and a job say to each other. pyspark-jobs/sparkbench/messages.py has the same types.
import { z } from 'zod';
import type { JobTable } from './tables.js';
import { rulesSchema, type Workload } from './workloads.js';

/** The part of job.json that the worker reads. */
export interface WorkerInput {
  trial?: number;
  timeoutSeconds: number;
  /** Checks, before the first step, that the executors' Python works. */
  checkPython: boolean;
  /** Turns Parquet's vectored reads off for tables on local files, where Spark would not count their bytes. */
  countsLocalReads: boolean;
  /** How many cells may have Python workers at once. */
  pools: number;
  /** A sample that had to start Python workers is taken again. */
  repeatsStarts: boolean;
  /** `uri` is a folder that executors on other machines can write to. Without it, scratch space is local. */
  scratch: { database: string; uri?: string };
  datasets: Record<string, Record<string, JobTable>>;
  cells: Record<string, Workload>;
  /** Its cells may be replaced while it lives, and their files edited. */
  renewable?: boolean;
}

const diffSchema = z.object({
  /** The saved rows that were found, and those that were wanted. */
  uris: z.array(z.string()),
  tolerance: z.object({ relative: z.number(), absolute: z.number(), stated: z.boolean() }),
  /** How their order was saved: as a position in each row, or as further rows with the sort keys. */
  order: z.enum(['none', 'whole', 'keys']),
  /** The positions of a declared key. */
  key: z.array(z.number()),
});

export type Diff = z.infer<typeof diffSchema>;

const names = z.array(z.string());
const positions = z.array(z.number());

export const stepSchema = z.object({
  cell: z.string(),
  /** `answer` only takes a cell's answer, and is not timed; `save` stores a large result, and `diff` compares two. */
  phase: z.enum(['warmup', 'sample', 'answer', 'save', 'diff']),
  /** Counts a cell's executions of this phase in one trial, from 1. */
  pass: z.number(),
  /** The block that it belongs to. Blocks are numbered through the whole run. */
  block: z.number().optional(),
  /** A sample that is taken although the cell's warm-up was cut short. */
  unsettled: z.literal(true).optional(),
  /** Once the clock has stopped, `rows` brings the answer to the driver; `digest` leaves it on the executors. */
  take: z.enum(['rows', 'digest']).optional(),
  saveTo: z.string().optional(),
  /** The result to save, if it is not the main one, and the rules in place of the cell's own. */
  result: z.string().optional(),
  rules: rulesSchema.optional(),
  diff: diffSchema.optional(),
  /** For a cell that the job does not have: it is another of its cells, with these settings. */
  like: z
    .object({ cell: z.string(), conf: z.record(z.string(), z.string()), varied: z.array(z.string()) })
    .optional(),
  /** It is cancelled after this long, if that is before the time-out. */
  limitSeconds: z.number().optional(),
  /** With --changed, it shows whether the two sides differ. A `probe` is the older side's, in a tree that lacks what differs. */
  screens: z.enum(['probe', 'twin']).optional(),
});

/** The request for one execution. Its index among an application's steps names its job group. */
export type Step = z.infer<typeof stepSchema>;

const problemSchema = z.object({
  message: z.string(),
  remedy: z.string().optional(),
  /** The place in the user's own file. */
  file: z.string().optional(),
  line: z.number().optional(),
  text: z.string().optional(),
});

export type JobProblem = z.infer<typeof problemSchema>;

const resultSchema = z.object({
  rows: z.number(),
  digest: z.string(),
  arrow: z.string().optional(),
  columns: z.array(z.string()).optional(),
  floats: z
    .object({ restDigest: z.string(), sums: z.array(z.number()), magnitudes: z.array(z.number()) })
    .optional(),
  onlyNulls: z.boolean().optional(),
  traits: z
    .object({
      types: z.array(z.string()),
      sortedBy: z.array(z.number()).optional(),
      sortedFirstBy: positions.optional(),
      sortWays: names.optional(),
      limited: z.boolean().optional(),
      random: z.boolean().optional(),
    })
    .optional(),
  written: z
    .object({ untyped: positions, csv: z.object({ delimiter: z.string(), columns: names }).optional() })
    .optional(),
});

const answerSchema = resultSchema.extend({
  others: z.array(resultSchema.extend({ name: z.string(), isRead: z.boolean().optional() })).optional(),
  onlyNamed: names.optional(),
  noMain: z.boolean().optional(),
});

const differencesSchema = z.object({
  /** The first rows that only one side has, as the text of each value. */
  extra: z.array(names),
  missing: z.array(names),
  columns: positions.optional(),
  changes: z
    .object({
      key: positions,
      added: z.number(),
      removed: z.number(),
      changed: z.number(),
      columns: positions,
    })
    .optional(),
  largest: z.object({ column: z.number(), size: z.number() }).optional(),
});

export type Differences = z.infer<typeof differencesSchema>;

/** The ids from the first job up to but not including the next. */
const jobsSchema = z.tuple([z.number(), z.number()]);

const factsSchema = z.object({
  startMs: z.number(),
  seconds: z.number(),
  /** How long the compiler threads of the driver's JVM worked meanwhile. */
  compileSeconds: z.number().optional(),
  /** Its Arrow file is in the application's folder. */
  answer: answerSchema.optional(),
  /** Why each hint that Spark did not follow counts as ignored. */
  ignoredHints: z.array(z.string()).optional(),
  /** Any other way in which it did not run as its label says. */
  notApplied: problemSchema.optional(),
  /** Those that started while the clock ran, in any thread. */
  jobs: jobsSchema.optional(),
  /** Those that loading the variant's file started. */
  untimedJobs: jobsSchema.optional(),
  /** `staged` says that its answer covers what it wrote: it has an output, or wrote only in scratch space. */
  writes: z.object({ where: z.enum(['scratch', 'outside']), staged: z.boolean() }).optional(),
  /** The data files that it added, if it has an output or a sink that writes. */
  outputFiles: z.number().optional(),
  /** The size and the digest of what the user's own application printed. */
  printed: z.object({ bytes: z.number(), digest: z.string() }).optional(),
  /** The seconds of each statement of a script. */
  statements: z.array(z.number()).optional(),
  /** What a `diff` step found. */
  differences: differencesSchema.optional(),
  /** The digest of each file that it imported, by path. */
  imported: z.record(z.string(), z.string()).optional(),
  /** Under --watch: every path that the driver's Python opened in the cell's first execution. */
  opened: z.array(z.string()).optional(),
  /** Each completes a sentence that starts with the cell's name. */
  warnings: z.array(z.string()).optional(),
});

/** What is known of an execution that finished. */
export type Facts = z.infer<typeof factsSchema>;

const refusalSchema = z.object({
  type: z.literal('refused'),
  by: z.enum(['spark', 'python', 'kernel']),
  kind: z.enum(['path', 'name', 'format']),
  place: z.string(),
  /** What --allow-write would have to name. */
  needs: z.string(),
  existed: z.boolean().optional(),
});

/** A write that the fence stopped. */
export type Refusal = z.infer<typeof refusalSchema>;

export const outcomeSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('launched'), atMs: z.number() }),
  z.object({ type: z.literal('ready'), atMs: z.number() }),
  /** A folder of scratch space on this machine, for removing it after a crash. */
  z.object({ type: z.literal('scratch'), folder: z.string() }),
  refusalSchema,
  z.object({ type: z.literal('started'), step: z.number() }),
  /** The clock has stopped, and the answer is being computed again. That has a time limit of its own. */
  z.object({ type: z.literal('answering'), step: z.number() }),
  factsSchema.extend({ type: z.literal('finished'), step: z.number() }),
  z.object({
    type: z.literal('failed'),
    step: z.number(),
    problem: problemSchema,
    lane: z.string().optional(),
  }),
  z.object({ type: z.literal('timeout'), step: z.number(), answering: z.boolean().optional() }),
  /** A declared table is no longer as it was, so the worker has stopped. */
  z.object({ type: z.literal('changed'), dataset: z.string(), table: z.string() }),
  /** The tasks of a step that failed or timed out have gone. */
  z.object({ type: z.literal('settled'), step: z.number() }),
  /** The worker has done or skipped this many steps, and waits for more. */
  z.object({ type: z.literal('idle'), steps: z.number() }),
  /** The worker has taken new cells. If a cell has added files or jars to Spark, it stops instead. */
  z.object({ type: z.literal('renewed'), nextJob: z.number(), holdsFiles: z.boolean() }),
  z.object({ type: z.literal('fatal'), problem: problemSchema }),
  z.object({ type: z.literal('result'), value: z.unknown() }),
]);

/** A line of outcome.jsonl. */
export type Outcome = z.infer<typeof outcomeSchema>;
