// Decides what a run lets through the fence. No declared table can be among it.
import { join, relative, resolve } from 'node:path';
import type { Context } from '../../base/context.js';
import { InputError } from '../../base/errors.js';
import { isInside } from '../../base/files.js';
import { distinct } from '../../base/lists.js';
import { absolute, currentFolder, homeDir } from '../../base/paths.js';
import { plural } from '../../base/units.js';
import { locateTables } from '../../dataset/find/locate.js';
import { isLocalPermit, permitOf, shownPermit, type Permit } from '../../driver/fence/allowed.js';
import { isSameName, localPath, reaches, realPath } from '../../driver/fence/places.js';
import type { WorkerInput } from '../../driver/messages.js';
import { allPlacesOf } from '../../driver/tables.js';
import type { Fence, Runtime } from '../../driver/types.js';
import type { Method } from '../../results/types.js';
import { isUri } from '../../suite/load/overrides.js';
import type { Suite } from '../../suite/model/types.js';
import type { Checkout } from './git/git.js';
import type { Request } from '../request.js';

type Declared = Fence['declared'];

/** pyspark-jobs/sparkbench/locate.py gives it. */
interface Located {
  folders: Record<string, string>;
  /** The folders of catalogs that are local files, such as Derby's. */
  catalogs: string[];
}

export function permitsOf({ allowWrites = [], dir }: Suite, { allowWrite = [] }: Request): Permit[] {
  return [
    ...allowWrites.map((text) => permitOf(text, dir)),
    ...allowWrite.map((text) => permitOf(text, currentFolder())),
  ];
}

/** The older side runs in a copy of the repository, and finds its places there. */
export function permitsInCopy(permits: Permit[], { top, copy }: Checkout): Permit[] {
  return permits
    .filter((permit) => isLocalPermit(permit) && isInside(permit.place, top))
    .map(({ kind, place }) => ({ kind, place: join(copy, relative(top, place)) }));
}

export function howOften(permits: Permit[], { trials, warmups, samples }: Method): string {
  const places = distinct(permits.map(shownPermit)).join(', ');
  const times = plural(trials * (warmups + samples), 'time');
  return `writes to ${places} are real. Each cell makes them ${times}, and again if its answer has to be taken once more.`;
}

/** Whether or not a chosen variant reads them. `closely` also follows the links among their files. */
export async function declaredIn(suites: Suite[], request: Request, closely: boolean): Promise<Declared> {
  const declared: Declared = [];
  for (const suite of suites) {
    for (const { name, files, catalog } of Object.values(suite.tables)) {
      const places = files.map((file) =>
        isUri(file) ? file : resolve(absolute(request.data ?? suite.dir), file),
      );
      const source = { suite, tables: [name], dataDir: request.data, scale: request.scale };
      for (const { origin } of closely ? await locateTables(source).catch(() => []) : []) {
        if (origin.kind === 'local') places.push(...origin.roots, ...origin.files.map(({ path }) => path));
      }
      declared.push({ table: name, places, names: [name, catalog ?? []].flat() });
    }
  }
  return declared;
}

export function checkPermits(permits: Permit[], declared: Declared): void {
  for (const permit of permits) {
    const { kind, place } = permit;
    const input = declared.find(({ places, names }) =>
      kind === 'table' || kind === 'format'
        ? names.some((name) => isSameName(place, name))
        : places.some((one) => reaches(place, one)),
    );
    const isHome = isLocalPermit(permit) && reaches(place, homeDir());
    if (!input && !isHome) continue;
    const reached = input ? `table ${input.table}, which is an input` : `bench's own files in ${homeDir()}`;
    throw new InputError(
      `writes to ${shownPermit(permit)} cannot be allowed, since they could change ${reached}`,
      'Allow a narrower place, or have the code write elsewhere.',
    );
  }
}

/** Adds where the tables are as jobs read them, and the folders of the tables that are allowed by name. */
export async function withLocations(
  { permits, declared }: { permits: Permit[]; declared: Declared },
  datasets: WorkerInput['datasets'],
  runtime: Runtime,
  context: Context,
): Promise<{ permits: Permit[]; declared: Declared }> {
  const tables = permits.filter(({ kind }) => kind === 'table').map(({ place }) => place);
  const inCatalogs = permits.length > 0 ? declared.flatMap(({ names }) => names.slice(1)) : [];
  const names = distinct([...tables, ...inCatalogs]);
  const { folders, catalogs } =
    names.length > 0
      ? await runtime.driver.runTask<Located>({ name: 'locate', input: { names }, runtime }, context)
      : { folders: {}, catalogs: [] };
  const folderOf = (name: string): string[] =>
    Object.entries(folders).flatMap(([key, uri]) => (key === name ? uri : []));
  const needed = [...tables.flatMap(folderOf), ...(tables.length > 0 ? catalogs : [])].map((uri): Permit => {
    const path = localPath(uri);
    return { kind: 'folder', place: path === undefined ? uri : realPath(path) };
  });
  const located = declared.map(({ table, places, names }) => {
    const jobs = Object.values(datasets).flatMap((dataset) => dataset[table] ?? []);
    const read = jobs.flatMap(allPlacesOf);
    const qualified = jobs.flatMap((job) => (job.kind === 'catalog' ? job.name : []));
    return {
      table,
      places: distinct([...places, ...read, ...names.slice(1).flatMap(folderOf)]),
      names: distinct([...names, ...qualified]),
    };
  });
  checkPermits([...permits, ...needed], located);
  return { permits: [...permits, ...needed], declared: located };
}

export function allowedBy(permits: Permit[]): Fence['allowed'] {
  const placesWith = (...kinds: Permit['kind'][]): string[] =>
    distinct(permits.filter(({ kind }) => kinds.includes(kind)).map(({ place }) => place));
  return { folders: placesWith('folder'), files: placesWith('file'), names: placesWith('table', 'format') };
}
