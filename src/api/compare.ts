// Compares runs, gates the comparisons, and writes the files that the settings ask for.
import type { Context } from '../base/context.js';
import { InputError } from '../base/errors.js';
import { writeOutput } from '../base/outputs.js';
import { absolute, displayPath } from '../base/paths.js';
import { compareAgainst, compareStored } from '../compare/comparison.js';
import { applyGate } from '../compare/gate/gate.js';
import {
  DEFAULT_THRESHOLD,
  type Comparison,
  type GateRules,
  type Judgement,
  type StoredRun,
} from '../compare/types.js';
import { comparisonJson, type ComparisonJson } from '../report/comparison/json.js';
import { comparisonJunit } from '../report/comparison/junit.js';
import { summaryView } from '../report/views/summary.js';
import { toMarkdown } from '../report/writers/markdown.js';
import { findRun, readRun } from '../results/store.js';
import type { Run } from '../results/types.js';
import type { GateSettings } from './options/schema.js';
import { checkOutputs } from './outputs.js';

export interface Judged {
  judgements: Judgement[];
  json: ComparisonJson;
  /** The gate was asked for. */
  enforced: boolean;
  /** Only if it is enforced. */
  failed: boolean;
}

export async function openRun(path: string): Promise<StoredRun> {
  const dir = await findRun(path);
  return { dir, run: await readRun(dir) };
}

export function gateRules(settings: GateSettings): GateRules {
  return {
    threshold: settings.threshold ?? DEFAULT_THRESHOLD,
    totalThreshold: settings.totalThreshold,
    counterThreshold: settings.counterThreshold ?? DEFAULT_THRESHOLD,
    counters: settings.gateCounters ?? false,
    baselineTimings: settings.baselineTimings ?? true,
  };
}

/** `measured` is a run that has just ended. */
async function gated(
  comparisons: Comparison[],
  settings: GateSettings,
  warn: Context['warn'],
  measured?: Run,
): Promise<Judged> {
  const { gate: enforced = false, markdown, junit } = settings;
  const judgements = comparisons.map((comparison) => applyGate(comparison, gateRules(settings)));
  if (markdown)
    await writeOutput(absolute(markdown), toMarkdown(summaryView(judgements, enforced, measured)), warn);
  if (junit) await writeOutput(absolute(junit), comparisonJunit(judgements, measured), warn);
  const failed = enforced && judgements.some(({ outcome }) => outcome === 'failed');
  return { judgements, json: comparisonJson(judgements), enforced, failed };
}

/** Compares a run with its baseline and with its --against side, where it has them. */
export async function judgeRun(
  next: StoredRun,
  base: StoredRun | undefined,
  settings: GateSettings,
  warn: Context['warn'],
): Promise<Judged> {
  const comparisons = [base && (await compareStored(base, next)), await compareAgainst(next)];
  const made = comparisons.filter((comparison) => comparison !== undefined);
  return gated(made, settings, warn, next.run);
}

async function comparisonOf(
  first: string,
  second: string | undefined,
  context: Context,
): Promise<Comparison> {
  const stored = await openRun(first);
  if (second !== undefined) {
    const { addFormerDigests } = await import('../dataset/typed/former.js');
    const next = await openRun(second);
    await addFormerDigests(stored.run.datasets, next.run.datasets, context);
    return compareStored(stored, next);
  }
  const comparison = await compareAgainst(stored);
  if (comparison) return comparison;
  throw new InputError(
    `${displayPath(stored.dir)} has nothing to be compared with`,
    'Name two runs, as in `bench compare BASE NEW`, or one that was measured with --against.',
  );
}

/** All of `bench compare`. */
export async function compareAndJudge(
  first: string,
  second: string | undefined,
  settings: GateSettings,
  context: Context,
): Promise<Judged> {
  await checkOutputs(settings);
  return gated([await comparisonOf(first, second, context)], settings, context.warn);
}
