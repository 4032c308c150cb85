import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { execa } from 'execa';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { hadoopCommand } from '../../src/cluster/daemons.js';
import { openHdfs } from '../../src/storage/open.js';
import { ensureHadoop } from '../../src/toolchain/hadoop.js';
import { bench, resultsIn, scratch, testContext } from '../support/bench.js';
import { clusterProcesses, clusterStatus, ok, TINY_ANSWER, tinySuite } from '../support/cluster.js';
import { closedOrigin, forward, serve, throwRemote } from '../support/proxy.js';

const user = userInfo().username;
const content = randomBytes(3_000_000);
const file = join(scratch({ 'table.csv': content }), 'table.csv');
let status: any;

/** WebHDFS without bench's client. */
function api(path: string, query: string, init?: RequestInit): Promise<Response> {
  return fetch(`${status.webhdfs}/webhdfs/v1${path}?${query}&user.name=${user}`, init);
}

async function namesIn(path: string): Promise<string[]> {
  const { FileStatuses } = (await (await api(path, 'op=LISTSTATUS')).json()) as any;
  return FileStatuses.FileStatus.map((entry: any) => entry.pathSuffix);
}

async function holdsContent(path: string): Promise<boolean> {
  return content.equals(Buffer.from(await (await api(path, 'op=OPEN')).arrayBuffer()));
}

async function hadoop(...mainAndArgs: string[]): Promise<string> {
  const { file, args, env } = hadoopCommand(await ensureHadoop(testContext()), mainAndArgs, [
    '-Dfile.encoding=UTF-8',
  ]);
  return (await execa(file, args, { env })).stdout;
}

/** The NameNode, but for sending clients to `dataNode`. */
function redirectingTo(dataNode: string, onRedirect?: (real: string) => void): Promise<string> {
  return serve((request, response) =>
    forward(request, response, status.webhdfs + request.url, (real) => {
      onRedirect?.(real.origin);
      return dataNode + real.pathname + real.search;
    }),
  );
}

/** HDFS behind a proxy that cuts the first `cuts` uploads halfway. */
async function cutting(cuts: number, onCut = () => {}): Promise<string> {
  let dataNode = '';
  const proxy = await serve((request, response) => {
    const upstream = forward(request, response, dataNode + request.url);
    if (cuts-- <= 0) return;
    let passed = 0;
    request.on('data', (chunk) => {
      if ((passed += chunk.length) < content.length / 2 || upstream.destroyed) return;
      onCut();
      upstream.destroy();
      request.destroy();
    });
  });
  return redirectingTo(proxy, (real) => (dataNode = real));
}

beforeAll(async () => {
  await ok(['cluster', 'up']);
  status = await clusterStatus();
});
afterAll(() => bench(['cluster', 'down']));

describe('a cluster that is up', () => {
  test('tells its addresses, and its web UIs answer', async () => {
    expect(status).toMatchObject({ running: true, master: 'yarn', manager: 'yarn' });
    expect(status.problem).toBeUndefined();
    expect(Object.keys(status.webUis)).toEqual(['NameNode', 'ResourceManager', 'NodeManager']);
    for (const url of Object.values<string>(status.webUis)) expect((await fetch(url)).status).toBe(200);
  });

  test('is left alone by a second up, and by one for another manager', async () => {
    expect(await ok(['cluster', 'up'])).toContain(status.webUis.ResourceManager);
    const other = await bench(['cluster', 'up', '--manager', 'none']);
    expect([other.exitCode, other.stderr]).toEqual([2, expect.stringContaining('bench cluster down')]);
    expect((await clusterStatus()).daemons).toEqual(status.daemons);
  });
});

describe('uploads', () => {
  test("odd names arrive unchanged, as Hadoop's own shell sees them", async () => {
    const names = ['a b.csv', '100%.csv', 'a%20b.csv', 'a+b.csv', 'x#y.csv', 'ταινίες.csv', 'q?a=b&c;d.csv'];
    const dir = scratch(Object.fromEntries(names.map((name) => [name, name])));
    const folder = '/odd/α +%#';
    await ok(['hdfs', 'put', ...names.map((name) => join(dir, name)), folder, '--cluster']);

    const seen = await hadoop('org.apache.hadoop.fs.FsShell', '-ls', '-C', '/odd/*');
    expect(seen.split('\n').sort()).toEqual(names.map((name) => `${folder}/${name}`).sort());
    const url = `${status.webhdfs}/odd/${encodeURIComponent('α +%#')}`;
    const listed = JSON.parse(await ok(['hdfs', 'ls', '--json', '--hdfs', url]));
    expect(listed[0]).toMatchObject({ owner: expect.stringMatching(/./), replication: 1 });
    expect(listed.map((entry: any) => entry.name).sort()).toEqual(names.sort());
    const storage = await openHdfs(url, {}, testContext());
    for (const name of names) expect(await text(await storage.read(name))).toBe(name);
  });

  test('the same file is skipped, and another of the same size replaces it', async () => {
    const local = join(scratch({ a: 'one' }), 'a');
    const put = async () =>
      JSON.parse(await ok(['hdfs', 'put', local, '/again/', '--cluster', '--json']))[0].action;
    expect([await put(), await put()]).toEqual(['uploaded', 'skipped']);
    writeFileSync(local, 'two');
    expect(await put()).toBe('replaced');
    expect(await (await api('/again/a', 'op=OPEN')).text()).toBe('two');
    expect(await namesIn('/again')).toEqual(['a']);
  });

  test("another client's file in the way is kept", async () => {
    await (await openHdfs(status.webhdfs, {}, testContext())).write('/theirs/table.csv', 'theirs');
    const { stderr } = await bench(['hdfs', 'put', file, '/theirs/', '--cluster']);
    expect(stderr).toContain('kept as /theirs/_table.kept.csv');
    expect(await (await api('/theirs/_table.kept.csv', 'op=OPEN')).text()).toBe('theirs');
    expect(await holdsContent('/theirs/table.csv')).toBe(true);
  });

  test('a name may have 255 bytes, and a longer one is refused in plain words', async () => {
    const name = `${'α'.repeat(127)}x`;
    await ok(['hdfs', 'put', file, `/long/${name}`, '--cluster']);
    expect((await bench(['hdfs', 'put', file, `/long/${name}x`, '--cluster'])).stderr).toContain('255 bytes');
    expect(await namesIn('/long')).toEqual([name]);
  });

  test('a file of three blocks from another client is known by its checksum', async () => {
    await hadoop('org.apache.hadoop.fs.FsShell', '-D', 'dfs.blocksize=1m', '-put', file, '/blocks');
    const storage = await openHdfs(status.webhdfs, {}, testContext());
    expect(await storage.holds(file, '/blocks')).toBe(true);
    const altered = Buffer.from(content);
    altered[2_500_000]! ^= 1;
    expect(await storage.holds(join(scratch({ altered }), 'altered'), '/blocks')).toBe(false);
    expect(await buffer(await storage.read('/blocks', { offset: 10, length: 4 }))).toEqual(
      content.subarray(10, 14),
    );
  });

  test('rename makes folders and never overwrites; remove is recursive', async () => {
    const storage = await openHdfs(`${status.webhdfs}/moves`, {}, testContext());
    await storage.write('a/x', 'first');
    await storage.write('b', 'second');
    await storage.rename('a', 'c/d');
    await expect(storage.rename('b', 'c/d')).rejects.toThrow('already exists');
    await expect(storage.rename('absent', 'e')).rejects.toThrow('declined');
    await expect(storage.write('c', 'text')).rejects.toThrow('is a folder');
    expect(await namesIn('/moves/c/d')).toEqual(['x']);
    await storage.remove('c');
    await storage.remove('c');
    expect(await namesIn('/moves')).toEqual(['b']);
  });

  test('an upload that is cut halfway is repeated, and leaves only the whole file', async () => {
    const { exitCode, stderr } = await bench(['hdfs', 'put', file, '/cut/', '--hdfs', await cutting(1)]);
    expect([exitCode, stderr]).toEqual([0, expect.stringContaining('was cut')]);
    expect(await namesIn('/cut')).toEqual(['table.csv']);
    expect(await holdsContent('/cut/table.csv')).toBe(true);
  });

  test('an upload that is interrupted halfway leaves the earlier file', async () => {
    const interrupt = new AbortController();
    const context = testContext(interrupt.signal);
    const storage = await openHdfs(await cutting(1, () => interrupt.abort()), {}, context);
    await (await openHdfs(status.webhdfs, {}, testContext())).write('/stopped/table.csv', 'earlier');
    await expect(storage.put(file, '/stopped/table.csv', context)).rejects.toThrow();
    expect(await (await api('/stopped/table.csv', 'op=OPEN')).text()).toBe('earlier');
    expect((await namesIn('/stopped')).filter((name) => !name.startsWith('.'))).toEqual(['table.csv']);
  });
});

describe('transfers that go wrong', () => {
  type Fault = (request: IncomingMessage, response: ServerResponse, url: string) => unknown;
  const afterSome =
    (end: (response: ServerResponse) => unknown): Fault =>
    async (request, response, url) => {
      if (request.method === 'PUT') return request.once('data', () => end(response) ?? request.pause());
      const bytes = Buffer.from(await (await fetch(url)).arrayBuffer());
      // With no length, as HttpFS answers. Only what is before the middle ever arrives.
      const some = bytes.subarray(0, Math.max(0, bytes.length - content.length / 2));
      response.writeHead(200).write(some, () => end(response));
    };
  const FAULTS: [name: string, Fault, cause: RegExp][] = [
    ['is cut', afterSome((response) => response.destroy()), /was cut/],
    ['stalls', afterSome(() => undefined), /stalled/],
    ['ends early', afterSome((response) => response.end()), /of 3,000,000 bytes arrived/],
    [
      'is refused',
      (request, response) => request.resume().on('end', () => response.writeHead(503).end()),
      /HTTP 503/,
    ],
  ];

  /** HDFS behind a proxy that spoils the first `times` transfers. */
  async function spoiling(fault: Fault, times: number) {
    vi.stubEnv('WEBHDFS_TIMEOUT', '3s');
    onTestFinished(() => void vi.unstubAllEnvs());
    let dataNode = '';
    const proxy = await serve((request, response) =>
      (times-- > 0 ? fault : forward)(request, response, dataNode + request.url),
    );
    const asked: string[] = [];
    const nameNode = await redirectingTo(proxy, (real) => (dataNode = real));
    const url = await serve((request, response) => {
      asked.push(request.url!);
      forward(request, response, nameNode + request.url);
    });
    return { url, asked, storage: await openHdfs(url, {}, testContext()) };
  }

  beforeAll(() => ok(['hdfs', 'put', file, '/whole', '--cluster']));

  test.each(FAULTS)('a read that %s goes on, away from that DataNode', async (_, fault) => {
    const { storage, asked } = await spoiling(fault, 1);
    expect(content.equals(await buffer(await storage.read('/whole')))).toBe(true);
    expect(asked).toContainEqual(expect.stringMatching(/op=OPEN.*excludedatanodes=\w/));
  });

  test.each([FAULTS[1], FAULTS[3]])('an upload that %s is repeated', async (name, fault) => {
    const folder = `/${name.replace(' ', '-')}`;
    await (await spoiling(fault, 1)).storage.put(file, `${folder}/a`, testContext());
    expect([await namesIn(folder), await holdsContent(`${folder}/a`)]).toEqual([['a'], true]);
  });

  test('when the fault lasts, each ends with its cause, and no part is taken for the whole', async () => {
    await api('/lasting', 'op=MKDIRS', { method: 'PUT' });
    const reads = FAULTS.map(async ([, fault, cause]) => {
      const { storage } = await spoiling(fault, Infinity);
      await expect(buffer(await storage.read('/whole'))).rejects.toMatchObject({
        exitCode: 3,
        message: expect.stringMatching(cause),
      });
    });
    const uploads = [FAULTS[0], FAULTS[1], FAULTS[3]].map(async ([, fault, cause]) => {
      const { url } = await spoiling(fault, Infinity);
      const { exitCode, stderr } = await bench(['hdfs', 'put', file, '/lasting/', '--hdfs', url]);
      expect([exitCode, String(stderr).split('error:')[1]]).toEqual([3, expect.stringMatching(cause)]);
    });
    await Promise.all([...reads, ...uploads]);
    expect(await namesIn('/lasting')).toEqual([]);
  });
});

describe('faults', () => {
  async function refusal(remote: string, ...flags: string[]): Promise<string> {
    const { exitCode, stderr } = await bench(['hdfs', 'put', file, remote, ...flags]);
    expect(exitCode).toBe(3);
    expect(stderr).not.toMatch(/^\s+at /m);
    return String(stderr);
  }

  test('a NameNode that is down and one on standby are passed over', async () => {
    const standby = await serve((_, response) =>
      throwRemote(
        response,
        403,
        'StandbyException',
        'Operation category READ is not supported in state standby',
      ),
    );
    const storage = await openHdfs(
      `${await closedOrigin()},${standby},${status.webhdfs}/ha`,
      {},
      testContext(),
    );
    await storage.put(file, 'table.csv', testContext());
    expect(await holdsContent('/ha/table.csv')).toBe(true);
    expect(storage.sparkUri('a b')).toBe(`${status.hdfs}/ha/a b`);
  });

  test('Spark is given webhdfs:// when the RPC address cannot be found', async () => {
    const proxy = await serve((request, response) =>
      request.url!.startsWith('/jmx')
        ? response.writeHead(404).end()
        : forward(request, response, status.webhdfs + request.url),
    );
    const storage = await openHdfs(`${proxy}/x`, {}, testContext());
    expect(storage.sparkUri('y')).toBe(`${proxy.replace('http', 'webhdfs')}/x/y`);
  });

  test('an unreachable DataNode is named, and --datanode gets round it', async () => {
    let real = '';
    const nowhere = await closedOrigin();
    const url = await redirectingTo(nowhere, (origin) => (real = origin));
    const message = await refusal('/nat/', '--hdfs', url);
    expect(message).toContain(`the DataNode at ${new URL(nowhere).host} cannot be reached`);
    expect(message).toContain('--datanode');
    await ok(['hdfs', 'put', file, '/nat/', '--hdfs', url, '--datanode', new URL(real).host]);
    expect(await holdsContent('/nat/table.csv')).toBe(true);
  });

  test.each([
    ['storagespacequota=1000', 'the space quota is used up'],
    ['namespacequota=1', 'the quota on the number of files is used up'],
  ])('%s', async (quota, words) => {
    const folder = `/${quota.split('=')[0]}`;
    await api(folder, 'op=MKDIRS', { method: 'PUT' });
    expect((await api(folder, `op=SETQUOTA&${quota}`, { method: 'PUT' })).status).toBe(200);
    expect(await refusal(folder, '--cluster')).toContain(words);
    expect(await namesIn(folder)).toEqual([]);
  });

  test('user.name is the user that HDFS checks', async () => {
    expect(await refusal('/private', '--hdfs', `${status.webhdfs}?user.name=guest`)).toMatch(
      /permission denied[^]*user=guest/,
    );
  });

  test('safe mode', async () => {
    await hadoop('org.apache.hadoop.hdfs.tools.DFSAdmin', '-safemode', 'enter');
    try {
      expect(await refusal('/safe/', '--cluster')).toContain('safe mode, so it is read-only');
      expect((await clusterStatus()).problem).toBe('HDFS is in safe mode');
    } finally {
      await hadoop('org.apache.hadoop.hdfs.tools.DFSAdmin', '-safemode', 'leave');
    }
  });

  test('an https gateway with a path prefix gets the token, which is never shown', async () => {
    const cwd = scratch();
    await execa({
      cwd,
    })`openssl req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=test -addext subjectAltName=IP:127.0.0.1`;
    const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(cwd, name)));
    const token = 'right-token+/=';
    const gateway: string = await serve(
      (request, response) => {
        const url = new URL(request.url!, gateway);
        if (url.pathname === '/gateway/data') return forward(request, response, url.searchParams.get('to')!);
        const given = url.searchParams.get('delegation');
        if (given !== token) return throwRemote(response, 403, 'InvalidToken', `token ${given} has expired`);
        url.searchParams.delete('delegation');
        url.searchParams.set('user.name', user);
        const inside = status.webhdfs + url.pathname.replace('/gateway', '') + url.search;
        forward(
          request,
          response,
          inside,
          (real) => `${gateway}/gateway/data?to=${encodeURIComponent(real.href)}`,
        );
      },
      { key, cert },
    );
    const args = ['hdfs', 'put', file, '.', '--hdfs', `${gateway}/gateway/webhdfs/v1/secure`];
    const withToken = (value: string) => ({
      env: { NODE_EXTRA_CA_CERTS: join(cwd, 'cert'), WEBHDFS_DELEGATION_TOKEN: value },
    });
    await api('/secure', 'op=MKDIRS', { method: 'PUT' });

    expect((await bench(args)).stderr).toContain('is not trusted');
    const { stderr } = await bench(args, withToken('stale-token'));
    expect(stderr).toContain('the credentials were refused');
    expect(stderr).not.toContain('stale-token');
    await ok(args, withToken(token));
    expect(await holdsContent('/secure/table.csv')).toBe(true);
  });
});

test('a suite runs on YARN and HDFS with the executors that it asks for', async () => {
  const out = join(scratch(), 'run');
  await ok(['run', tinySuite('parquet'), '--cluster', '--smoke', '--vary', 'executors=1,2', '--out', out]);
  const run = resultsIn(out);
  expect(run.environment).toMatchObject({ master: 'yarn', storage: 'hdfs' });
  const [{ listing, csvBytes }] = Object.values(run.datasets.files);
  expect(listing).toMatchObject([
    { path: expect.stringMatching(/table\.csv$/), bytes: csvBytes, replication: 1 },
    { path: expect.stringMatching(/\.parquet$/), owner: expect.stringMatching(/./) },
  ]);
  expect(run.cells.map((cell) => `${cell.variant} ${cell.executors} ${cell.status}`).sort()).toEqual([
    'rdd 1 ok',
    'rdd 2 ok',
    'sql 1 ok',
    'sql 2 ok',
  ]);
  expect(readFileSync(join(out, 'answers/totals.csv'), 'utf8').replaceAll('\r', '')).toBe(TINY_ANSWER);
  expect((await clusterStatus()).running).toBe(true);
});

test('down leaves no process, and a cluster started for one command finds the data', async () => {
  await ok(['hdfs', 'put', file, '/kept/', '--cluster']);
  expect((await clusterProcesses()).length).toBeGreaterThanOrEqual(4);
  await ok(['cluster', 'down']);
  expect(await clusterProcesses()).toEqual([]);
  expect(await clusterStatus()).toMatchObject({ running: false, webhdfs: null, master: null });

  expect(await ok(['hdfs', 'put', file, '/kept/', '--cluster'])).toContain('already there');
  expect(await clusterProcesses()).toEqual([]);
});
