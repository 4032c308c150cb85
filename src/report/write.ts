import { join } from 'node:path';
import type { Run } from '../run/types.js';
import { chooseFigures } from './figures/choose.js';
import { writeFigure } from './render.js';

export async function writeOutputs(dir: string, run: Run, warn?: (message: string) => void): Promise<void> {
  await Promise.all(
    chooseFigures([{ run, label: '' }]).map(({ name, spec }) =>
      writeFigure(join(dir, 'charts', name), spec, ['svg', 'png', 'json'], warn),
    ),
  );
}
