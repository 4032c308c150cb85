import { EXIT } from '../../base/errors.js';
import type { Diagnosis } from '../../toolchain/doctor.js';
import { print, printJson } from '../output.js';
import type { Program } from '../program.js';

async function checkCluster(): Promise<Diagnosis> {
  const { clusterStatus } = await import('../../cluster/status.js');
  const status = await clusterStatus();
  const found = status.running ? `up at ${status.webhdfs} (manager: ${status.manager})` : 'none is up';
  return status.problem
    ? {
        name: 'Cluster',
        state: 'warning',
        found: `${found}: ${status.problem}`,
        remedy: 'See `bench cluster status`.',
      }
    : { name: 'Cluster', state: 'ok', found };
}

function lines({ name, state, found, remedy }: Diagnosis): string[] {
  const advice = remedy?.split('\n').map((line) => `${' '.repeat(18)}${line}`) ?? [];
  return [`${state.padEnd(9)}${name.padEnd(9)}${found}`, ...advice];
}

export function addDoctorCommand(program: Program): void {
  program
    .command('doctor')
    .description('say what is installed, what is missing and how to get it')
    .option('--json', 'print JSON')
    .examples('bench doctor')
    .action(async (flags: { json?: boolean }) => {
      const { checkToolchain } = await import('../../toolchain/doctor.js');
      const checks = [...(await checkToolchain()), await checkCluster()];
      const ready = checks.every(({ state }) => state !== 'problem');
      const verdict = ready
        ? 'Ready. Try `bench run part1 --smoke`.'
        : 'Not ready: correct each problem above.';
      if (flags.json) printJson({ ready, checks });
      else print([...checks.flatMap(lines), '', verdict].join('\n'));
      if (!ready) process.exitCode = EXIT.environment;
    });
}
