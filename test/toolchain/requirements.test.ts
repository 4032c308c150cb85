// Real pip, on an index of empty wheels.
import { readdirSync } from 'node:fs';
import { execaSync } from 'execa';
import { strToU8, zipSync } from 'fflate';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { ensureRequirements } from '../../src/toolchain/requirements.js';
import { constraintsFor, specifierOf, versionsAmong } from '../../src/toolchain/supported.js';
import type { Spark } from '../../src/toolchain/types.js';
import { HEAVY, scratch, testContext } from '../support/bench.js';

function wheel(name: string, version: string, needs: string[] = []): [string, Uint8Array] {
  const info = `${name}-${version}.dist-info`;
  const metadata = [`Name: ${name}`, `Version: ${version}`, ...needs.map((one) => `Requires-Dist: ${one}`)];
  const files = {
    [`${name}/__init__.py`]: '',
    [`${info}/METADATA`]: `Metadata-Version: 2.1\n${metadata.join('\n')}\n`,
    [`${info}/WHEEL`]: 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n',
    [`${info}/RECORD`]: '',
  };
  const entries = Object.entries(files).map(([path, text]) => [path, strToU8(text)]);
  return [`${name}-${version}-py3-none-any.whl`, zipSync(Object.fromEntries(entries))];
}

beforeAll(() => {
  const wheels = [
    ...['2.3.3', '3.0.1'].map((version) => wheel('pandas', version, ['numpy'])),
    ...['1.26.4', '2.4.6'].map((version) => wheel('numpy', version)),
    ...['25.0.1', '27.0.0'].map((version) => wheel('pyarrow', version)),
    wheel('standard_distutils', '3.11.9'),
    wheel('charts', '1', ['pandas', 'pyarrow']),
  ];
  vi.stubEnv('PIP_NO_INDEX', '1').stubEnv('PIP_FIND_LINKS', scratch(Object.fromEntries(wheels)));
  vi.stubEnv('SPARKBENCH_HOME', scratch());
});
afterAll(() => void vi.unstubAllEnvs());

const python = execaSync('python3', ['-c', 'import sys; print(sys.executable)']).stdout;

async function install(lines: string[]) {
  const context = testContext();
  const spark = { version: '3.5.10', python, pythonVersion: '3.12.1' } as Spark;
  const { folder } = await ensureRequirements({ lines, pinned: lines }, spark, context);
  return { ...context, versions: Object.fromEntries(versionsAmong(readdirSync(folder))) };
}

test('what a package brings with it stays within what the Spark supports', HEAVY, async () => {
  const { versions, warnings } = await install(['charts']);
  expect(versions).toEqual({
    charts: '1',
    pandas: '2.3.3',
    numpy: '1.26.4',
    pyarrow: '25.0.1',
    'standard-distutils': '3.11.9',
  });
  expect(warnings).toEqual([]);
});

test(
  'a release that is asked for is installed, the other limits stand, and each run warns',
  HEAVY,
  async () => {
    const [first, second] = [await install(['pandas>=3']), await install(['pandas>=3'])];
    expect(first.versions).toMatchObject({ pandas: '3.0.1', numpy: '1.26.4' });
    expect(first.warnings).toEqual([expect.stringContaining('Spark 3.5.10 does not support pandas 3.0.1')]);
    expect([second.notes, second.warnings]).toEqual([[], first.warnings]);
  },
);

test.each([
  ['3.5.1', '3.12.9', 'pandas>=1.0.5,<3 pyarrow>=4,<26 numpy>=1.15,<2'],
  ['3.5.1', '3.13.0', 'pandas>=1.0.5,<3 pyarrow>=4,<26'],
  ['4.1.2', '3.14.0', 'pandas>=2.2,<3 pyarrow>=15 numpy>=1.22'],
])('Spark %s on Python %s keeps to %s', (spark, version, expected) =>
  expect(constraintsFor(spark, version).map(specifierOf).join(' ')).toBe(expected),
);
