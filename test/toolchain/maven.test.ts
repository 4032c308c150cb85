import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test, vi } from 'vitest';
import { downloadJar } from '../../src/toolchain/maven/download.js';
import { repositoryIn } from '../../src/toolchain/maven/repository.js';
import { scratch, testContext } from '../support/bench.js';
import { serve } from '../support/proxy.js';

const CENTRAL = 'https://repo.maven.apache.org/maven2';
const jar = { maven: 'a.b:c:1', sha256: createHash('sha256').update('right').digest('hex') };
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
  const proxyIn = (xml: string) => repositoryIn(xml).proxyFor!(new URL(CENTRAL));
  expect(proxyIn(proxies(''))).toBe('http://p.test:1');
  expect(proxyIn(proxies('<active>false</active>'))).toMatch(/env\.test:2$/);
  for (const hosts of ['x|*.apache.org', 'repo.*', '*.maven.*'])
    expect(proxyIn(proxies(`<nonProxyHosts>${hosts}</nonProxyHosts>`))).toBeUndefined();
  vi.stubEnv('NO_PROXY', 'localhost, .apache.org');
  expect(proxyIn('')).toBeUndefined();
});

test.each([
  ['a&#38;b&#x26;c', 'a&b&c'],
  ['a&amp;#38;&lt;', 'a&#38;<'],
  ['<![CDATA[a&#38;b]]>', 'a&#38;b'],
])('the password %s is %s', (written, meant) => {
  const { headers } = repositoryIn(`<settings><mirrors>${mirror('*', 'https://a.test')}</mirrors><servers>
    <server><id>m</id><username>me</username><password>${written}</password></server></servers></settings>`);
  expect(headers).toEqual({ authorization: `Basic ${btoa(`me:${meant}`)}` });
});

test('the local repository is where the settings say, or else in the home', () => {
  vi.stubEnv('HOME', '/home/me');
  expect(repositoryIn('').local).toBe('/home/me/.m2/repository');
  const xml = '<settings><localRepository>${user.home}/jars</localRepository></settings>';
  expect(repositoryIn(xml).local).toBe('/home/me/jars');
  vi.unstubAllEnvs();
});

test('a download waits as the server asks, and a wait of hours is refused at once', async () => {
  const times: number[] = [];
  const url = await serve((request, response) => {
    if (request.url!.includes('never')) return response.writeHead(429, { 'retry-after': 7200 }).end();
    if (times.push(performance.now()) === 1) response.writeHead(429, { 'retry-after': 1 });
    response.end('right');
  });
  await downloadJar(jar, { url }, scratch(), testContext());
  expect(times[1] - times[0]).toBeGreaterThanOrEqual(1000);
  await expect(
    downloadJar({ ...jar, maven: 'a.b:never:1' }, { url }, scratch(), testContext()),
  ).rejects.toThrow('HTTP 429, with a request to wait');
});

test("a mirror's token goes to it alone, and not to where it redirects", async () => {
  const tokens: unknown[] = [];
  const store = await serve((request, response) => {
    tokens.push(request.headers['job-token']);
    response.end('right');
  });
  const origin = await serve((request, response) => {
    tokens.push(request.headers['job-token']);
    response.writeHead(302, { location: store }).end();
  });
  const repository =
    repositoryIn(`<settings><mirrors>${mirror('*', origin)}</mirrors><servers><server><id>m</id>
    <configuration><httpHeaders><property><name>Job-Token</name><value>007</value></property></httpHeaders></configuration>
    </server></servers></settings>`);
  await downloadJar(jar, repository, scratch(), testContext());
  expect(tokens).toEqual(['007', undefined]);
});

test('a mirror may be a folder, and a jar may have a classifier', async () => {
  const [folder, dir] = [scratch({ 'a/b/c/1/c-1-tests.jar': 'right' }), scratch()];
  const repository = repositoryIn(
    `<settings><mirrors>${mirror('*', `file://${folder}`)}</mirrors></settings>`,
  );
  await downloadJar({ ...jar, maven: 'a.b:c:1:tests' }, repository, dir, testContext());
  expect(readFileSync(join(dir, 'c-1-tests.jar'), 'utf8')).toBe('right');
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
  const url = `file://${scratch({ 'a/b/c/1/c-1.jar': 'altered' })}`;
  await expect(downloadJar(jar, { url }, scratch(), testContext())).rejects.toThrow(
    'does not match its checksum',
  );
});
