// The cells of a tuning run: each with the present settings, and then each tuned.
import { InputError } from '../base/errors.js';
import { distinct } from '../base/lists.js';
import { isWhole } from '../driver/workloads.js';
import type { Setup } from '../measure/prepare/setup.js';
import type { ReadyCell } from '../measure/state.js';
import { SETTINGS_AXIS } from '../results/cells.js';
import type { Suite } from '../suite/model/types.js';
import { EXECUTORS } from './knobs.js';
import type { Conf } from './search/series.js';

/** The suite as tuning runs it. Refuses, before anything runs, what could not be tuned safely. */
export function tunable(suite: Suite, knobs: string[]): Suite {
  const { queries, measure } = suite;
  for (const { id, deterministic, vary, variants } of queries) {
    const refuse = (cause: string, remedy: string): never => {
      throw new InputError(
        `${id} cannot be tuned: ${cause}`,
        `${remedy}${queries.length > 1 ? ' Or choose other queries with --query.' : ''}`,
      );
    };
    if (deterministic === false)
      refuse(
        'its answer is not checked, so no setting could be shown to keep it',
        'Use `ignore` for the columns that vary.',
      );
    const axis = Object.keys(vary).find((name) => knobs.includes(name));
    if (axis)
      refuse(
        `the suite varies ${axis}, which is also a knob`,
        'Remove that axis, or name other knobs with --knob.',
      );
    const whole = variants.find(({ kind }) => kind === 'submit');
    if (whole)
      refuse(
        `${whole.id} is a whole application, whose executions cannot be raced`,
        'Compare settings for it with bench run --vary.',
      );
  }
  // Tuning chooses its own counts, which are too many for real writes.
  return { ...suite, allowWrites: [], measure: { timeoutSeconds: measure.timeoutSeconds } };
}

export function withConf(
  setup: Pick<Setup, 'remake'>,
  cell: ReadyCell,
  conf: Conf,
  side = 'tuned',
): ReadyCell {
  const { [EXECUTORS]: executors, ...settings } = conf;
  const { planned } = cell;
  const made = setup.remake(cell, {
    ...planned,
    config: { ...planned.config, [SETTINGS_AXIS]: side },
    conf: { ...planned.conf, ...settings },
    executors: executors === undefined ? planned.executors : Number(executors),
  });
  if (isWhole(made.workload)) return made;
  // A variant that sets a knob itself is then found out.
  const varied = distinct([
    ...made.workload.varied,
    ...Object.keys(settings).filter((key) => !isWhole(made.workload) && key in made.workload.conf),
  ]);
  return { ...made, workload: { ...made.workload, varied } };
}

/** Only the cells that apply, each marked as having the present settings. */
export function asPresent(setup: Setup): Setup {
  const applying = setup.cells.filter(({ planned }) => planned.inapplicable === undefined);
  if (distinct(applying.map(({ runtimeKey }) => runtimeKey)).length > 1)
    throw new InputError(
      'these cells start Spark in different ways, so they have no one set of present settings',
      'Choose cells that start alike, with --query and --variant.',
    );
  const cells = applying.map((cell) => withConf(setup, cell, {}, 'present'));
  const today = cells.flatMap(({ at, planned }) => {
    const record = setup.records.today[at];
    return record ? { ...record, config: planned.config } : [];
  });
  return { ...setup, cells: cells.map((cell, at) => ({ ...cell, at })), records: { today, older: [] } };
}

/** What a cell is called in the search, which is the same on both sides. */
export const searchName = ({ id }: ReadyCell): string => id.replace(/ settings=\w+$/, '');
