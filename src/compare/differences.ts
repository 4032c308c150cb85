import { formatBytes, formatCount, plural } from '../base/units.js';
import type { Topic } from '../eventlog/diff/excess/excess.js';
import { causesAmong, changesBetween, type WorkChange } from '../eventlog/diff/changes.js';
import { splitTaskTime } from '../eventlog/metrics.js';
import type { Metrics } from '../eventlog/types.js';
import { formatMs } from '../eventlog/wording.js';
import type { Cell } from '../results/types.js';
import { median } from '../stats/basics.js';
import { summarize } from './summary.js';

type Measured = Metrics & { wallMs: number };

interface Observation {
  topic?: Topic;
  text: string;
}

interface Fact {
  topic?: Topic;
  of: (sample: Measured) => number;
  /** The smallest excess that is worth a mention. Facts are ranked by how many of these they exceed by. */
  step: number;
  say: (slower: string, fastest: string) => string;
  format: (value: number) => string;
  /** A finding that gives this figure for one sample, and what to say instead of a second figure beside it. */
  beside?: { finding: string; words: string };
}

const LEAST_RATIO = 1.5;
const MOST_OBSERVATIONS = 2;
const TIME_STEP_MS = 20;

const whole = (value: number): string => formatCount(Math.round(value));

function fact(of: Fact['of'], step: number, format: Fact['format'], before: string, after = ''): Fact {
  return { of, step, format, say: (slower, fastest) => `${before} ${slower}${after}, not ${fastest}` };
}

/** How much work was done. The steps are of roughly equal cost. */
const WORK: Fact[] = [
  { topic: 'reads', ...fact((sample) => sample.inputBytes, 200e3, formatBytes, 'reads') },
  { topic: 'shuffles', ...fact((sample) => sample.shuffleWriteBytes, 200e3, formatBytes, 'shuffles') },
  {
    topic: 'spills',
    ...fact((sample) => sample.diskSpillBytes, 100e3, formatBytes, 'spills'),
    beside: { finding: 'spill', words: 'spills more' },
  },
  { topic: 'writes', ...fact((sample) => sample.outputBytes, 100e3, formatBytes, 'writes') },
  { topic: 'writes', ...fact((sample) => sample.outputRecords, 50e3, whole, 'writes', ' rows') },
  { topic: 'writes', ...fact((sample) => sample.outputFiles ?? NaN, 2, whole, 'writes', ' files') },
  { topic: 'reads', ...fact((sample) => sample.inputRecords, 100e3, whole, 'reads', ' rows') },
  { topic: 'tasks', ...fact((sample) => sample.tasks, 8, whole, 'runs', ' tasks') },
  { topic: 'tasks', ...fact((sample) => sample.jobs, 2, whole, 'runs', ' jobs') },
];

const time = (of: Fact['of'], before: string, after: string): Fact =>
  fact(of, TIME_STEP_MS, formatMs, before, after);

/** Where the time went. */
const TIME: Fact[] = [
  time((sample) => splitTaskTime(sample).cpuMs, 'uses', ' of JVM CPU'),
  {
    ...time((sample) => splitTaskTime(sample).otherMs, 'spends', ' of task time outside the JVM'),
    beside: { finding: 'outside-jvm', words: 'spends more task time outside the JVM' },
  },
  {
    ...time((sample) => sample.gcMs, 'spends', ' in GC'),
    beside: { finding: 'gc-pressure', words: 'spends more time in GC' },
  },
  time((sample) => sample.shuffleWaitMs, 'waits', ' for shuffle data'),
  time((sample) => sample.wallMs - sample.jobMs, 'spends', ' on the driver'),
];

function measured(cell: Cell): Measured[] {
  return cell.samples.flatMap(({ metrics, seconds, flags }) =>
    metrics && !flags?.includes('dropped-events') ? [{ ...metrics, wallMs: seconds * 1000 }] : [],
  );
}

/** The facts on which the slower cell's median clearly exceeds the fastest's, the widest gap first. */
function exceeded(facts: Fact[], slower: Measured[], fastest: Measured[], found: string[]): Observation[] {
  if (slower.length === 0 || fastest.length === 0) return [];
  return facts
    .map((one) => ({ ...one, more: median(slower.map(one.of)), less: median(fastest.map(one.of)) }))
    .filter(({ more, less, step }) => more >= LEAST_RATIO * less && more - less >= step)
    .sort((a, b) => (b.more - b.less) / b.step - (a.more - a.less) / a.step)
    .map(({ topic, more, less, say, format, beside }) => ({
      topic,
      text: beside && found.includes(beside.finding) ? beside.words : say(format(more), format(less)),
    }));
}

/** The joins of `these` that are left when each is paired off with an equal one of `those`. */
function unmatched(these: string[], those: string[]): string {
  const left = [...these];
  for (const join of those) if (left.includes(join)) left.splice(left.indexOf(join), 1);
  return [...new Set(left)].join(' and ');
}

function setup(slower: Cell, fastest: Cell): Observation[] {
  const [own, other] = [unmatched(slower.joins, fastest.joins), unmatched(fastest.joins, slower.joins)];
  const found: Observation[] =
    own && other ? [{ topic: 'joins', text: `joins by ${own}, not ${other}` }] : [];
  if (slower.executors && fastest.executors && slower.executors !== fastest.executors) {
    const text = `has ${plural(slower.executors, 'executor')}, not ${fastest.executors}`;
    found.push({ topic: 'executors', text });
  }
  return found;
}

const secondsOf = (cell: Cell): number => summarize(cell)?.seconds ?? 0;

/**
 * What in the event logs could account for the time by which `slower` is behind, the likeliest first.
 * Undefined if a cell is from a release that kept too little to tell.
 */
export function causesOf(
  slower: Cell,
  faster: Cell,
  extraSeconds = secondsOf(slower) - secondsOf(faster),
): WorkChange[] | undefined {
  if (!slower.profile || !faster.profile) return undefined;
  const extraMs = 1000 * extraSeconds;
  return extraMs > 0 ? causesAmong(changesBetween(faster.profile, slower.profile, extraMs), extraMs) : [];
}

/** The one or two measured facts that most set `slower` apart. They are observations, not proven causes. */
export function differences(slower: Cell, fastest: Cell): string[] {
  const found = [slower, fastest].flatMap(({ findings = [] }) => findings.map(({ kind }) => kind));
  const evidence = [measured(slower), measured(fastest), found] as const;
  const [work, times] = [exceeded(WORK, ...evidence), exceeded(TIME, ...evidence)];
  // One fact of each kind says more than two of one kind, which tend to move together.
  const ranked = [...setup(slower, fastest), ...work.slice(0, 1), ...times.slice(0, 1), ...work.slice(1)];
  const [cause] = causesOf(slower, fastest) ?? [];
  // A fact on the topic of the cause would say the same again.
  const texts = ranked.filter(({ topic }) => !topic || topic !== cause?.topic).map(({ text }) => text);
  return (cause ? [cause.message, ...texts] : texts).slice(0, MOST_OBSERVATIONS);
}
