// What bench and a job say to each other. pyspark-jobs/sparkbench/messages.py has the same types.
import { z } from 'zod';
import type { JobTable } from './tables.js';
import type { Workload } from './workloads.js';

/** The part of job.json that the worker reads. */
export interface WorkerInput {
  trial?: number;
  timeoutSeconds: number;
  /** Checks, before the first step, that the executors' Python works. */
  checkPython: boolean;
  datasets: Record<string, Record<string, JobTable>>;
  cells: Record<string, Workload>;
}

export const stepSchema = z.object({
  cell: z.string(),
  /** `answer` takes the answer of a cell whose sink discards it; `save` stores that answer for comparing. */
  phase: z.enum(['warmup', 'sample', 'answer', 'save']),
  /** Counts a cell's executions of this phase in one trial, from 1. */
  pass: z.number(),
  /** The block that it belongs to. Blocks are numbered through the whole run. */
  block: z.number().optional(),
  /** A sample that is taken although the cell's warm-up was cut short. */
  unsettled: z.literal(true).optional(),
  /** `rows` brings the answer to the driver; `digest` leaves it on the executors. */
  take: z.enum(['rows', 'digest']).optional(),
  saveTo: z.string().optional(),
});

/** The request for one execution. Its index among an application's steps names its job group. */
export type Step = z.infer<typeof stepSchema>;

/** A line of steps.jsonl. */
export type Command = ({ type: 'step' } & Step) | { type: 'close' };

const problemSchema = z.object({
  message: z.string(),
  remedy: z.string().optional(),
  /** The place in the user's own file. */
  file: z.string().optional(),
  line: z.number().optional(),
  text: z.string().optional(),
});

export type JobProblem = z.infer<typeof problemSchema>;

const answerSchema = z.object({
  rows: z.number(),
  digest: z.string(),
  arrow: z.string().optional(),
  columns: z.array(z.string()).optional(),
  floats: z
    .object({ restDigest: z.string(), sums: z.array(z.number()), magnitudes: z.array(z.number()) })
    .optional(),
});

export const outcomeSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('launched'), atMs: z.number() }),
  z.object({ type: z.literal('ready'), atMs: z.number() }),
  z.object({ type: z.literal('started'), step: z.number() }),
  z.object({
    type: z.literal('finished'),
    step: z.number(),
    startMs: z.number(),
    seconds: z.number(),
    /** How long the compiler threads of the driver's JVM worked meanwhile. */
    compileSeconds: z.number().optional(),
    answer: answerSchema.optional(),
    /** Why each hint that Spark did not follow counts as ignored. */
    ignoredHints: z.array(z.string()).optional(),
  }),
  z.object({ type: z.literal('failed'), step: z.number(), problem: problemSchema }),
  z.object({ type: z.literal('timeout'), step: z.number() }),
  /** The tasks of a step that failed or timed out have gone. */
  z.object({ type: z.literal('settled'), step: z.number() }),
  /** The worker has done or skipped this many steps, and waits for more. */
  z.object({ type: z.literal('idle'), steps: z.number() }),
  z.object({ type: z.literal('fatal'), problem: problemSchema }),
  z.object({ type: z.literal('result'), value: z.unknown() }),
]);

/** A line of outcome.jsonl. */
export type Outcome = z.infer<typeof outcomeSchema>;
