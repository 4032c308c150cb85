import type { Settings } from '../../api/options/flags.js';
import { STORAGE } from '../../api/options/schema.js';
import type { Context } from '../../base/context.js';
import { InputError } from '../../base/errors.js';
import { formatBytes } from '../../base/units.js';
import type { StorageEntry, HdfsStorage } from '../../storage/types.js';
import { withContext } from '../console.js';
import { print, printJson } from '../output.js';
import type { Program } from '../program.js';

type Flags = Settings<typeof STORAGE> & { json?: boolean };

async function withHdfs<T>(
  flags: Flags,
  work: (storage: HdfsStorage, context: Context) => Promise<T>,
): Promise<T> {
  const { openHdfs } = await import('../../storage/open.js');
  return withContext(async (context) => {
    if (flags.hdfs !== undefined) return work(await openHdfs(flags.hdfs, flags, context), context);
    if (!flags.cluster) {
      throw new InputError(
        'no HDFS was named',
        'Add --hdfs http://namenode:9870, or --cluster for the one on this machine.',
      );
    }
    const { borrowCluster } = await import('../../cluster/managed.js');
    const { webUrl } = await import('../../cluster/state.js');
    const { state, release } = await borrowCluster('none', context);
    try {
      return await work(await openHdfs(webUrl(state.ports.nameNodeWeb), flags, context), context);
    } finally {
      await release();
    }
  });
}

function checkIsPath(remote: string): void {
  const path = /^\w+:\/\/[^/]*(.*)/s.exec(remote)?.[1];
  if (path !== undefined)
    throw new InputError(
      `${remote} is an address, not a path`,
      `Give only ${path || '/'}. --hdfs or --cluster names the server.`,
    );
}

async function put(paths: string[], flags: Flags): Promise<void> {
  const remote = paths.at(-1);
  if (paths.length < 2 || remote === undefined) {
    throw new InputError(
      'put needs a local file and a place in HDFS',
      'For example: bench hdfs put a.csv /data/ --cluster',
    );
  }
  checkIsPath(remote);
  const { findSources, putSources } = await import('../../storage/put.js');
  const sources = await findSources(paths.slice(0, -1));
  const uploads = await withHdfs(flags, (storage, context) => putSources(sources, remote, storage, context));
  if (flags.json) return printJson(uploads);
  for (const { action, remote, bytes } of uploads) {
    print(`${action.padEnd(9)}${remote} (${action === 'skipped' ? 'already there' : formatBytes(bytes)})`);
  }
}

function entryColumns({ name, type, bytes, modifiedMs, owner = '', replication }: StorageEntry): string[] {
  const time = `${new Date(modifiedMs).toISOString().slice(0, 16).replace('T', ' ')} UTC`;
  return type === 'file'
    ? [owner, `${replication}x`, formatBytes(bytes), time, name]
    : [owner, '-', '-', time, `${name}/`];
}

async function ls(remote: string, flags: Flags): Promise<void> {
  checkIsPath(remote);
  const entries = await withHdfs(flags, async (storage) => {
    if (await storage.stat(remote)) return storage.list(remote);
    throw new InputError(
      `${storage.absolute(remote)}: no such file or folder in HDFS`,
      'List the folder above it.',
    );
  });
  if (flags.json) return printJson(entries);
  const { alignColumns } = await import('../../report/columns.js');
  const { oneLine } = await import('../../report/escape.js');
  const rows = entries.map((entry) => entryColumns(entry).map(oneLine));
  for (const line of alignColumns(rows, [1, 2])) print(line.trimEnd());
}

export function addHdfsCommand(program: Program): void {
  const hdfs = program
    .command('hdfs')
    .description('upload to HDFS and list it, over WebHDFS')
    .examples('bench hdfs put a.csv /data/ --cluster', 'bench hdfs ls /data --cluster');

  hdfs
    .command('put')
    .takes(STORAGE)
    .description('upload files or folders, skipping what is already there')
    .usage('[options] <local...> <remote>')
    .argument('<paths...>', 'local files or folders, then a file or folder in HDFS')
    .option('--json', 'print JSON')
    .examples('bench hdfs put a.csv b.csv raw/ --hdfs http://namenode:9870/user/me')
    .action(put);

  hdfs
    .command('ls')
    .takes(STORAGE)
    .description('list a folder in HDFS, with owners, replication and sizes')
    .argument('[remote]', 'absolute, or relative to the folder in --hdfs', '.')
    .option('--json', 'print JSON')
    .examples('bench hdfs ls /data --cluster --json')
    .action(ls);
}
