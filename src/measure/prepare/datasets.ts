// Gives each cell the forms of its tables.
import { digestOf } from '../../base/digest.js';
import { distinct } from '../../base/lists.js';
import type { RowsRequest } from '../../dataset/check.js';
import { formKey } from '../../dataset/forms.js';
import type { Dataset, Reader } from '../../dataset/types.js';
import type { JobTable } from '../../driver/tables.js';
import type { PlannedCell } from '../../suite/matrix/cells.js';
import type { Suite } from '../../suite/model/types.js';
import type { Request } from '../request.js';

/** Cells of one suite that read the same data. */
export interface Batch {
  suite: Suite;
  against: boolean;
  cells: PlannedCell[];
  source: RowsRequest;
}

export function batchesOf(suite: Suite, all: PlannedCell[], against: boolean, request: Request): Batch[] {
  const scaleOf = (cell: PlannedCell): number | undefined => cell.scale ?? request.scale;
  return distinct(all.map(scaleOf)).map((scale) => {
    const cells = all.filter((cell) => scaleOf(cell) === scale);
    const tables = distinct(cells.flatMap(({ variant }) => variant.tables));
    return {
      suite,
      against,
      cells,
      source: { suite, tables, scale, dataDir: request.data, skipBadRows: request.skipBadRows },
    };
  });
}

/** Nothing is written for a cell that will not run. */
export function tableReaderOf({ variant, format, asStored, layouts, inapplicable }: PlannedCell): Reader {
  const tables = inapplicable === undefined ? variant.tables : [];
  return { tables, format, asStored, isApplication: variant.kind === 'submit', layouts };
}

/** `key` is the same for cells that read the same. */
export function tablesOf(
  cell: PlannedCell,
  dataset: Dataset,
): { key: string; tables: Record<string, JobTable>; cautions: string[] } {
  const reader = tableReaderOf(cell);
  const forms = reader.tables.flatMap((name) => {
    const form = dataset.tables[name]?.forms[formKey(reader, name)];
    return form ? [{ name, ...form }] : [];
  });
  const tables = Object.fromEntries(forms.map(({ name, job }) => [name, job]));
  return {
    key: `${dataset.key} ${digestOf(tables)}`,
    tables,
    cautions: forms.flatMap(({ caution }) => caution ?? []),
  };
}
