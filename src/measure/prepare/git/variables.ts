// Both sides of --against share one environment. This finds the changed files that its variables lead to.
import { delimiter, isAbsolute, join, relative } from 'node:path';
import { isInside } from '../../../base/files.js';
import { absolute } from '../../../base/paths.js';
import { realPath } from '../../../driver/fence/places.js';
import type { SharedChange } from '../../../results/types.js';
import { fileDigest } from '../helpers.js';
import { maybeChanged, type Checkout } from './git.js';

/** PYTHONPATH is led into the copy. The others only say where bench was started from. */
const NOT_READ = /^(PYTHONPATH|(OLD)?PWD|INIT_CWD|_|npm_.*|GITHUB_.*)$/;

function placesIn(name: string, value: string): string[] {
  if (name === 'SPARK_CONF_DIR') return [absolute(value)];
  return NOT_READ.test(name) ? [] : value.split(delimiter).filter(isAbsolute);
}

async function changeOf(file: string, { top, copy }: Checkout): Promise<SharedChange['files']> {
  const [before, after] = await Promise.all(
    [copy, top].map((tree) => fileDigest(join(tree, file)).catch(() => undefined)),
  );
  if (before === after) return [];
  if (before === undefined) return [{ file, kind: 'added' }];
  return [{ file, kind: after === undefined ? 'removed' : 'changed' }];
}

/** By variable. One that names the whole repository, as those of CI do, says nothing of any file. */
export async function variableChanges(checkout: Checkout): Promise<SharedChange[]> {
  const { top } = checkout;
  const changed = await maybeChanged(checkout);
  const changes: SharedChange[] = [];
  for (const [id, value = ''] of Object.entries(process.env)) {
    const places = placesIn(id, value)
      .map((place) => realPath(place))
      .filter((place) => place !== top && isInside(place, top));
    const reached = changed.filter((file) => places.some((place) => isInside(file, place)));
    const files = await Promise.all(reached.map((file) => changeOf(relative(top, file), checkout)));
    if (files.flat().length > 0) changes.push({ id, files: files.flat() });
  }
  return changes;
}
