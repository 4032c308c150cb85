import type { Command } from 'commander';
import { examples, print } from '../output.js';

export function register(program: Command): void {
  program
    .command('init')
    .description('write a small suite, with its data, to start your own from')
    .argument('<dir>', 'the folder to write it in; no file there is replaced')
    .addHelpText('after', examples('bench init shop'))
    .action(async (dir: string) => {
      const { shellQuote } = await import('../../base/process.js');
      const { writeStarter } = await import('../../suite/load/starter.js');
      const files = await writeStarter(dir);
      const suite = shellQuote(`${dir.replace(/\/+$/, '')}/suite.yaml`);
      print(
        `Wrote ${files.join(', ')}.\n\nCheck its answers, then time it:\n  bench run ${suite} --smoke\n  bench run ${suite}`,
      );
    });
}
