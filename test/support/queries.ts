// Builds one suite of many small queries, so that they share a Spark application.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { bench, resultsIn, scratch } from './bench.js';

/** A Python variant with this body. `spark` is its session. */
export const py = (...body: string[]) =>
  `def run(tables, params):\n${body.map((line) => `    ${line}\n`).join('')}`;

export const withSpark = (...body: string[]) =>
  `from pyspark.sql import SparkSession, functions as F\n${py('spark = SparkSession.getActiveSession()', ...body)}`;

/** [kind, source, other keys]. */
export type Written = [string, string, object?];

export class Queries {
  readonly queries: Record<string, object> = {};

  constructor(
    readonly files: Record<string, string> = {},
    private readonly top: object = {},
  ) {}

  readonly add = (id: string, variants: Record<string, Written>, keys = {}) => {
    const declared = Object.entries(variants).map(([name, [kind, source, more]]) => {
      const file = `${id}_${name}.${kind === 'sql' ? 'sql' : 'py'}`;
      this.files[file] = source;
      return [name, { [kind]: file, ...more }];
    });
    this.queries[id] = { ...keys, variants: Object.fromEntries(declared) };
  };

  /** Writes the suite into `folder` of a new folder, and returns where it is. */
  write(folder = '.'): string {
    const suite = stringify({ version: 1, name: 'many', ...this.top, queries: this.queries });
    const all = Object.entries({ ...this.files, 'suite.yaml': suite });
    return join(scratch(Object.fromEntries(all.map(([name, text]) => [join(folder, name), text]))), folder);
  }

  async run(flags: string[], { cwd = this.write(), env = {} } = {}) {
    const ended = await bench(['run', 'suite.yaml', '--out', 'run', ...flags], { cwd, env });
    if (ended.exitCode! > 1) throw new Error(`exit ${ended.exitCode}: ${ended.stderr}`);
    const dir = join(cwd, 'run');
    const run = resultsIn(dir);
    const cellsOf = (id: string) => run.cells.filter(({ query }) => query === id);
    const stdout = String(ended.stdout);
    return {
      ...{ cwd, dir, run, ended, stdout, stderr: String(ended.stderr) },
      cell: (id: string, variant: string) => cellsOf(id).find((cell) => cell.variant === variant)!,
      statuses: (id: string) => Object.fromEntries(cellsOf(id).map((cell) => [cell.variant, cell.status])),
      /** Such as "2 variants agree, 1 row". */
      heading: (id: string) => new RegExp(`^${id} +(.*)`, 'm').exec(stdout)![1],
      read: (path: string) => readFileSync(join(dir, path), 'utf8'),
    };
  }
}

export type Ran = Awaited<ReturnType<Queries['run']>>;

export const counts = (trials: number, warmups: number, samples: number) =>
  Object.entries({ trials, warmups, samples }).flatMap(([flag, count]) => [`--${flag}`, String(count)]);
