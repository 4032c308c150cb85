import { z } from 'zod';
import { SINKS } from '../suite/model/types.js';
import type { QueryRecord, Run } from './types.js';

// Keys that are not known are kept, and those that other programs need not write have defaults.
const texts = z.record(z.string(), z.coerce.string());
const unknownText = z.string().default('unknown');

const sample = z.looseObject({
  trial: z.number().int(),
  pass: z.number().int().default(1),
  seconds: z.number().positive(),
  block: z.number().optional(),
  drift: z.number().positive().optional(),
  metrics: z.record(z.string(), z.number()).optional(),
});

const cell = z.looseObject({
  query: z.string(),
  variant: z.string(),
  config: texts.default({}),
  dataset: z.string(),
  status: z.enum(['ok', 'wrong-answer', 'failed', 'timeout', 'not-applied', 'inapplicable', 'pending']),
  problem: z.looseObject({ message: z.string(), cause: z.string().optional() }).optional(),
  samples: z.array(sample).default([]),
  drift: z.number().positive().optional(),
  lookShare: z.number().positive().max(1).optional(),
  cancelled: z.looseObject({ seconds: z.number().positive(), trials: z.array(z.number().int()) }).optional(),
  warmups: z.array(z.looseObject({ trial: z.number().int(), seconds: z.number().positive() })).optional(),
  answer: z.looseObject({ rows: z.number(), digest: z.string() }).optional(),
  printed: z.looseObject({ file: z.string(), bytes: z.number(), digest: z.string() }).optional(),
  identical: z.literal(true).optional(),
  measuredBecause: z.string().optional(),
  joins: z.array(z.string()).default([]),
});

const query = z.looseObject({
  id: z.string(),
  params: z.looseObject({}).default({}),
  ordered: z.boolean().default(false),
  sink: z.enum(SINKS).default('collect'),
  tolerance: z
    .object({ relative: z.number(), absolute: z.number() })
    .default({ relative: 1e-9, absolute: 1e-12 }),
  axes: z.record(z.string(), z.array(z.string())),
  variants: z.array(
    z.looseObject({
      id: z.string(),
      kind: z.enum(['sql', 'dataframe', 'rdd', 'submit']).default('sql'),
      format: z.enum(['csv', 'parquet']).default('parquet'),
      file: z.string().default(''),
      source: z.string().default(''),
      conf: texts.default({}),
    }),
  ),
});

const sharedChanges = z.array(
  z.looseObject({ id: z.string(), files: z.array(z.looseObject({ file: z.string(), kind: z.string() })) }),
);

const results = z.looseObject({
  formatVersion: z.number(),
  suite: z.string(),
  status: z.enum(['complete', 'partial']),
  startedAt: z.string().default(new Date(0).toISOString()),
  command: z.array(z.string()).default([]),
  environment: z.looseObject({
    spark: z.string(),
    master: z.string(),
    storage: z.enum(['file', 'hdfs']),
    protocol: unknownText,
    java: unknownText,
    python: unknownText,
    node: unknownText,
    bench: unknownText,
    os: unknownText,
    cpu: unknownText,
    cores: z.number().default(0),
    memoryBytes: z.number().default(0),
    machine: unknownText,
    conf: texts.default({}),
  }),
  method: z
    .looseObject({
      mode: z.enum(['warm', 'cold', 'smoke']).default('warm'),
      adaptive: z.boolean().optional(),
      trials: z.number().default(3),
      warmups: z.number().default(2),
      samples: z.number().default(2),
      timeoutSeconds: z.number().default(600),
      seed: z.number().default(0),
    })
    .prefault({}),
  datasets: z.record(z.string(), z.record(z.string(), z.looseObject({ digest: z.string() }))),
  queries: z.array(query).default([]),
  cells: z.array(cell),
  against: z
    .looseObject({
      ref: z.string(),
      commit: z.string(),
      cells: z.array(cell),
      queries: z.array(query).optional(),
      differing: z.array(z.string()).optional(),
      tableChanges: sharedChanges.optional(),
      variableChanges: sharedChanges.optional(),
    })
    .optional(),
  applications: z.array(z.looseObject({ id: z.string(), seconds: z.number() })).default([]),
  warnings: z.array(z.string()).default([]),
  typedWarnings: z.array(z.looseObject({ kind: z.string(), message: z.string() })).optional(),
});

/** A run as any release may have stored it. */
export type StoredForm = Omit<Run, 'typedWarnings'> & Partial<Pick<Run, 'typedWarnings'>>;

export const parseQuery = (json: unknown): QueryRecord => query.parse(json) as QueryRecord;

/** The run, or the first thing wrong with it. */
export function parseRun(json: unknown): StoredForm | string {
  const parsed = results.safeParse(json);
  if (parsed.success) return parsed.data as unknown as StoredForm;
  const [issue] = parsed.error.issues;
  return `at ${issue?.path.join('.') || 'the top'}: ${issue?.message}`;
}
