import { EnvironmentError, InputError } from '../../base/errors.js';
import { distinct } from '../../base/lists.js';
import { isAtLeast, minorOf } from '../versions.js';
import type { Pinned } from './download.js';

/** Comet is built against one line of Spark at a time. The newest comes first. */
const JARS: Record<string, [Pinned, ...Pinned[]]> = {
  '3.5': [
    {
      maven: 'org.apache.datafusion:comet-spark-spark3.5_2.12:0.12.0',
      sha256: '4ef25ed0da6816e18b0b7711b82e9807d62a0330a1e89aa3f09a1bbb005c9424',
    },
  ],
  '4.0': [
    {
      maven: 'org.apache.datafusion:comet-spark-spark4.0_2.13:1.1.0',
      sha256: '2517b90507001973169509bebaf04ebdd677a2228a9f0ef2848ce04b9b057b71',
    },
  ],
  '4.1': [
    {
      maven: 'org.apache.datafusion:comet-spark-spark4.1_2.13:1.2.0',
      sha256: '5055c43dca9e8cce83c33b1ff25646d1436c94698ca48beb3475bf60843b8d37',
    },
    {
      maven: 'org.apache.datafusion:comet-spark-spark4.1_2.13:1.1.0',
      sha256: '9f0d1cb9859df3664ddf624cb6c80736f9525492ac6378e046e02ec8f1f10daa',
    },
  ],
};

/** Comet calls TaskMetrics.withExternalAccums, which came with this release. */
const LEAST_SPARK = '3.5.2';
const OWN_PRESET = 'declare a preset with its jar under `presets` in a suite.yaml';

const versionOf = (jar: Pinned): string | undefined => jar.maven.split(':')[2];

function jarsFor(spark: string): [Pinned, ...Pinned[]] {
  const jars = JARS[minorOf(spark)];
  if (jars && isAtLeast(spark, LEAST_SPARK)) return jars;
  throw new InputError(
    `bench knows no Comet for Spark ${spark}`,
    `Use a Spark from ${LEAST_SPARK} to ${Object.keys(JARS).at(-1)}, or ${OWN_PRESET}.`,
  );
}

/** The newest Comet that the Sparks `beside` this one can have too, so that only Spark differs. Failing that, the newest. */
export function cometFor(spark: string, beside: string[] = [], platform = process.platform): Pinned {
  if (platform !== 'linux') {
    throw new EnvironmentError(
      "Comet's published jars run only on Linux",
      `Run this on Linux, or build Comet for this system and ${OWN_PRESET}.`,
    );
  }
  const jars = jarsFor(spark);
  const isShared = (jar: Pinned): boolean =>
    beside.every((other) => jarsFor(other).map(versionOf).includes(versionOf(jar)));
  return jars.find(isShared) ?? jars[0];
}

/** Refuses a Spark that has no Comet, and warns if these cannot all have the same. */
export function checkComet(sparks: string[], warn: (message: string) => void): void {
  const versions = sparks.map((spark) => versionOf(cometFor(spark, sparks)));
  if (distinct(versions).length <= 1) return;
  const pairs = distinct(sparks.map((spark, at) => `Comet ${versions[at]} on Spark ${spark}`));
  warn(
    `the preset comet is ${pairs.join(' and ')}, so its cells differ in Comet as well as in Spark. ` +
      `To have one Comet on both, ${OWN_PRESET}.`,
  );
}
