import { formatBytes, formatCount, plural } from '../base/units.js';
import type { Analysis } from './analysis.js';
import type { Stage } from './types.js';
import { formatMs, percent, stageNumber } from './wording.js';

/** A log is someone else's file: its text must not steer the terminal. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, ' ');
const bytesOrDash = (bytes: number): string => (bytes > 0 ? formatBytes(bytes) : '-');

function overview({ app, metrics, split, taskTime }: Analysis): string[] {
  const share = (ms: number): string => percent(ms, metrics.runMs);
  const unusual = Object.entries({
    failed: metrics.failedTasks,
    killed: metrics.killedTasks,
    speculative: metrics.speculativeTasks,
  })
    .filter(([, count]) => count > 0)
    .map(([word, count]) => `${formatCount(count)} ${word}`);
  const rows = {
    Spark: `${app.spark || 'unknown'}, ${plural(app.executors, 'executor')}${app.lostExecutors > 0 ? ` (${app.lostExecutors} lost)` : ''}`,
    Work: `${plural(metrics.jobs, 'job')}, ${plural(metrics.stages, 'stage')}, ${plural(metrics.tasks, 'task')}${unusual.length > 0 ? ` (${unusual.join(', ')})` : ''}`,
    Time: `${formatMs(app.seconds * 1000)}: ${formatMs(split.beforeMs)} before the first job, ${formatMs(split.jobsMs)} in jobs, ${formatMs(split.betweenMs)} between, ${formatMs(split.afterMs)} after`,
    'Task time': `${formatMs(metrics.runMs)}: ${share(taskTime.cpuMs)} JVM CPU, ${share(taskTime.gcMs)} GC, ${share(taskTime.shuffleWaitMs)} shuffle wait, ${share(taskTime.otherMs)} outside the JVM`,
    Data: `${formatBytes(metrics.inputBytes)} read, ${formatBytes(metrics.shuffleWriteBytes)} shuffled, ${formatBytes(metrics.diskSpillBytes)} spilled, ${formatBytes(metrics.outputBytes)} written`,
  };
  return [
    `${app.name || 'Unnamed application'}  ${app.id}${app.complete ? '' : '  (in progress or cut short)'}`,
    ...Object.entries(rows).map(([label, text]) => `  ${label.padEnd(10)} ${text}`),
  ];
}

const COLUMNS: Record<string, (stage: Stage) => string> = {
  stage: stageNumber,
  'task time': ({ metrics }) => formatMs(metrics.runMs),
  elapsed: ({ startMs, endMs }) => (endMs === undefined ? '-' : formatMs(endMs - startMs)),
  tasks: ({ metrics }) => formatCount(metrics.tasks),
  input: ({ metrics }) => bytesOrDash(metrics.inputBytes),
  'shuffle in': ({ metrics }) => bytesOrDash(metrics.shuffleReadBytes),
  'shuffle out': ({ metrics }) => bytesOrDash(metrics.shuffleWriteBytes),
  spill: ({ metrics }) => bytesOrDash(metrics.diskSpillBytes),
};

function costliest(stages: readonly Stage[], most: number): string[] {
  if (stages.length === 0) return ['No stage ran.'];
  const shown = stages.toSorted((a, b) => b.metrics.runMs - a.metrics.runMs).slice(0, most);
  const columns = Object.entries(COLUMNS).map(([heading, cell]) => {
    const cells = [heading, ...shown.map(cell)];
    const width = cells.reduce((widest, { length }) => Math.max(widest, length), 0);
    return cells.map((text) => text.padStart(width));
  });
  const names = [
    'name',
    ...shown.map(({ name, status }) => (status === 'complete' ? name : `${name} (${status})`)),
  ];
  return [
    `Costliest stages (${shown.length} of ${formatCount(stages.length)})`,
    ...names.map((name, row) => `  ${[...columns.map((cells) => cells[row]), name].join('  ')}`),
  ];
}

export function renderAnalysis(analysis: Analysis, mostStages: number): string {
  const findings = analysis.findings.flatMap(({ kind, message, remedy }) => [
    `  ${kind}: ${message}`,
    `    ${remedy}`,
  ]);
  return [
    ...overview(analysis),
    '',
    ...costliest(analysis.stages, mostStages),
    '',
    findings.length > 0 ? 'Findings' : 'No findings.',
    ...findings,
  ]
    .map((line) => printable(line).trimEnd())
    .join('\n');
}
