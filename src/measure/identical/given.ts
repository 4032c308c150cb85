// Compares all that the two sides of a cell are given. A reason names a setting, and never its value.
import { isAbsolute, join, relative } from 'node:path';
import { distinct } from '../../base/lists.js';
import { literally } from '../../base/secrets.js';
import type { WorkerWorkload } from '../../driver/workloads.js';
import type { ReadyCell } from '../state.js';
import type { TreeDifference, Trees } from './trees.js';

const isNested = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

/** A path of the copy is the same as that of the working tree. */
async function isSameValue(older: unknown, today: unknown, trees: Trees): Promise<boolean> {
  if (typeof older === 'string' && typeof today === 'string') {
    if (older.replaceAll(trees.copy, () => trees.top) === today) return true;
    return older.startsWith(trees.copy) && isAbsolute(today) && older === (await trees.pathOf(today));
  }
  if (!isNested(older) || !isNested(today)) return older === today;
  for (const key of distinct([older, today].flatMap(Object.keys)))
    if (!(await isSameValue(older[key], today[key], trees))) return false;
  return true;
}

const each = (noun: string, values: object = {}): [string, unknown][] =>
  Object.entries(values).map(([name, value]) => [`${noun} ${name}`, value]);

/** By the words for each. Whatever else a workload holds is compared too. */
function givenTo({ workload, runtime, planned }: ReadyCell): Map<string, unknown> {
  const { source, setup, params, variables, conf, dataset, tables, ...rest } = workload as WorkerWorkload;
  const { python, ...jars } = runtime.libraries ?? { formats: [], jars: [], pyFiles: [] };
  return new Map([
    ['its source', source],
    ['its setup', setup],
    ['the version of Spark', runtime.spark.home],
    ...each('parameter', params),
    ...each('variable', variables),
    ...each('setting', { ...runtime.conf, ...conf }),
    ['a requirement', python],
    ['the list of jars', jars],
    ['a table', [dataset, tables]],
    ['its declaration', [{ ...rest, trees: null }, runtime.executors, planned.variant.join]],
    ['its preset', planned.added?.operators],
  ]);
}

/** The paths of the copy in its settings and libraries, each up to any glob. Spark may read them as it starts. */
function pathsGiven({ runtime, planned }: ReadyCell, copy: string): string[] {
  const { jars = [], pyFiles = [] } = runtime.libraries ?? {};
  const values = [...Object.values({ ...runtime.conf, ...planned.conf }), ...jars, ...pyFiles];
  const inCopy = new RegExp(`${literally(copy)}[^,:#*?{]*`, 'g');
  return values.flatMap((value) => value.match(inCopy) ?? []);
}

/** The paths of the working tree that it spells out, as paths of the copy. No use of today's files is watched. */
function pathsSpelt({ runtime, workload }: ReadyCell, { top, copy }: Trees): string[] {
  const { source, setup, params, variables, conf } = workload as WorkerWorkload;
  const text = JSON.stringify([source, setup?.source, params, variables, conf, runtime.conf]);
  const inTree = new RegExp(`${literally(top)}([^,:#*?{'"\`\\\\\\s]*)`, 'g');
  return Array.from(text.replaceAll(copy, '').matchAll(inTree), ([, rest]) => copy + rest);
}

/** What differs, in a few words. Undefined if nothing does. */
export async function givenDifference(
  [older, today]: [ReadyCell, ReadyCell],
  trees: Trees,
  { paths, links }: TreeDifference,
): Promise<string | undefined> {
  const [before, after] = [givenTo(older), givenTo(today)];
  for (const name of distinct([...after.keys(), ...before.keys()])) {
    if (await isSameValue(before.get(name), after.get(name), trees)) continue;
    const file = relative(trees.copy, await trees.pathOf(today.workload.file));
    return `${name === 'its source' ? file : name} changed`;
  }
  const given = [...pathsGiven(older, trees.copy), ...pathsSpelt(older, trees)];
  const reached = [...paths.map(({ path }) => path), ...links].find((path) => {
    const place = join(trees.copy, path);
    return given.some((start) => `${start}/`.startsWith(`${place}/`) || place.startsWith(start));
  });
  return reached && `it is given ${reached}, which differs`;
}

/** Python knows where its file is. SQL has no way to the copy of the commit, unless it is given a path there. */
export function canReachCopy(older: ReadyCell, copy: string): boolean {
  const { kind, setup } = older.workload as WorkerWorkload;
  return kind !== 'sql' || (setup?.kind ?? 'sql') !== 'sql' || pathsGiven(older, copy).length > 0;
}
