import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test, vi } from 'vitest';
import { downloadJar, repositoryIn } from '../../src/toolchain/maven.js';
import { scratch, testContext } from '../support/bench.js';
import { serve } from '../support/proxy.js';

const CENTRAL = 'https://repo.maven.apache.org/maven2';
const jar = {
  group: 'a.b',
  name: 'c',
  version: '1',
  sha256: createHash('sha256').update('right').digest('hex'),
};
const mirror = (of: string, url: string) =>
  `<mirror><id>m</id><mirrorOf>${of}</mirrorOf><url>${url}</url></mirror>`;

beforeEach(() => {
  for (const name of ['http_proxy', 'https_proxy', 'no_proxy'])
    vi.stubEnv(name, '').stubEnv(name.toUpperCase(), '');
});

test.each([
  ['', CENTRAL],
  [mirror('*', 'https://a.test/m/'), 'https://a.test/m'],
  [mirror('*,!central', 'https://a.test'), CENTRAL],
  [mirror('external:http:*', 'https://a.test'), CENTRAL],
  [mirror('*', 'https://a.test') + mirror('central', 'https://b.test'), 'https://b.test'],
  [`<!-- ${mirror('*', 'https://a.test')} -->`, CENTRAL],
])('the mirror in %s', (mirrors, url) => {
  expect(repositoryIn(`<settings><mirrors>${mirrors}</mirrors></settings>`).url).toBe(url);
});

test("Maven's proxy comes before the environment's, and each has its exemptions", () => {
  const proxies = (more: string) =>
    `<settings><proxies><proxy><host>p.test</host><port>1</port>${more}</proxy></proxies></settings>`;
  vi.stubEnv('HTTPS_PROXY', 'env.test:2');
  expect(repositoryIn(proxies('')).proxy).toBe('http://p.test:1');
  expect(repositoryIn(proxies('<active>false</active>')).proxy).toBe('http://env.test:2');
  expect(repositoryIn(proxies('<nonProxyHosts>x|*.apache.org</nonProxyHosts>')).proxy).toBeUndefined();
  vi.stubEnv('NO_PROXY', 'localhost, .apache.org');
  expect(repositoryIn('').proxy).toBeUndefined();
});

test('a mirror gets its login, and a damaged download is repeated', async () => {
  const requests: string[] = [];
  const origin = await serve((request, response) => {
    response.end(
      requests.push(`${request.url} ${request.headers.authorization}`) === 1 ? 'damaged' : 'right',
    );
  });
  vi.stubEnv('MIRROR_PASSWORD', '007');
  const repository = repositoryIn(`<settings><mirrors>${mirror('*', origin)}</mirrors><servers><server>
    <id>m</id><username>me</username><password>\${env.MIRROR_PASSWORD}</password></server></servers></settings>`);
  const dir = scratch();
  await downloadJar(jar, repository, dir, testContext());
  expect(readFileSync(join(dir, 'c-1.jar'), 'utf8')).toBe('right');
  expect(requests).toEqual(Array(2).fill(`/a/b/c/1/c-1.jar Basic ${btoa('me:007')}`));
});

test('a jar that never matches its checksum is refused', async () => {
  const url = await serve((_, response) => response.end('altered'));
  await expect(downloadJar(jar, { url }, scratch(), testContext())).rejects.toThrow(
    'does not match its checksum',
  );
});
