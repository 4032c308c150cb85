// What must hold before cells that write can be measured.
import { InputError } from '../../base/errors.js';
import type { Target } from '../../cluster/types.js';
import { soleUri, type JobTable } from '../../driver/tables.js';
import type { PlannedCell } from '../../suite/matrix/cells.js';
import { tableIn } from '../../suite/model/arguments.js';
import type { TableFormat } from '../../suite/model/types.js';

function writes({ variant: { setup, output }, sink }: PlannedCell): boolean {
  return setup !== undefined || output !== undefined || (sink !== 'collect' && sink !== 'discard');
}

/** Otherwise each executor would write to its own disk, and the rows would seem to be missing. */
export function checkCanWrite(cells: PlannedCell[], { shared, master }: Target): void {
  const cell = cells.find(writes);
  if (!cell || shared) return;
  throw new InputError(
    `${cell.query.id} writes, and the executors of ${master} share no folder with this machine`,
    'Give them one with --hdfs.',
  );
}

/** That of its output, or else of its sink. */
export function formatWritten({ variant: { output }, sink }: PlannedCell): TableFormat[] {
  if (output) return output.format ? [output.format] : [];
  return sink === 'collect' || sink === 'discard' ? [] : [sink];
}

export function checkArguments({ query, variant }: PlannedCell, tables: Record<string, JobTable>): void {
  for (const name of variant.args.flatMap((arg) => tableIn(arg) ?? [])) {
    const table = tables[name];
    if (!table || soleUri(table) !== undefined) continue;
    throw new InputError(
      `${query.id} ${variant.id} takes table ${name} as one argument, and no one folder holds just its files`,
      'Put them in a folder by themselves, and declare that.',
    );
  }
}
