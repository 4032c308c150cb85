// Gives a cell what its preset adds.
import { basename, isAbsolute } from 'node:path';
import type { Context } from '../../base/context.js';
import { InputError } from '../../base/errors.js';
import { distinct, listSome } from '../../base/lists.js';
import { redactAll } from '../../base/secrets.js';
import { isLocal } from '../../cluster/options.js';
import { NO_LIBRARIES, withSuiteLibraries } from '../../driver/libraries.js';
import type { Runtime } from '../../driver/types.js';
import type { PresetFacts } from '../../results/types.js';
import type { PlannedCell } from '../../suite/matrix/cells.js';
import { PLAIN_SPARK } from '../../suite/model/presets.js';
import type { Preset, Suite } from '../../suite/model/types.js';
import { ensureJar } from '../../toolchain/maven/artifacts.js';
import { cometFor } from '../../toolchain/maven/comet.js';
import { librariesOf } from './libraries.js';
import { megabytes, settingsOf } from './memory.js';

type Conf = Record<string, string>;

const OFF_HEAP = 'spark.memory.offHeap.size';
/** Spark does not start with much less. */
const LEAST_HEAP_MB = 512;

/** A preset beats the suite and the variant. --conf and an axis beat it. */
export function withPresetConf(cell: PlannedCell, added: Conf | undefined, given: Conf = {}): PlannedCell {
  const own = Object.entries(added ?? {}).filter(([key]) => !(key in given) && !(key in cell.config));
  return { ...cell, conf: { ...cell.conf, ...Object.fromEntries(own) } };
}

export function idlePresets(cells: PlannedCell[], given: Conf = {}): string[] {
  return cells.flatMap(({ preset, added }) => {
    if (!added || preset === PLAIN_SPARK) return [];
    const { conf = {}, spark, jars, packages, requirements, comet } = added;
    const overridden = Object.keys(conf).filter((key) => key in given);
    if (overridden.length > 0)
      return `--conf takes the place of ${listSome(overridden)} in preset ${preset}.`;
    const adds = Object.keys(conf).length > 0 || [spark, jars, packages, requirements, comet].some(Boolean);
    return adds ? [] : `preset ${preset} adds nothing, so its cells do the same as those of ${PLAIN_SPARK}.`;
  });
}

/** The suite's libraries, and the preset's. A plug-in is loaded before spark.jars is, so its jars also go on the class path. */
export async function withPresetLibraries(
  runtime: Runtime,
  suite: Suite,
  preset: Preset | undefined,
  withCometOn: string[],
  context: Context,
): Promise<Runtime> {
  const lists = [suite.requirements ?? [], preset?.requirements ?? []].flat();
  const [lines, pinned] = [lists.flatMap((one) => one.lines), lists.flatMap((one) => one.pinned)];
  const requirements = lists.length > 0 ? { lines, pinned } : undefined;
  const plain = await withSuiteLibraries(runtime, { ...suite, requirements }, context);
  const jars = preset?.comet
    ? [await ensureJar(cometFor(runtime.spark.version, withCometOn), context)]
    : preset?.jars;
  const { libraries: own } = await withSuiteLibraries(runtime, { jars, packages: preset?.packages }, context);
  if (!own) return plain;
  const { libraries = NO_LIBRARIES } = plain;
  return {
    ...plain,
    libraries: {
      ...libraries,
      jars: [...libraries.jars, ...own.jars],
      pyFiles: [...libraries.pyFiles, ...own.pyFiles],
      classPath: own.jars.filter(isAbsolute),
    },
  };
}

/** Comet works in off-heap memory. That is taken from the heap, so that it has no more than its rival. */
function sharedMemory(settings: Conf, master: string): Conf {
  if (settings['spark.memory.offHeap.enabled'] === 'true' && OFF_HEAP in settings) return {};
  const key = isLocal(master) ? 'spark.driver.memory' : 'spark.executor.memory';
  const whole = megabytes(settings[key] ?? '1g', isLocal(master) ? 1 : 2 ** 20);
  const offHeap =
    OFF_HEAP in settings ? megabytes(settings[OFF_HEAP] ?? '') : Math.min(whole / 2, whole - LEAST_HEAP_MB);
  if (offHeap > 0 && Number.isFinite(whole) && whole - offHeap >= LEAST_HEAP_MB)
    return { [key]: `${Math.ceil(whole - offHeap)}m`, [OFF_HEAP]: `${Math.floor(offHeap)}m` };
  throw new InputError(
    `the preset comet takes its off-heap memory out of ${key}, and ${settings[key] ?? '1g'} leaves no heap of ${LEAST_HEAP_MB} MB`,
    `Raise it, as with --conf ${key}=4g.`,
  );
}

/** The settings that are known only once the runtime is. */
export async function withComet(cell: PlannedCell, runtime: Runtime, given: Conf): Promise<PlannedCell> {
  if (!cell.added?.comet) return cell;
  const settings = await settingsOf({
    ...runtime,
    conf: { ...runtime.conf, ...cell.conf },
    executors: cell.executors,
  });
  const plugins = distinct([
    ...(settings['spark.plugins']?.split(',') ?? []),
    'org.apache.spark.CometPlugin',
  ]);
  const { conf } = withPresetConf(
    cell,
    {
      'spark.shuffle.manager': 'org.apache.spark.sql.comet.execution.shuffle.CometShuffleManager',
      'spark.memory.offHeap.enabled': 'true',
    },
    given,
  );
  const memory = sharedMemory(settings, runtime.target.master);
  return { ...cell, conf: { ...conf, 'spark.plugins': plugins.join(), ...memory } };
}

/** What a run records of the presets of these cells. A fact that differs between them lists each value. */
export async function presetFacts(
  cells: { planned: PlannedCell; runtime: Runtime }[],
): Promise<Record<string, PresetFacts> | undefined> {
  const presets: Record<string, PresetFacts> = {};
  for (const { planned, runtime } of cells) {
    const { preset, added, conf, variant, config } = planned;
    if (preset === undefined || !added || Object.keys(added).length === 0) continue;
    const settings = Object.entries(conf).filter(
      ([key, value]) => variant.conf[key] !== value && config[key] !== value,
    );
    const facts = {
      ...(added.spark && { spark: runtime.spark.version }),
      ...(added.operators && { operators: added.operators }),
      ...(added.comet
        ? { jars: (runtime.libraries?.classPath ?? []).map((jar) => basename(jar)).join() }
        : await librariesOf(added)),
      ...redactAll(Object.fromEntries(settings)),
    };
    const known = (presets[preset] ??= {});
    for (const [key, value] of Object.entries(facts))
      known[key] = distinct([...(known[key]?.split(' or ') ?? []), value]).join(' or ');
  }
  return Object.keys(presets).length > 0 ? presets : undefined;
}
