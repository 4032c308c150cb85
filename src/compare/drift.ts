// What the machine's own speed did to all cells at once.
import { distinct, groupBy } from '../base/lists.js';
import { answerGroup, isTimed } from '../results/cells.js';
import type { Cell, Run } from '../results/types.js';
import { mean, median } from '../stats/basics.js';
import { LEAST_TRIALS } from '../stats/verdict.js';
import { sharedLogs, trialValues } from './summary.js';

/** Trials that differ by less than this are the usual variation between JVMs. */
const CHANGE_BETWEEN_TRIALS = 1.4;
/** A spell is this many blocks in a row. Spells are short, so they vary more than trials. */
const SPELL = { blocks: 7, change: 2.2 };

/** A cell's mean log time in each block of one trial. */
type BlockTimes = Map<number, number>;

function blockTimes(cell: Cell, trial: number): BlockTimes {
  const samples = cell.samples.filter((sample) => sample.trial === trial && sample.block !== undefined);
  const blocks = [...groupBy(samples, ({ block }) => block ?? 0)];
  return new Map(blocks.map(([block, own]) => [block, mean(own.map(({ seconds }) => Math.log(seconds)))]));
}

/** The log speed of each block that `anchor` ran in, from all the cells in it. The speeds average 0. */
function speedsBeside(anchor: BlockTimes, cells: BlockTimes[]): BlockTimes {
  const deviations = cells.flatMap((cell) => {
    const shared = [...cell].filter(([block]) => anchor.has(block));
    const overAnchor = mean(shared.map(([block, time]) => time - (anchor.get(block) ?? 0)));
    return shared.map(([block, time]) => ({ block, time: time - overAnchor }));
  });
  const levels = [...groupBy(deviations, ({ block }) => block)].map(
    ([block, own]) => [block, mean(own.map(({ time }) => time))] as const,
  );
  const centre = mean(levels.map(([, level]) => level));
  return new Map(levels.map(([block, level]) => [block, level - centre]));
}

function blockSpeeds(group: Cell[]): BlockTimes {
  const speeds: BlockTimes = new Map();
  for (const trial of distinct(group.flatMap(({ samples }) => samples.map((sample) => sample.trial)))) {
    const cells = group.map((cell) => blockTimes(cell, trial)).sort((a, b) => b.size - a.size);
    // Cells in applications that took turns share no block, so there may be several anchors.
    for (const anchor of cells) {
      if ([...anchor.keys()].some((block) => speeds.has(block))) continue;
      for (const [block, speed] of speedsBeside(anchor, cells)) speeds.set(block, speed);
    }
  }
  return speeds;
}

const roundedFactor = (logarithm: number): number => Math.round(Math.exp(logarithm) * 1e4) / 1e4;

/** For a cell that left before the third trial: how much longer those that stayed took in its trials than in all. */
function driftOfTrials(cell: Cell, group: Cell[]): number | undefined {
  const trials = trialValues(cell).size;
  if (trials === 0 || trials >= LEAST_TRIALS) return undefined;
  const gaps = group.flatMap((other) => {
    const all = [...trialValues(other).values()].map(Math.log);
    const [shared = []] = sharedLogs([other], [other, cell]);
    return all.length > trials && shared.length === trials ? mean(shared) - mean(all) : [];
  });
  return gaps.length > 0 ? roundedFactor(mean(gaps)) : undefined;
}

/**
 * Gives each sample its block's drift, and each cell that of its trials. Cells of a query run in different numbers of
 * blocks and trials, so without it a cell whose only block met a slow spell would seem further behind than it is.
 */
export function withDrift(cells: Cell[]): Cell[] {
  const groups = [...groupBy(cells, answerGroup).values()];
  const speeds = new Map(groups.flatMap((group) => [...blockSpeeds(group)]));
  const corrected = cells.map((cell) => ({
    ...cell,
    samples: cell.samples.map((sample) => {
      const speed = sample.block === undefined ? undefined : speeds.get(sample.block);
      return speed === undefined ? sample : { ...sample, drift: roundedFactor(speed) };
    }),
  }));
  const rivals = groupBy(corrected, answerGroup);
  return corrected.map((cell) => ({
    ...cell,
    drift: driftOfTrials(cell, rivals.get(answerGroup(cell)) ?? []),
  }));
}

const times = (ratio: number): string => `${ratio.toFixed(1)} times as long`;

function changeBetweenTrials(run: Run): string | undefined {
  const cells = run.cells.filter(isTimed).map(trialValues);
  const deviations = cells.flatMap((values) => {
    const usual = median([...values.values()]);
    return [...values].map(([trial, value]) => ({ trial, ratio: value / usual }));
  });
  const trials = [...groupBy(deviations, ({ trial }) => trial)]
    // A late trial of a few open cells says little about the machine.
    .filter(([, own]) => own.length * 2 >= cells.length)
    .map(([trial, own]) => ({ trial, ratio: median(own.map(({ ratio }) => ratio)) }))
    .sort((a, b) => a.ratio - b.ratio);
  const [quickest, slowest] = [trials[0], trials.at(-1)];
  if (!quickest || !slowest || slowest.ratio / quickest.ratio < CHANGE_BETWEEN_TRIALS) return undefined;
  return `the same work took ${times(slowest.ratio / quickest.ratio)} in trial ${slowest.trial} as in trial ${quickest.trial}`;
}

function changeBetweenSpells(run: Run): string | undefined {
  const deviations = run.cells.filter(isTimed).flatMap(({ samples }) => {
    const usual = median(samples.map(({ seconds }) => seconds));
    return samples.flatMap(({ block, seconds }) =>
      block === undefined ? [] : { block, ratio: seconds / usual },
    );
  });
  const blocks = [...groupBy(deviations, ({ block }) => block)]
    .sort(([a], [b]) => a - b)
    .map(([, own]) => median(own.map(({ ratio }) => ratio)));
  const spells = blocks.slice(SPELL.blocks - 1).map((_, at) => median(blocks.slice(at, at + SPELL.blocks)));
  const change = Math.max(...spells) / Math.min(...spells);
  if (change >= SPELL.change) return `the same work took ${times(change)} in one spell as in another`;
  return undefined;
}

/** A warning, if the speed of the machine changed during the run. */
export function disturbanceOf(run: Run): string | undefined {
  const change = changeBetweenTrials(run) ?? changeBetweenSpells(run);
  if (!change) return undefined;
  return `the machine's speed changed during the run: ${change}. Ratios are paired, so they suffer less than the times. For times to quote, measure again with nothing else running.`;
}
