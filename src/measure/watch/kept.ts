// Makes one run of the queries' results, and keeps its folder free of any others.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { glob } from 'tinyglobby';
import { distinct, sum } from '../../base/lists.js';
import { filesOf } from '../../driver/folder.js';
import type { ApplicationRecord, Cell, Run } from '../../results/types.js';
import type { RunState } from '../state.js';
import type { QueryVersion, Version } from './version.js';
import { SHORT_MEMORY } from './warm.js';

/** A query's own small run, and the version of the query that it is of. */
export interface KeptQuery extends Pick<QueryVersion, 'digest' | 'code'> {
  run: Run;
  /** What it names in the run folder. */
  files: string[];
  tables: string[];
}

export function keptOf({ digest, code, cells }: QueryVersion, { run, files }: RunState): KeptQuery {
  const later = run.cells.flatMap(({ unverified }) => unverified?.answers ?? []).map(({ answer }) => answer);
  const named = [
    ...run.cells.map(({ answer }) => answer?.file),
    ...later.flatMap((answer) => [answer, ...(answer.others ?? [])]).map(({ arrow }) => arrow),
  ];
  const tables = distinct(cells.flatMap(({ planned }) => planned.variant.tables));
  return { digest, code, run, tables, files: [...files.keys(), ...named.flatMap((path) => path ?? [])] };
}

const lastBlock = ({ cells }: Run): number =>
  Math.max(0, ...cells.flatMap(({ samples }) => samples.map(({ block = 0 }) => block)));

/** Blocks are numbered through a whole run. */
function afterBlock(cell: Cell, last: number): Cell {
  return { ...cell, samples: cell.samples.map((one) => ({ ...one, block: one.block && one.block + last })) };
}

/** `kept` has only results that hold for this version. The other queries' cells are pending. */
export function wholeRun(
  { run, queries }: Version,
  kept: ReadonlyMap<string, KeptQuery>,
  applications: ApplicationRecord[],
): Run {
  const cells = [...run.cells];
  const parts: Run[] = [];
  for (const query of queries) {
    const part = kept.get(query.id)?.run;
    if (!part) continue;
    const blocks = sum(parts.map(lastBlock));
    query.cells.forEach(({ at }, own) => (cells[at] = afterBlock(part.cells[own] as Cell, blocks)));
    parts.push(part);
  }
  const most = (count: 'trials' | 'warmups' | 'samples'): number =>
    Math.max(0, ...parts.map(({ method }) => method[count]));
  const isComplete = parts.filter(({ status }) => status === 'complete').length === queries.length;
  const imported = parts.flatMap(({ resume }) => Object.entries(resume?.imported ?? {}));
  return {
    ...run,
    status: isComplete ? 'complete' : 'partial',
    finishedAt: isComplete ? new Date().toISOString() : undefined,
    environment: { ...run.environment, benchConf: { ...SHORT_MEMORY, ...run.environment.benchConf } },
    method: { ...run.method, trials: most('trials'), warmups: most('warmups'), samples: most('samples') },
    cells,
    applications,
    measuredSeconds: sum(parts.map(({ measuredSeconds = 0 }) => measuredSeconds)),
    warnings: distinct([run, ...parts].flatMap(({ warnings }) => warnings)),
    typedWarnings: parts.flatMap(({ typedWarnings }) => typedWarnings),
    resume: run.resume && { ...run.resume, imported: Object.fromEntries(imported) },
  };
}

/** Removes every answer and plan that none of `kept` names. */
export async function removeUnnamed(dir: string, kept: KeptQuery[]): Promise<void> {
  const named = new Set(kept.flatMap(({ files }) => files));
  const found = await glob(['answers/**', 'plans/**', 'jobs/*/*.arrow'], {
    cwd: dir,
    followSymbolicLinks: false,
  });
  for (const path of found.filter((one) => !named.has(one))) await rm(join(dir, path), { force: true });
}

export async function removeApplication(dir: string, id: string): Promise<void> {
  const { dir: job, logFile, eventLogDir } = filesOf(dir, id);
  for (const path of [job, logFile, eventLogDir]) await rm(path, { recursive: true, force: true });
}
