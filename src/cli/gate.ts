import { InvalidArgumentError, Option, type Command } from 'commander';
import {
  DEFAULT_THRESHOLD,
  type Comparison,
  type GateRules,
  type Judgement,
  type StoredRun,
} from '../compare/types.js';
import type { Run } from '../results/types.js';
import { percentage } from './options.js';
import { outputWidth, useColour, warn } from './output.js';

export interface GateFlags {
  gate?: boolean;
  threshold?: number;
  totalThreshold?: number;
  gateCounters?: boolean;
  counterThreshold?: number;
  baselineTimings?: boolean;
  markdown?: string;
  junit?: string;
}

export interface GateReport {
  text: string;
  json: object;
  /** In a few words. Empty without --gate. */
  outcome: string;
  /** Only with --gate. */
  failed: boolean;
}

function counterThreshold(text: string): number {
  const value = percentage(text);
  if (value >= 0.01) return value;
  throw new InvalidArgumentError('Give 1% or more: smaller changes of a counter are not reported.');
}

export function addGateOptions(command: Command): Command {
  return command
    .option('--gate', 'exit 1 on a regression, a changed answer, or a cell that stopped working')
    .option('--threshold <percent>', 'the least slowdown that is a regression (default: 10%)', percentage)
    .option(
      '--total-threshold <percent>',
      "the same for the suite's total (default: --threshold)",
      percentage,
    )
    .addOption(
      new Option(
        '--gate-counters',
        'gate, also on more bytes or records read, bytes shuffled or tasks',
      ).implies({
        gate: true,
      }),
    )
    .option(
      '--counter-threshold <percent>',
      'the least growth of a counter that fails (default: 10%)',
      counterThreshold,
    )
    .option('--no-baseline-timings', 'gate only answers and counters on a stored baseline')
    .option('--markdown <file>', 'write the results, or the comparison, as Markdown')
    .option('--junit <file>', 'write the comparison as JUnit XML');
}

export function gateRules(flags: GateFlags): GateRules {
  return {
    threshold: flags.threshold ?? DEFAULT_THRESHOLD,
    totalThreshold: flags.totalThreshold,
    counterThreshold: flags.counterThreshold ?? DEFAULT_THRESHOLD,
    counters: flags.gateCounters ?? false,
    baselineTimings: flags.baselineTimings ?? true,
  };
}

function outcomeOf(judgements: Judgement[]): string {
  const outcomes = judgements.map(({ outcome }) => outcome);
  if (outcomes.length === 0) return 'Nothing was gated.';
  if (outcomes.includes('failed')) return 'The gate failed.';
  return outcomes.includes('inconclusive') ? 'The gate is inconclusive.' : 'The gate passed.';
}

/** Gates comparisons and writes the files that the flags ask for. `measured` is a run that has just ended. */
export async function gateComparisons(
  comparisons: Comparison[],
  flags: GateFlags,
  measured?: Run,
): Promise<GateReport> {
  const { writeOutput } = await import('../base/outputs.js');
  const { applyGate } = await import('../compare/gate/gate.js');
  const { comparisonJson } = await import('../report/comparison/json.js');
  const { comparisonJunit } = await import('../report/comparison/junit.js');
  const { comparisonView, nothingToCompare } = await import('../report/views/comparison.js');
  const { summaryView } = await import('../report/views/summary.js');
  const { toMarkdown } = await import('../report/writers/markdown.js');
  const { toTerminal } = await import('../report/writers/terminal.js');

  const enforced = flags.gate ?? false;
  const judgements = comparisons.map((comparison) => applyGate(comparison, gateRules(flags)));
  if (flags.markdown)
    await writeOutput(flags.markdown, toMarkdown(summaryView(judgements, enforced, measured)), warn);
  if (flags.junit) await writeOutput(flags.junit, comparisonJunit(judgements, measured), warn);
  const texts = judgements.map((judgement) =>
    toTerminal(comparisonView(judgement, enforced), { colour: useColour(), width: outputWidth() }),
  );
  if (enforced && measured && texts.length === 0) texts.push(nothingToCompare(measured.suite));
  return {
    text: texts.join('\n\n'),
    json: comparisonJson(judgements),
    outcome: enforced ? outcomeOf(judgements) : '',
    failed: enforced && judgements.some(({ outcome }) => outcome === 'failed'),
  };
}

/** Compares a run with its baseline and with its --against side, where it has them. `text` may be empty. */
export async function judge(
  next: StoredRun,
  base: StoredRun | undefined,
  flags: GateFlags,
): Promise<GateReport> {
  const { compareAgainst, compareRuns } = await import('../compare/comparison.js');
  const comparisons = [base && (await compareRuns(base, next)), await compareAgainst(next)];
  return gateComparisons(
    comparisons.filter((comparison) => comparison !== undefined),
    flags,
    next.run,
  );
}
