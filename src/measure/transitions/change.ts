// What the functions that change one cell share. Each of them returns a new cell.
import { digestOf } from '../../base/digest.js';
import { fitName, safeName } from '../../base/files.js';
import { distinct } from '../../base/lists.js';
import type { Cell, CellStatus, Method, Problem } from '../../results/types.js';
import { isMeasurable, type ReadyCell, type RunFile } from '../state.js';

/** A cell, and the files that it now names. */
export interface Change {
  record: Cell;
  files?: [path: string, file: RunFile][];
}

/** Where an execution took place. */
export interface Place {
  cell: ReadyCell;
  application: string;
  trial: number;
  method: Method;
}

/** Readable, and short enough for any file system. */
export function fileStem({ id }: ReadyCell): string {
  return `${fitName([...safeName(id.replaceAll(' ', '_'))].slice(0, 60).join(''), 200)}.${digestOf(id).slice(0, 6)}`;
}

/** The first problem is the one that stands. */
export function stopped(record: Cell, status: CellStatus, problem: Problem): Cell {
  return isMeasurable(record) ? { ...record, status, problem } : record;
}

/** Each of `found` completes a sentence about the variant, which all its cells then share. */
export function warned(record: Cell, { against }: ReadyCell, found: string[] = []): Cell {
  if (found.length === 0) return record;
  const name = `${record.query} ${record.variant}${against ? ' (--against)' : ''}`;
  return {
    ...record,
    warnings: distinct([...(record.warnings ?? []), ...found.map((one) => `${name}: ${one}.`)]),
  };
}
