import { existsSync, truncateSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { execa } from 'execa';
import { hadoopCommand } from '../../dist/cluster/daemons.js';
import { withContext } from '../../dist/cli/console.js';
import { ensureHadoop } from '../../dist/toolchain/hadoop.js';
import { generate } from './data.mjs';
import { bench, interleaved, ratio } from './timing.mjs';

export async function* upload() {
  if (!existsSync('part1-1')) await generate('part1', '1');
  const file = resolve('part1-1/ratings.csv');
  await bench('cluster', 'up', '--manager', 'none');
  try {
    const hadoop = await withContext(ensureHadoop);
    let peak = 0;
    const [ours, theirs] = await interleaved(
      5,
      async (round) => {
        peak = Math.max(
          peak,
          (await bench('hdfs', 'put', file, `/ours-${round}.csv`, '--cluster')).megabytes,
        );
      },
      (round) => {
        const shell = hadoopCommand(hadoop, [
          'org.apache.hadoop.fs.FsShell',
          '-put',
          file,
          `/theirs-${round}.csv`,
        ]);
        return execa(shell.file, shell.args, { env: shell.env });
      },
    );
    yield ratio('uploading ratings.csv over WebHDFS / hdfs dfs -put', ours, theirs, { atMost: 1 });
    yield { what: 'memory for that upload', value: peak, unit: ' MB', atMost: 200 };
    // All zeros, and past what 32 bits can count.
    writeFileSync('large.bin', '');
    truncateSync('large.bin', 4.5e9);
    const { megabytes } = await bench('hdfs', 'put', 'large.bin', '/large.bin', '--cluster');
    yield { what: 'memory for an upload of 4.5 GB', value: megabytes, unit: ' MB', atMost: 200 };
  } finally {
    await bench('cluster', 'down');
  }
}
