// What --changed can tell of the two trees, and of the cells that run in them.
import { basename, dirname } from 'node:path';
import { isLocal } from '../../cluster/options.js';
import type { ReadyCell } from '../state.js';
import { canReachCopy, givenDifference } from './given.js';
import type { TreeDifference, Trees } from './trees.js';
import { stampsAccesses, whileWatching } from './watch.js';

export interface Sight {
  /** Why the two sides may differ, as far as is known before either is executed. */
  doubtOf(twins: [older: ReadyCell, today: ReadyCell]): Promise<string | undefined>;
  /** Meanwhile the older tree lacks what differs. `touched` says what of that was used since it was last asked. */
  watching(work: (touched: () => Promise<string | undefined>) => Promise<void>): Promise<void>;
}

const KINDS = { added: 'is new', removed: 'is gone', changed: 'changed' };

export async function sightOf(trees: Trees, difference: TreeDifference): Promise<Sight> {
  const { copy } = trees;
  const hasStamps = await stampsAccesses(dirname(copy));
  // No copy has git's own folder.
  const differs = difference.paths.find(({ path }) => basename(path) !== '.git');

  function blindSpot(older: ReadyCell): string | undefined {
    if (!differs || !canReachCopy(older, copy)) return undefined;
    const { master, localCores } = older.runtime.target;
    const change = `${differs.path} ${KINDS[differs.kind]}`;
    if (!hasStamps) return `${change}, and the file system of SPARKBENCH_HOME does not record what is read`;
    const isHere = isLocal(master) || localCores !== undefined;
    return isHere ? undefined : `${change}, and what the cluster reads cannot be seen`;
  }

  return {
    doubtOf: async (twins) => (await givenDifference(twins, trees, difference)) ?? blindSpot(twins[0]),
    watching: (work) =>
      whileWatching(copy, difference.paths, (look) =>
        work(async () => {
          const seen = await look();
          return (
            seen &&
            `it ${seen.listed ? 'lists the folder of' : 'uses'} ${seen.path}, which ${KINDS[seen.kind]}`
          );
        }),
      ),
  };
}
