// A guess at the formats that a cell uses, made before Spark starts. It only fetches jars.
import { distinct } from '../../base/lists.js';
import type { PlannedCell } from '../../suite/matrix/cells.js';
import type { TableFormat } from '../../suite/model/types.js';
import { filled } from '../../suite/scan/variables.js';
import { formatCalled } from './names.js';
import { cluesInPython } from './python.js';
import { cluesInPieces, cluesInSql } from './sql.js';

/** `modules` are the user's own that it imports, each named by its path from the folder that has it. */
export function formatsInCode(
  { variant, params }: PlannedCell,
  modules: { name: string; source: string }[],
): TableFormat[] {
  const ownsDelta = modules.some(({ name }) => /^delta[./]/.test(name));
  const given = [
    ...Object.values(params).map(String),
    ...Object.values(variant.variables ?? {}),
    ...variant.args.map((arg) => arg.replace(/^-[\w-]+=/, '')),
  ];
  const clues = [
    ...[variant, variant.setup ?? []]
      .flat()
      .map(({ kind, source, variables }) =>
        kind === 'sql'
          ? cluesInSql(filled(source, variables))
          : cluesInPython(filled(source, variables), ownsDelta),
      ),
    ...modules.map(({ source }) => cluesInPython(source, ownsDelta)),
    ...given.map((value) => ({ ...cluesInPieces(value), values: [value] })),
  ];
  const held = clues.some(({ hasVariable }) => hasVariable) ? clues.flatMap(({ values }) => values) : [];
  return distinct([...clues.flatMap(({ formats }) => formats), ...held.flatMap(formatCalled)]);
}
