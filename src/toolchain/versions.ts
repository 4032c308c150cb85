import { InputError } from '../base/errors.js';

export const DEFAULT_SPARK = '4.1.2';
export const PYARROW = '25.0.1';
/** The last line that Spark 3.5 and 4.1 both support, and that Python 3.10 can have. */
export const PANDAS = '2.3.3';
/** The last Python that those two have wheels for. */
export const LAST_PYTHON = '3.14';
/** Spark 3.5's pandas API and ML use names that NumPy 2 removed. */
export const LAST_PYTHON_WITH_NUMPY_1 = '3.12';

/** The release that stands for each line of Spark, with the SHA-256 of its archive on PyPI. */
export const PINNED_SPARKS: Readonly<Record<string, string>> = {
  '3.5.10': 'a1c89c22bd4ed5954441aa4bfc83227ba6a483a4b216785ee90d02e2a2b57017',
  '4.0.5': 'a0d44b0e7faf0458ad83b7aa664e7ed8b96beed8a55d66ce3b0dfac2309dfca6',
  [DEFAULT_SPARK]: 'fa5d6159f700d0990a07f4f62df1b7449401dccee9cd7d5d6df8957530841602',
  '4.2.1': 'd79b7c8ee41e66a9202fe6f600ca90b931ca571ae9dbdf31c58d2672e5102da0',
  '4.3.0': 'e8c517948eff7088a7aa07449aa8eafa4a15a8d50319de2525a6fd26622476c6',
};

/** Whether `version` is `prefix` or a release within it: 3.5.1 is within 3.5. */
export function isWithin(version: string, prefix: string): boolean {
  return version === prefix || version.startsWith(`${prefix}.`);
}

export function isAtLeast(version: string, least: string): boolean {
  return version.localeCompare(least, 'en', { numeric: true }) >= 0;
}

/** "3.11" for 3.11.7. */
export function minorOf(version: string): string {
  return version.split('.').slice(0, 2).join('.');
}

/** The Java and Python that a Spark runs on. */
export interface Needs {
  java: { least: number; most: number };
  /** On a later Java than this it runs, but Arrow does not. */
  javaForArrow?: number;
  /** Minor versions. One up to `best` is better, if there is one. */
  python: { least: string; most?: string; best?: string };
}

export function needsOf(spark: string): Needs {
  // Before 4.2, Spark's Hadoop calls Subject.getSubject, which throws from Java 23 on.
  if (!isAtLeast(spark, '4')) {
    const python = { least: '3.10', most: '3.13', best: LAST_PYTHON_WITH_NUMPY_1 };
    return { java: { least: 8, most: 22 }, javaForArrow: 17, python };
  }
  // On Python 3.14, its cloudpickle fails on an abstract class with annotations.
  if (!isAtLeast(spark, '4.1'))
    return { java: { least: 17, most: 22 }, python: { least: '3.10', best: '3.13' } };
  if (!isAtLeast(spark, '4.2')) return { java: { least: 17, most: 22 }, python: { least: '3.10' } };
  return { java: { least: 17, most: 25 }, python: { least: isAtLeast(spark, '4.3') ? '3.11' : '3.10' } };
}

/** The release to install for what the user wrote, such as 3.5 or 4.0.1. */
export function resolveSparkVersion(wanted: string): string {
  if (/^(3\.5|4\.\d+)\.\d+$/.test(wanted)) return wanted;
  const pinned = Object.keys(PINNED_SPARKS);
  const release = [DEFAULT_SPARK, ...pinned].find((version) => isWithin(version, wanted));
  if (release) return release;
  throw new InputError(
    `"${wanted}" is not a Spark version that bench can install`,
    `Give a 3.5 or 4.x release in full, such as ${DEFAULT_SPARK}, or one of: ${pinned.map(minorOf).join(', ')}.`,
  );
}
