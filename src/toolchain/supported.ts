// The releases of pandas, PyArrow and NumPy that each PySpark supports.
import { isAtLeast, LAST_PYTHON_WITH_NUMPY_1, minorOf } from './versions.js';

export interface Supported {
  name: string;
  least: string;
  below?: string;
}

/** Each package's version, by its name in lower case. */
export type Versions = ReadonlyMap<string, string>;

/** Spark 3.5 imports distutils, which left Python in 3.12. This is 3.11's, and unlike setuptools' it works from any folder. */
export const DISTUTILS = { name: 'standard-distutils', version: '3.11.9' };

export function needsDistutils(spark: string, python: string): boolean {
  return !isAtLeast(spark, '4') && isAtLeast(python, '3.12');
}

/** As PySpark's own metadata and checks have them. No Spark supports pandas 3 yet. */
function supportedBy(spark: string): Supported[] {
  if (!isAtLeast(spark, '4')) {
    return [
      { name: 'pandas', least: '1.0.5', below: '3' },
      // PyArrow 26 does not load beside NumPy 1.
      { name: 'pyarrow', least: '4', below: '26' },
      { name: 'numpy', least: '1.15', below: '2' },
    ];
  }
  const from = (pandas: string, pyarrow: string, numpy: string): Supported[] => [
    { name: 'pandas', least: pandas, below: '3' },
    { name: 'pyarrow', least: pyarrow },
    { name: 'numpy', least: numpy },
  ];
  if (isAtLeast(spark, '4.3')) return from('2.2', '18', '1.23.2');
  if (isAtLeast(spark, '4.2')) return from('2.2', '18', '1.22');
  if (isAtLeast(spark, '4.1')) return from('2.2', '15', '1.22');
  return from('2.0', '11', '1.21');
}

/** Those ranges that pip can keep to on this Python. */
export function constraintsFor(spark: string, python: string): Supported[] {
  const hasNumpy1 = isAtLeast(LAST_PYTHON_WITH_NUMPY_1, minorOf(python));
  return supportedBy(spark).filter(({ name, below }) => hasNumpy1 || name !== 'numpy' || !below);
}

/** As pip takes it, such as pandas>=2.2,<3. */
export function specifierOf({ name, least, below }: Supported): string {
  return `${name}>=${least}${below ? `,<${below}` : ''}`;
}

/** `entries` are the names in folders on Python's path, where the first of a package wins. */
export function versionsAmong(entries: string[]): Versions {
  const found = entries.flatMap((entry) => {
    const [, name, version] = /^(\w+)-(\d[^-]*).*\.(?:dist|egg)-info$/.exec(entry) ?? [];
    return name && version ? [[name.toLowerCase().replaceAll('_', '-'), version] as const] : [];
  });
  return new Map(found.reverse());
}

export function isOutside(versions: Versions, { name, least, below }: Supported): boolean {
  const version = versions.get(name);
  if (version === undefined) return false;
  return !isAtLeast(version, least) || (below !== undefined && isAtLeast(version, below));
}

/** A warning for each package that this Spark does not support. `where` is such as "from the suite's requirements". */
export function unsupportedIn(versions: Versions, spark: string, where: string): string[] {
  return supportedBy(spark)
    .filter((range) => isOutside(versions, range))
    .map(
      (range) =>
        `Spark ${spark} does not support ${range.name} ${versions.get(range.name)}, ${where}, ` +
        `so code that uses it may fail or answer wrongly. It supports ${specifierOf(range)}.`,
    );
}
