// The settings to search, and their values.
import { InputError } from '../base/errors.js';
import { distinct, sum } from '../base/lists.js';
import { secretsIn } from '../base/secrets.js';
import { formatBytes, formatCount, plural } from '../base/units.js';
import { isLocal } from '../cluster/options.js';
import { reservedSetting } from '../driver/job/command.js';
import type { Profile } from '../eventlog/diff/profile.js';
import { parseSize } from '../eventlog/cost.js';
import type { Goal } from '../results/types.js';

export interface Knob {
  /** A setting, or `executors`. */
  key: string;
  /** Other than the present one. */
  values: string[];
  present?: string;
  /** The value that the evidence points to. */
  guess?: string;
  /** The key of a knob that may have to change with it for either to help. */
  partner?: string;
  /** What the present settings did that makes it worth trying. Absent for one of --knob. */
  evidence?: string;
}

export const EXECUTORS = 'executors';

const MIB = 2 ** 20;
const PARTITIONS = 'spark.sql.shuffle.partitions';
const BROADCAST = 'spark.sql.autoBroadcastJoinThreshold';
const SPLIT = 'spark.sql.files.maxPartitionBytes';
/** Iceberg takes no notice of Spark's setting, and no unit in its own. */
const ICEBERG_SPLIT = 'spark.sql.iceberg.read.split-size';
const ADAPTIVE = 'spark.sql.adaptive.enabled';
const ADVISORY = 'spark.sql.adaptive.advisoryPartitionSizeInBytes';
const PREFERS_SORTING = 'spark.sql.join.preferSortMergeJoin';
const COMPRESSES = 'spark.shuffle.compress';
const CODEC = 'spark.io.compression.codec';
const ARROW_BATCH = 'spark.sql.execution.arrow.maxRecordsPerBatch';

/** Spark's own. None of these settings changes what a query means. */
const DEFAULTS: Record<string, string> = {
  [PARTITIONS]: '200',
  [BROADCAST]: '10m',
  [SPLIT]: '128m',
  [ADAPTIVE]: 'true',
  [ADVISORY]: '64m',
  [PREFERS_SORTING]: 'true',
  [COMPRESSES]: 'true',
  [CODEC]: 'lz4',
  [ARROW_BATCH]: '10000',
};

export const BUILT_IN_KNOBS = [...Object.keys(DEFAULTS), ICEBERG_SPLIT];

/** What a task should hold of a shuffle, as it is stored. */
const PARTITION_BYTES = 32 * MIB;
/** A broadcast table is several times its estimate once it is in memory. */
const BROADCAST_SHARE_OF_HEAP = 1 / 16;
const LARGE_BYTES = 32 * MIB;
const LEAST_HEAP = 512 * MIB;

/** Whether a setting can act only by changing a plan, its tasks or what they move. */
export function showsInWork(key: string): boolean {
  return /^spark\.sql\.(shuffle\.partitions|autoBroadcastJoinThreshold|files\.(maxPartitionBytes|openCostInBytes|m(in|ax)PartitionNum)|iceberg\.read\.split-size|adaptive\.(?!enabled)|join\.|cbo\.|optimizer\.)/.test(
    key,
  );
}

function isSame(one: string, other: string): boolean {
  const [size, others] = [one, other].map((text) => parseSize(text, 1));
  return size === undefined ? one.trim().toLowerCase() === other.trim().toLowerCase() : size === others;
}

function knobOf(
  key: string,
  values: (string | number)[],
  settings: Record<string, string>,
  guess?: string | number,
): Knob[] {
  const present = settings[key] ?? DEFAULTS[key];
  const isOther = (value: string): boolean => present === undefined || !isSame(value, present);
  const others = distinct(values.map(String)).filter(isOther);
  // Adaptive execution merges small partitions, so their number hardly matters until it is off.
  const partner = key === ADAPTIVE && !isOther('true') ? PARTITIONS : undefined;
  return others.length > 0
    ? [{ key, values: others, present, guess: others.find((value) => value === String(guess)), partner }]
    : [];
}

/** Those of --knob. `settings` are the present ones. */
export function givenKnobs(given: Record<string, string[]>, settings: Record<string, string>): Knob[] {
  return Object.entries(given).flatMap(([key, values]) => knobOf(key, values, settings));
}

export function checkKnobs(given: Record<string, string[]>): void {
  for (const [key, values] of Object.entries(given)) {
    const remedy =
      key === EXECUTORS
        ? undefined
        : key.startsWith('spark.')
          ? reservedSetting(key)
          : 'Give a spark.* setting, or executors.';
    if (remedy) throw new InputError(`--knob ${key} cannot be tuned`, remedy);
    if (values.some((value) => secretsIn(key, value).length > 0))
      throw new InputError(
        `--knob ${key} would put a secret in the results`,
        'Give it one value, with --conf.',
      );
    const wrong = values.find((value) => (key === EXECUTORS ? !/^[1-9]\d{0,4}$/.test(value) : value === ''));
    if (wrong !== undefined)
      throw new InputError(
        `--knob ${key} cannot have the value "${wrong}"`,
        `Write it as --knob ${key}=${key === EXECUTORS ? '2,4' : 'V1,V2'}.`,
      );
  }
}

export interface Situation {
  /** What each cell did with the present settings. */
  profiles: Profile[];
  settings: Record<string, string>;
  master: string;
  goal: Goal;
}

const because = (evidence: string, knobs: Knob[]): Knob[] => knobs.map((knob) => ({ ...knob, evidence }));
const largest = (values: number[]): number => Math.max(0, ...values);
const heapKey = (master: string): string => `spark.${isLocal(master) ? 'driver' : 'executor'}.memory`;
const heapBytes = (key: string, settings: Situation['settings']): number =>
  parseSize(settings[key] ?? '1g', MIB) ?? 1024 * MIB;

function shuffleKnobs({ profiles, settings, master }: Situation, cores: number): Knob[] {
  const shuffles = profiles
    .flatMap((one) => one.shuffles)
    .filter(({ name }) => !name.includes('SinglePartition'));
  if (shuffles.length === 0) return [];
  const bytes = largest(shuffles.map((shuffle) => shuffle.bytes));
  const spills = profiles.some(({ stages }) => stages.some(({ spillBytes }) => spillBytes > 0));
  const fitting = cores * Math.ceil(((spills ? 4 : 1) * bytes + 1) / PARTITION_BYTES / cores);
  const isLarge = bytes >= LARGE_BYTES;
  const evidence = `the largest shuffle moves ${formatBytes(bytes)} on ${plural(cores, 'core')}${spills ? ', and a stage spills' : ''}`;
  return because(evidence, [
    ...knobOf(
      PARTITIONS,
      [fitting, 4 * fitting, ...(fitting >= 200 || Number(settings[PARTITIONS]) > 200 ? [200] : [])],
      settings,
      fitting,
    ),
    ...knobOf(ADAPTIVE, ['true', 'false'], settings, 'true'),
    ...(spills || bytes > cores * PARTITION_BYTES ? knobOf(ADVISORY, ['16m', '256m'], settings) : []),
    // On one machine nothing crosses a network.
    ...(isLarge
      ? isLocal(master)
        ? knobOf(COMPRESSES, ['true', 'false'], settings)
        : knobOf(CODEC, ['lz4', 'zstd'], settings)
      : []),
  ]);
}

function joinKnobs({ profiles, settings, master }: Situation): Knob[] {
  const names = profiles.flatMap(({ joins }) => joins.map(({ name }) => name));
  if (!names.some((name) => /^(SortMerge|ShuffledHash)Join$/.test(name))) return [];
  // The driver builds each broadcast, and every executor holds it.
  const heap = Math.min(heapBytes(heapKey(master), settings), heapBytes('spark.driver.memory', settings));
  const present = parseSize(settings[BROADCAST] ?? DEFAULTS[BROADCAST], 1) ?? 0;
  const higher = [10, 64, 256]
    .filter(
      (size) => size * MIB > present && size * MIB <= Math.max(10 * MIB, BROADCAST_SHARE_OF_HEAP * heap),
    )
    .map((size) => `${size}m`);
  return because('a join shuffles both of its sides', [
    ...knobOf(BROADCAST, higher, settings, higher[0]),
    ...(names.includes('SortMergeJoin') ? knobOf(PREFERS_SORTING, ['false'], settings, 'false') : []),
  ]);
}

/** `written` gives a size in MiB as the setting takes it. */
function splitKnob(
  key: string,
  scans: Profile['scans'],
  settings: Situation['settings'],
  written: (size: number) => string | number,
): Knob[] {
  const bytes = largest(scans.map((scan) => scan.bytes ?? 0));
  // Iceberg's default is the same as Spark's.
  const present = parseSize(settings[key] ?? DEFAULTS[SPLIT], 1) ?? 0;
  // A size above the largest scan splits nothing, like the next one up.
  const sizes = [32, 128, 512].filter((size) => Math.min(size * MIB, present) < bytes);
  const guess = present < LARGE_BYTES ? written(128) : undefined;
  return because(
    `the largest scan reads ${formatBytes(bytes)}`,
    knobOf(key, sizes.map(written), settings, guess),
  );
}

function scanKnobs({ profiles, settings }: Situation): Knob[] {
  const scans = profiles.flatMap((one) => one.scans);
  const ofFiles = scans.filter(({ iceberg }) => !iceberg);
  const ofIceberg = scans.filter(({ iceberg }) => iceberg);
  return [
    ...splitKnob(SPLIT, ofFiles, settings, (size) => `${size}m`),
    ...splitKnob(ICEBERG_SPLIT, ofIceberg, settings, (size) => size * MIB),
  ];
}

/** With less of the cluster, a query may cost less though it takes longer. */
function sizeKnobs({ profiles, settings, master }: Situation): Knob[] {
  const heap = heapBytes(heapKey(master), settings);
  const heaps = [heap / 2, heap / 4]
    .filter((size) => size >= LEAST_HEAP)
    .map((size) => `${Math.floor(size / MIB)}m`);
  const executors = largest(profiles.map((one) => one.executors));
  const fewer = isLocal(master)
    ? []
    : [Math.floor(executors / 2), Math.floor(executors / 4)].filter((count) => count >= 1);
  return [
    ...knobOf(EXECUTORS, fewer, { [EXECUTORS]: String(executors) }),
    ...knobOf(heapKey(master), heaps, settings),
  ];
}

/** Only those that the first run shows could matter. */
export function chosenKnobs(situation: Situation): Knob[] {
  const { profiles, settings, goal } = situation;
  const cores = Math.max(1, largest(profiles.map((one) => one.cores)));
  const arrowRows = sum(
    profiles.flatMap(({ udfs }) =>
      udfs.map(({ name, rows = 0 }) => (name.startsWith('BatchEval') ? 0 : rows)),
    ),
  );
  return [
    ...(goal === 'cost' ? because('less of the cluster may cost less', sizeKnobs(situation)) : []),
    ...shuffleKnobs(situation, cores),
    ...joinKnobs(situation),
    ...scanKnobs(situation),
    ...(arrowRows > Number(DEFAULTS[ARROW_BATCH])
      ? because(
          `Arrow UDFs get ${formatCount(arrowRows)} rows`,
          knobOf(ARROW_BATCH, [10_000, 50_000, 2000], settings),
        )
      : []),
  ];
}
