// The `expect` key: one file, or one for each scale of the generated data.
import type { Query } from '../../model/types.js';
import type { Path, SuiteDocument } from '../document.js';
import type { WrittenQuery } from '../schema.js';
import { locate } from './code.js';

type Expect = Pick<Query, 'expect' | 'expectAs'>;

/** `scale` is that of the run's data, if all of it is generated at one. */
export async function buildExpect(
  document: SuiteDocument,
  path: Path,
  { expect }: WrittenQuery,
  { id, scale, generator }: { id: string; scale?: number; generator?: string },
): Promise<Expect> {
  if (expect === undefined) return {};
  if (typeof expect === 'string') return { expect: await locate(document, path, expect, 'file') };
  const scales = expect.map((one) => one.scale);
  if (new Set(scales).size < scales.length)
    document.report(
      path,
      `${id} has two expect files for the same data`,
      'Give each a scale of its own, or remove one.',
    );
  if (!generator && scales.some((one) => one !== undefined))
    document.report(path, 'expect has a scale, and this suite has no generator', 'Remove the scale.');
  const found: Expect[] = [];
  for (const { file, ...expectAs } of expect)
    found.push({ expect: await locate(document, path, file.replaceAll('{query}', id), 'file'), expectAs });
  const forScale = (wanted?: number): Expect | undefined =>
    found.find(({ expectAs }) => expectAs?.scale === wanted);
  return forScale(scale) ?? forScale(undefined) ?? {};
}
