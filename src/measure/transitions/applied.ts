// Holds what a cell asked for against what the event log saw.
import { secretsIn } from '../../base/secrets.js';
import type { Evidence } from '../../driver/types.js';
import { isLocal } from '../../cluster/options.js';
import { nativeShare } from '../../eventlog/plan/names.js';
import type { SampleEvidence } from '../../eventlog/sample.js';
import type { Cell, Problem } from '../../results/types.js';
import type { ReadyCell } from '../state.js';
import { stopped, warned } from './change.js';

function planProblem({ executors = 0, joins }: Cell, { planned }: ReadyCell): Problem | undefined {
  if (planned.executors !== undefined && executors !== planned.executors) {
    return {
      message: `${planned.executors} executors were asked for, and ${executors} ran`,
      remedy:
        executors < planned.executors
          ? 'Ask for fewer, or for smaller ones with --conf spark.executor.memory and spark.executor.cores.'
          : 'Remove what sets their number in its code.',
    };
  }
  const { join: wanted } = planned.variant;
  if (!wanted || joins.includes(wanted)) return undefined;
  return {
    message: `the final plan must show ${wanted}, and it shows ${joins.join(', ') || 'no join'}`,
    remedy: "Change the variant's settings or hints, or its `join`.",
  };
}

/** The user's own application can set its own master and settings, which win over spark-submit's. */
function withOwnSettings(before: Cell, cell: ReadyCell, settings: ReadonlyMap<string, string>): Cell {
  const { target, conf } = cell.runtime;
  const master = settings.get('spark.master') ?? target.master;
  let record = before;
  const report = (message: string, isFault: boolean): void => {
    record = isFault
      ? stopped(record, 'not-applied', { message, remedy: 'Remove that from its code.' })
      : warned(record, cell, [message]);
  };
  if (master !== target.master)
    report(
      `it sets its own master, so it ran on ${master} and not on ${target.master}`,
      !isLocal(target.master),
    );
  // Spark rewrites lists of files, so only a plain value can be compared.
  const plain = Object.entries(conf).filter(
    ([key, value]) => !/[/,]/.test(value) && secretsIn(key, value).length === 0,
  );
  for (const [key, wanted] of plain) {
    const found = settings.get(key) ?? wanted;
    if (
      found.toLowerCase() !== wanted.trim().toLowerCase() &&
      !/redacted|JavaOptions|driver\.python/.test(found + key)
    )
      report(`it sets ${key} to ${found} itself, in place of ${wanted}`, key in record.config);
  }
  return record;
}

/** `seen` is of one sample in this application. */
export function checkOperators(
  record: Cell,
  { planned }: ReadyCell,
  seen: SampleEvidence,
  { complaints = [] }: Evidence,
  log: string,
): Cell {
  const mark = planned.added?.operators;
  if (!mark) return record;
  const native = nativeShare(seen.plan ?? '', mark);
  if (native.operators > 0) return { ...record, native: record.native ?? native };
  const reason = complaints.find((line) => line.toLowerCase().includes(mark.toLowerCase()));
  return stopped({ ...record, native }, 'not-applied', {
    message: `preset ${planned.preset} must show ${mark} in the final plan, and no operator has that name${reason ? `. The log says: ${reason}` : ''}`,
    remedy: `Check the preset's jars and settings. If ${mark} cannot run this query, list the cell under \`inapplicable\`.`,
    log,
  });
}

export function checkApplied(before: Cell, cell: ReadyCell, { settings }: Evidence): Cell {
  const record = settings ? withOwnSettings(before, cell, settings) : before;
  const problem = planProblem(record, cell);
  return problem ? stopped(record, 'not-applied', problem) : record;
}

/** For samples of which the event log says nothing. A check that could not be made has not passed. */
export function withoutEvidence(
  record: Cell,
  { planned }: ReadyCell,
  cause = 'the event log lacks its samples',
): Cell {
  const asked = [
    planned.variant.join && 'its join',
    planned.executors !== undefined && 'its number of executors',
    planned.added?.operators && 'its operators',
  ].find(Boolean);
  if (!asked) return record;
  return stopped(record, 'not-applied', {
    message: `${asked} could not be checked: ${cause}`,
    remedy: 'Leave spark.eventLog.* and the run folder alone while it runs, and run it again.',
  });
}
