// Each scenario replays one run through the product's own policy and verdicts, and says what came of it.
import { gateRules } from '../../src/api/compare.js';
import { compareAgainst } from '../../src/compare/comparison.js';
import { applyGate } from '../../src/compare/gate/gate.js';
import type { Cell, Method, Run } from '../../src/results/types.js';
import { mean } from '../../src/stats/basics.js';
import { intervalOf } from '../../src/stats/estimate.js';
import {
  ADAPTIVE,
  measureScripted,
  scriptedState,
  SOURCES_ONLY,
  type CellScript,
} from '../../test/support/scripted.js';
import { isSettled } from './settled.mjs';
import { replayScript, type Noise, type Replay } from './noise.js';
import { idleKnobs, workingKnobs } from './tuning.js';

export interface World {
  noise: Noise;
  random: () => number;
  betweenJvms: number;
}

/** Each fact is averaged over the runs. A list counts item by item. */
export type Facts = Record<string, boolean | number | boolean[]>;
export type Scenario = (world: World) => Promise<Facts>;

const FIXED = { trials: 3, warmups: 2, samples: 2 };

const nameOf = ({ query, variant }: Pick<Cell, 'query' | 'variant'>): string => `${query} ${variant}`;
const kindOf = (name: string): 'rdd' | 'sql' => (name.endsWith('rdd') ? 'rdd' : 'sql');
const holds = ({ low, high }: { low?: number; high?: number } = {}, truth: number): boolean =>
  low !== undefined && high !== undefined && low <= truth && truth <= high;
const settledSeconds = ({ noise }: World, cell: string): number => Math.exp(noise.curves.get(cell)!.level);

interface Setup extends Partial<Replay> {
  names?: string[];
  method?: Partial<Method>;
  against?: boolean;
  /** With --changed. */
  screens?: boolean;
  threshold?: number;
}

async function replay(
  world: World,
  { names, method = ADAPTIVE, against, screens, threshold, ...rest }: Setup,
): Promise<Run> {
  const cells = (names ?? [...world.noise.curves.keys()].sort()).map((name): CellScript => ({
    name,
    kind: kindOf(name),
    changed: name === rest.slowed?.cell,
  }));
  const state = scriptedState(cells, { ...method, seed: Math.floor(world.random() * 1e6) }, against);
  const script = replayScript(world.noise, { betweenJvms: world.betweenJvms, ...rest }, world.random);
  return (await measureScripted(state, script, { threshold, sight: screens ? SOURCES_ONLY : undefined })).run;
}

export const fixedCounts: Scenario = async (world) => ({
  seconds: (await replay(world, { method: FIXED })).measuredSeconds!,
});

export const ranking =
  (setup: Setup = {}): Scenario =>
  async (world) => {
    const run = await replay(world, setup);
    const rivals = run.cells.filter(({ versus }) => versus);
    const truthOf = (cell: Cell): number =>
      settledSeconds(world, nameOf(cell)) /
      settledSeconds(world, nameOf({ ...cell, variant: cell.versus!.variant }));
    const covers = (cell: Cell): boolean => holds(cell.versus, truthOf(cell));
    const hadOneJvm = ({ samples }: Cell): boolean => samples.every(({ trial }) => trial === 1);
    return {
      seconds: run.measuredSeconds!,
      'nine tenths settled': rivals.filter(isSettled).length >= 0.9 * rivals.length,
      'SQL ratios covered': rivals.filter(({ variant }) => kindOf(variant) === 'sql').map(covers),
      'RDD ratios covered': rivals.filter(({ variant }) => kindOf(variant) === 'rdd').map(covers),
      'times covered': run.cells
        .filter((cell) => !hadOneJvm(cell))
        .map((cell) => holds(cell.summary, settledSeconds(world, nameOf(cell)))),
      'within 15%': rivals.map((cell) => Math.abs(cell.versus!.ratio / truthOf(cell) - 1) <= 0.15),
      'decided in one JVM': rivals.map(hadOneJvm),
      'those covered': rivals.filter(hadOneJvm).map(covers),
    };
  };

export const gate =
  ({
    names,
    ratio,
    threshold,
    screens,
  }: Pick<Setup, 'names' | 'threshold' | 'screens'> & { ratio?: number }): Scenario =>
  async (world) => {
    const all = names ?? [...world.noise.curves.keys()];
    const slowed =
      ratio === undefined ? undefined : { cell: all[Math.floor(world.random() * all.length)]!, ratio };
    const run = await replay(world, { names, against: true, screens, slowed, threshold });
    const { cells, outcome } = applyGate(
      (await compareAgainst({ dir: 'replay', run }))!,
      gateRules({ threshold }),
    );
    const target = cells.find(({ next }) => nameOf(next) === slowed?.cell);
    const others = cells.filter((cell) => cell !== target);
    const covered = (kind: string): boolean[] =>
      others
        .filter(({ next, identical }) => kindOf(next.variant) === kind && !identical)
        .map((cell) => holds(intervalOf(cell.ratio!), 1));
    return {
      seconds: run.measuredSeconds!,
      passed: outcome === 'passed',
      'false alarms': others.some(({ faults }) => faults.length > 0),
      'SQL ratios covered': covered('sql'),
      'RDD ratios covered': covered('rdd'),
      ...(screens && { 'others not timed': others.map((cell) => cell.identical === true) }),
      ...(target && {
        'changed cell failed': target.faults.length > 0,
        'its ratio covered': holds(intervalOf(target.ratio!), ratio!),
      }),
    };
  };

export const identical =
  (variants: string, setup: Setup = {}): Scenario =>
  async (world) => {
    const names = [...variants].map((variant) => `q1 ${variant}`);
    const { cells } = await replay(world, { ...setup, names, like: () => 'q1 sql-parquet' });
    return { 'one called slower': cells.some(({ versus }) => versus?.verdict === 'slower') };
  };

export function precision(wanted: number): Scenario {
  const [names, counts] = [['q1 rdd'], { warmups: 2, samples: 2 }];
  let truth: number | undefined;
  return async (world) => {
    // Fixed counts measure a cell that is not quite warm, so the truth is what very many such trials give.
    truth ??= (await replay(world, { names, method: { ...counts, trials: 400 } })).cells[0]!.summary!.seconds;
    const run = await replay(world, { names, method: { ...counts, trials: 3, precision: wanted } });
    return { trials: run.method.trials, 'times covered': holds(run.cells[0]!.summary, truth) };
  };
}

const LONE = ['q1 sql-csv', 'q1 sql-parquet'];
const WIDE = ['q1 rdd', 'q1 sql-parquet'];
/** The ratio of two cells varies by this much between JVMs. The prior assumes 15%. */
const unsteady = (ratio: number): Setup => ({ betweenJvms: ratio / Math.SQRT2 });

/** Each with the share of the runs that it gets. Rates near 5% need the most. */
export const SCENARIOS: Record<string, [Scenario, share: number]> = {
  ranking: [ranking(), 1],
  unchanged: [gate({}), 1],
  'changed-no-slower': [gate({ ratio: 1 }), 0.25],
  'slowed-25': [gate({ ratio: 1.25 }), 0.5],
  'slowed-10-threshold-4': [gate({ ratio: 1.1, threshold: 0.04 }), 0.25],
  'screened-unchanged': [gate({ screens: true }), 0.1],
  'screened-no-slower': [gate({ ratio: 1, screens: true }), 1],
  'screened-slowed-25': [gate({ ratio: 1.25, screens: true }), 1],
  'lone-ranking': [ranking({ names: LONE }), 1],
  'wide-pair': [ranking({ names: WIDE }), 1],
  'wide-pair-25': [ranking({ names: WIDE, ...unsteady(0.25) }), 1],
  'lone-gate': [gate({ names: LONE.slice(0, 1), ratio: 1 }), 1],
  'six-identical': [identical('abcdef'), 1],
  'six-identical-fixed': [identical('abcdef', { method: FIXED }), 1],
  'two-identical': [identical('ab'), 1],
  'two-identical-15': [identical('ab', unsteady(0.15)), 1],
  'two-identical-25': [identical('ab', unsteady(0.25)), 1],
  'precision-20': [precision(0.2), 1],
  'precision-40': [precision(0.4), 1],
  'tune-idle-knobs': [idleKnobs, 0.5],
  'tune-working-knobs': [workingKnobs, 0.25],
};

export async function ratesOf(
  scenario: Scenario,
  world: World,
  runs: number,
): Promise<Record<string, number>> {
  const values = new Map<string, number[]>();
  for (let run = 0; run < runs; run++) {
    for (const [name, fact] of Object.entries(await scenario(world))) {
      for (const value of [fact].flat())
        (values.get(name) ?? values.set(name, []).get(name)!).push(Number(value));
    }
  }
  const seconds = values.get('seconds')?.toSorted((a, b) => a - b);
  return {
    ...Object.fromEntries([...values].map(([name, all]) => [name, mean(all)])),
    ...(seconds && { 'longest tenth': seconds[Math.floor(0.9 * seconds.length)]! }),
  };
}
