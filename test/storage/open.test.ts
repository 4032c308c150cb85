import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterEach, expect, test, vi } from 'vitest';
import { localStorage } from '../../src/storage/local.js';
import { openHdfs } from '../../src/storage/open.js';
import { scratch, testContext } from '../support/bench.js';
import { serve, throwRemote } from '../support/proxy.js';

afterEach(() => void vi.unstubAllEnvs());

test('local storage writes, reads a range, renames without overwriting, and removes', async () => {
  const dir = scratch();
  const storage = localStorage(dir);
  await storage.put(join(scratch({ a: 'abcdef' }), 'a'), 'x y/a', testContext());
  await storage.write('x y/b', '');
  expect((await storage.list('x y')).map(({ name, bytes }) => [name, bytes])).toEqual([
    ['a', 6],
    ['b', 0],
  ]);
  expect(await text(await storage.read('x y/a', { offset: 2, length: 3 }))).toBe('cde');
  expect(storage.sparkUri('x y/a')).toBe(`file://${dir}/x y/a`);
  await expect(storage.rename('x y/a', 'x y/b')).rejects.toThrow('already exists');
  await storage.remove('x y');
  expect([await storage.stat('x y'), readdirSync(dir)]).toEqual([undefined, []]);
});

test.each([
  [200, '', 'does not answer as WebHDFS'],
  [200, '<html>a login page</html>', 'does not answer as WebHDFS'],
  [404, 'Not Found', 'does not answer as WebHDFS'],
  [401, '', 'wants credentials'],
])('a server that answers %i "%s" is no HDFS', async (status, body, words) => {
  const url = await serve((_, response) => response.writeHead(status).end(body));
  await expect(openHdfs(url, {}, testContext())).rejects.toThrow(words);
});

test("a gateway gets the password, and Spark's address comes from HADOOP_CONF_DIR", async () => {
  const logins = new Set<string | undefined>();
  const origin = await serve((request, response) => {
    logins.add(request.headers.authorization);
    throwRemote(response, 404, 'FileNotFoundException', 'File does not exist');
  });
  const open = () => openHdfs(`${origin}/gateway/webhdfs/v1/x?user.name=me`, {}, testContext());
  vi.stubEnv('WEBHDFS_PASSWORD', 'pass word').stubEnv('HADOOP_CONF_DIR', scratch());
  await expect(open().then((storage) => storage.sparkUri('y'))).rejects.toThrow('through the gateway');
  const site =
    '<configuration><property><name>fs.defaultFS</name><value>hdfs://prod/</value></property></configuration>';
  vi.stubEnv('HADOOP_CONF_DIR', scratch({ 'core-site.xml': site }));
  expect((await open()).sparkUri('y')).toBe('hdfs://prod/x/y');
  expect([...logins]).toEqual([`Basic ${btoa('me:pass word')}`]);
});
