import { print } from '../output.js';
import type { Program } from '../program.js';

export function addInitCommand(program: Program): void {
  program
    .command('init')
    .description('write a small suite, with its data, to start your own from')
    .argument('<dir>', 'the folder to write it in; no file there is replaced')
    .option('--writes', 'start from a job that writes: two ways to upsert into a Delta table')
    .examples('bench init shop', 'bench init upsert --writes')
    .action(async (dir: string, { writes }: { writes?: boolean }) => {
      const { shellQuote } = await import('../../base/process.js');
      const { writeStarter } = await import('../../suite/load/starter.js');
      const files = await writeStarter(dir, writes ? 'writes' : 'query');
      const suite = shellQuote(`${dir.replace(/\/+$/, '')}/suite.yaml`);
      print(
        `Wrote ${files.join(', ')}.\n\nCheck its answers, then time it:\n  bench run ${suite} --smoke\n  bench run ${suite}`,
      );
    });
}
