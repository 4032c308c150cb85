// A plan as a tree, with each operator's figures.
import { formatBytes, formatCount } from '../../base/units.js';
import { roleOf } from '../../eventlog/plan/names.js';
import { branchesOf, scanName, type Branch } from '../../eventlog/plan/tree.js';
import type { Operator } from '../../eventlog/types.js';
import { formatMs, shortened } from '../../eventlog/wording.js';
import type { Shape } from '../document.js';
import { known, tableOf, type TextTable } from './table.js';

const MOST_OPERATORS = 500;
const MOST_TEXT = 240;
/** Only a branch indents, so that a long plan stays narrow. */
const MOST_LEVELS = 16;

export const OPERATORS_NOTE =
  'Rows flow upwards. Times are summed over tasks. One in brackets is for the operator together with those below it that Spark compiled into one function.';

/** The lines that join each operator to the one that it feeds. */
function branchLines(operators: Operator[]): string[] {
  const below = new Map<Branch | undefined, string>();
  return branchesOf(operators).map((branch) => {
    const start = below.get(branch.parent) ?? '';
    const siblings = branch.parent?.inputs ?? [];
    const forks = siblings.length > 1 && start.length < 3 * MOST_LEVELS;
    const [own, under] = !forks ? ['', ''] : siblings.at(-1) === branch ? ['└─ ', '   '] : ['├─ ', '│  '];
    below.set(branch, start + under);
    return start + own;
  });
}

function labelOf(operator: Operator): string {
  const { name, text, table } = operator;
  // How a broadcast is hashed takes many lines, and says nothing of its cost.
  if (!table) return text.replace(/(?<=BroadcastExchange) .*/, '');
  if (roleOf(name) !== 'scan') return `${name} to ${table}`;
  return `${scanName(operator)} ${text.slice(Math.max(0, text.indexOf('[')))}`;
}

type OperatorTree = Extract<Shape, { shape: 'tree' }>;

export function operatorTree(all: Operator[], most = MOST_OPERATORS): OperatorTree {
  const operators = all.slice(0, most);
  const branches = branchLines(all);
  const time = ({ ms, fusedMs }: Operator): string =>
    [known(ms, formatMs), known(fusedMs, (fused) => `(${formatMs(fused)})`)].filter(Boolean).join(' ');
  return {
    shape: 'tree',
    figures: tableOf(operators, [
      ['stage', ({ stages }) => (stages.length > 2 ? `${stages[0]},...` : stages.join()), 'number'],
      ['rows', ({ rows }) => known(rows, formatCount), 'number'],
      ['bytes', ({ bytes }) => known(bytes, formatBytes), 'number'],
      ['files', ({ files }) => known(files, formatCount), 'number'],
      ['spill', ({ spillBytes }) => (spillBytes ? formatBytes(spillBytes) : ''), 'number'],
      ['time', time, 'number'],
    ]),
    lines: operators.map((operator, at) => ({
      branch: branches[at] ?? '',
      label: shortened(labelOf(operator), MOST_TEXT),
    })),
    leftOut: all.length - operators.length,
  };
}

/** The same as one table. */
export function operatorsTable({ figures, lines, leftOut }: OperatorTree): TextTable {
  const rows = lines.map(({ branch, label }, at) => [...(figures.rows[at] ?? []), branch + label]);
  const more = [...figures.columns.map(() => ''), `and ${formatCount(leftOut)} more`];
  return { columns: [...figures.columns, { name: 'operator' }], rows: leftOut > 0 ? [...rows, more] : rows };
}
