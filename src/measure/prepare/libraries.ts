import { basename, isAbsolute } from 'node:path';
import { groupBy } from '../../base/lists.js';
import { redact } from '../../base/secrets.js';
import { formatsInCode } from '../../driver/formats/cell.js';
import type { VariantRecord } from '../../results/types.js';
import type { PlannedCell } from '../../suite/matrix/cells.js';
import type { Additions, TableFormat } from '../../suite/model/types.js';
import { modulesOf, shortDigest } from './helpers.js';

/** As a run records them, with a digest beside each local file. */
export async function librariesOf({
  jars = [],
  packages = [],
  requirements,
}: Additions): Promise<VariantRecord['libraries']> {
  const named = async (jar: string): Promise<string> =>
    isAbsolute(jar) ? `${basename(jar)} ${await shortDigest(jar)}` : jar;
  const lists = {
    jars: await Promise.all(jars.map(named)),
    packages,
    requirements: requirements?.pinned ?? [],
  };
  const given = Object.entries(lists).filter(([, items]) => items.length > 0);
  if (given.length === 0) return undefined;
  return Object.fromEntries(
    given.map(([key, items]) => [key, items.map((item) => redact('', item)).join(', ')]),
  );
}

/** The formats that each cell's code seems to use. */
export async function formatsByCell(
  cells: PlannedCell[],
  imports: string[],
): Promise<Map<PlannedCell, TableFormat[]>> {
  const formats = new Map<PlannedCell, TableFormat[]>();
  for (const [variant, own] of groupBy(cells, (cell) => cell.variant)) {
    const modules = await modulesOf([variant], imports);
    for (const cell of own) formats.set(cell, formatsInCode(cell, modules));
  }
  return formats;
}
