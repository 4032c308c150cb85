import type { Settings } from '../../api/options/flags.js';
import { toggle } from '../../api/options/kinds.js';
import { homeDir } from '../../base/paths.js';
import { formatBytes } from '../../base/units.js';
import type { HomePart } from '../../cluster/clean.js';
import { withContext } from '../console.js';
import { print, printJson } from '../output.js';
import type { Program } from '../program.js';

const OPTIONS = {
  yes: toggle('remove it'),
  toolchain: toggle('include the Spark and Hadoop that bench installed'),
  hdfsData: toggle("include everything in the managed cluster's HDFS, even what you uploaded"),
  json: toggle('print JSON'),
};

const PARTS: Record<HomePart, { label: string; flag?: string }> = {
  tables: { label: 'generated and prepared tables' },
  scratch: { label: 'temporary files' },
  toolchain: { label: 'Spark and Hadoop', flag: '--toolchain' },
  hdfs: { label: "the managed cluster's HDFS and logs", flag: '--hdfs-data' },
};

async function clean(flags: Settings<typeof OPTIONS>): Promise<void> {
  const { findHoldings, removeHoldings } = await import('../../cluster/clean.js');
  const wanted = { tables: true, scratch: true, toolchain: flags.toolchain, hdfs: flags.hdfsData };
  const holdings = await findHoldings();
  const chosen = holdings.filter(({ part }) => wanted[part]);
  const bytes = chosen.reduce((sum, holding) => sum + holding.bytes, 0);
  if (flags.yes) await withContext((context) => removeHoldings(chosen, context));
  if (flags.json) {
    const parts = holdings.map((holding) => ({ ...holding, chosen: chosen.includes(holding) }));
    return printJson({ home: homeDir(), removed: Boolean(flags.yes), bytes, parts });
  }
  print(`In ${homeDir()}:`);
  for (const { part, bytes } of holdings) {
    const { label, flag } = PARTS[part];
    print(`${formatBytes(bytes).padStart(9)}  ${label}${wanted[part] ? '' : ` (kept without ${flag})`}`);
  }
  print(
    flags.yes
      ? `Freed ${formatBytes(bytes)}.`
      : `Nothing was removed. Adding --yes would free ${formatBytes(bytes)}.`,
  );
}

export function addCleanCommand(program: Program): void {
  program
    .command('clean')
    .description('say what space bench could free, or free it; runs and your files are never touched')
    .takes(OPTIONS)
    .examples('bench clean', 'bench clean --toolchain --yes')
    .action(clean);
}
